#include "host/operating_model/state/management.hpp"

namespace shoal {
namespace {

// Missing unless the fleet's table has it, as that kind of catch.
double real_catch(const ModelSpec& spec, int fleet, int year, kernel::CatchKind kind) {
  const auto found = spec.data->catches[fleet].find(spec.time.first_year + year);
  return found == spec.data->catches[fleet].end() || !spec.fleets[fleet].counts_as(kind)
             ? kMissing
             : found->second.value;
}

std::vector<int> fleets_in(const ModelSpec& spec, int unit) {
  std::vector<int> fleets;
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    if (spec.unit_of(spec.fleets[i]) == unit) fleets.push_back(i);
  }
  return fleets;
}

class Allocation {
 public:
  Allocation(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit)
      : rows_(rows),
        model_(layout.model),
        drawn_(drawn),
        spec_(drawn.spec),
        fit_(fit),
        seasons_(model_.seasons) {}

  void load() const {
    FishingPattern pattern(static_cast<std::size_t>(model_.fleets) * seasons_);
    for (int unit = 0; unit < model_.units; ++unit) {
      if (!take_stated(fleets_in(spec_, unit), pattern))
        take_last_fished(fleets_in(spec_, unit), pattern);
      if (spec_.shares_tac) {
        share_by_amounts(unit);
      } else {
        share_by_f_ratio(unit, pattern);
      }
    }
    for (int s = 0; s < model_.stocks; ++s) load_reference_pattern(s, pattern);
    // Effort is relative to what was fished, whatever pattern the study states for a TAC.
    for (int unit = 0; unit < model_.units && spec_.needs.has_controls(); ++unit)
      take_last_fished(fleets_in(spec_, unit), pattern);
    for (int i = 0; i < model_.fleet_controls.count; ++i) {
      for (int season = 0; season < seasons_; ++season)
        rows_[model_.fleet_controls[i].last_f + season] = pattern[i * seasons_ + season];
    }
  }

 private:
  int taken(const kernel::Patch& patch, int fleet, kernel::CatchKind kind,
            kernel::When when) const {
    return model_.vulnerabilities[model_.vulnerability_of(patch, model_.fleet[fleet].gear)]
        .taken[kind]
        .at(when);
  }

  // What a unit of F would take from the starting state, were nothing to die.
  double exposed(int fleet, int season, kernel::CatchKind kind) const {
    const kernel::When when{model_.history_years, season};
    double total = 0;
    for (int p = 0; p < model_.patches.count; ++p) {
      const kernel::Patch& patch = model_.patches[p];
      for (int a = 0; a < patch.ages && patch.area == model_.fleet[fleet].area; ++a) {
        total += rows_[model_.start + model_.cells[patch.cell].numbers + a] *
                 (patch.is_share ? rows_[patch.share.at(when) + a] : 1) *
                 rows_[taken(patch, fleet, kind, when) + a];
      }
    }
    return total;
  }

  // The highest yearly F that these fleets put on any age of any fish in any area.
  double apical_f(const std::vector<int>& fleets, const FishingPattern& pattern) const {
    double highest = 1e-100;
    for (int p = 0; p < model_.patches.count; ++p) {
      const kernel::Patch& patch = model_.patches[p];
      for (int a = 0; a < patch.ages; ++a) {
        double f = 0;
        for (const int i : fleets) {
          for (int season = 0; season < seasons_ && model_.fleet[i].area == patch.area; ++season)
            f += rows_[taken(patch, i, kernel::kDeadNumbers, {model_.history_years - 1, season}) +
                       a] *
                 pattern[i * seasons_ + season];
        }
        highest = std::max(highest, f);
      }
    }
    return highest;
  }

  // False if none of these fleets has a relative F.
  bool take_stated(const std::vector<int>& fleets, FishingPattern& pattern) const {
    double total = 0;
    for (const int i : fleets) {
      std::ranges::copy(spec_.fleets[i].relative_f, &pattern[i * seasons_]);
      total += sum(spec_.fleets[i].relative_f);
    }
    return total > 0;
  }

  // Gives these fleets their F in the last year that any of them fished. With none in the modelled
  // history, they get the harvest rates that their last catches would take from the starting state.
  void take_last_fished(const std::vector<int>& fleets, FishingPattern& pattern) const {
    const auto take = [&](const auto& f) {
      double total = 0;
      for (const int i : fleets) {
        for (int season = 0; season < seasons_; ++season)
          total += pattern[i * seasons_ + season] = f(i, season);
      }
      return total > 0;
    };
    for (int y = model_.history_years - 1; y >= 0; --y) {
      if (take([&](int i, int season) {
            return fit_.f[(i * model_.history_years + y) * seasons_ + season];
          }))
        return;
    }
    for (int year = spec_.time.history().last; year >= spec_.time.first_year; --year) {
      const auto rate = [&](int i, int season) {
        const FleetSpec& fleet = spec_.fleets[i];
        const auto caught = spec_.data->catches[i].find(year);
        if (fleet.states_f || caught == spec_.data->catches[i].end())
          return spec_.fishing_in(i, spec_.fishing_of(i).at(year), season);
        return caught->second.value * fleet.season_shares[season] /
               std::max(exposed(i, season, fleet.catch_kind), 1e-30);
      };
      if (take(rate)) return;
    }
    take([&](int i, int season) { return spec_.fleets[i].season_shares[season]; });
  }

  void share_by_f_ratio(int unit, const FishingPattern& pattern) const {
    const std::vector<int> fleets = fleets_in(spec_, unit);
    const double apical = apical_f(fleets, pattern);
    std::vector<double> catches(seasons_);
    for (const int i : fleets) {
      double weight = 0;
      for (int season = 0; season < seasons_; ++season) {
        const double f = pattern[i * seasons_ + season];
        rows_[model_.fleet[i].ratio + season] = f / apical;
        weight += f * exposed(i, season, spec_.tac_counts);
      }
      for (int season = 0; season < seasons_; ++season)
        catches[season] += (weight > 0 ? weight : 1e-100) * spec_.fleets[i].season_shares[season];
    }
    for (int season = 0; season < seasons_; ++season)
      rows_[model_.unit[unit].season_share + season] = catches[season] / sum(catches);
  }

  void share_by_amounts(int unit) const {
    const std::vector<int> fleets = fleets_in(spec_, unit);
    double shares = 0;
    for (const int i : fleets) {
      const kernel::FleetModel& fleet = model_.fleet[i];
      rows_[model_.unit[unit].fixed] += rows_[fleet.fixed] =
          drawn_.draws.value(spec_.fleets[i].fixed_catch);
      shares += rows_[fleet.share] = drawn_.draws.value(spec_.fleets[i].share);
      for (int season = 0; season < seasons_; ++season)
        rows_[fleet.season_share + season] = spec_.fleets[i].season_shares[season];
    }
    // If every share is drawn as 0, they are equal.
    for (const int i : fleets) {
      double& share = rows_[model_.fleet[i].share];
      share = shares > 0 ? share / shares : 1.0 / count_of(fleets);
    }
  }

  // The stated pattern, or else the last one, or else the last that fished this stock. Its largest
  // F on the stock becomes 1. The cap is on each fleet, or on a unit's combined F, as under a TAC.
  void load_reference_pattern(int stock, FishingPattern pattern) const {
    const bool stated =
        std::any_of(spec_.fleets.begin(), spec_.fleets.end(),
                    [](const FleetSpec& fleet) { return !fleet.reference_f.empty(); });
    std::vector<int> fleets;
    for (int i = 0; i < model_.fleets; ++i) {
      for (int season = 0; season < seasons_ && stated; ++season)
        pattern[i * seasons_ + season] =
            spec_.fleets[i].reference_f.empty() ? 0 : spec_.fleets[i].reference_f[season];
      if (spec_.stocks[stock].occurs_in(model_.fleet[i].area)) fleets.push_back(i);
    }
    const auto largest = [&] {
      double most = 0;
      for (const int i : fleets)
        most = std::max(
            most, *std::max_element(&pattern[i * seasons_], &pattern[i * seasons_] + seasons_));
      return most;
    };
    if (largest() == 0 && !stated) take_last_fished(fleets, pattern);
    const double scale = largest() > 0 ? largest() : 1;
    for (int unit = 0; unit < model_.units; ++unit) {
      const double apical = spec_.shares_tac ? 0 : apical_f(fleets_in(spec_, unit), pattern);
      for (const int i : fleets_in(spec_, unit)) {
        for (int season = 0; season < seasons_; ++season) {
          const double f = pattern[i * seasons_ + season];
          rows_[model_.fleet[i].reference + stock * seasons_ + season] = f / scale;
          rows_[model_.fleet[i].ceiling + stock * seasons_ + season] =
              spec_.max_f * (spec_.shares_tac ? 1 : f / apical);
        }
      }
    }
  }

  Lane rows_;
  const kernel::Model& model_;
  const DrawnModel& drawn_;
  const ModelSpec& spec_;
  const Fit& fit_;
  int seasons_;
};

// A fleet's real catches stand in for the modelled ones wherever they are of the kind wanted. Rules
// see what the TAC counts, and the model fills the gaps in that.
void load_past_catches(Lane rows, const kernel::Model& model, const ModelSpec& spec, int u, int y,
                       double& observed) {
  const kernel::UnitModel& unit = model.unit[u];
  const double modelled_count = rows[unit.counted + y];
  double caught = 0, reported = 0;
  for (const int i : fleets_in(spec, u)) {
    const double landed = real_catch(spec, i, y, kernel::kLandedWeight),
                 counted = real_catch(spec, i, y, spec.tac_counts);
    double& modelled = rows[model.fleet[i].caught + y];
    if (!std::isnan(landed) && (!spec.fleets[i].on_effort || std::isnan(modelled)))
      modelled = landed;
    caught += modelled;
    reported += std::isnan(counted) && unit.counted == unit.caught ? modelled : counted;
  }
  rows[unit.caught + y] = caught;
  if (std::isnan(observed)) observed = std::isnan(reported) ? modelled_count : reported;
}

void load_normals(Lane rows, const kernel::Model& model, int u, const DrawnModel& drawn) {
  const kernel::UnitModel& unit = model.unit[u];
  const std::uint64_t stream = hash_of("procedure noise " + drawn.spec.units[u].name);
  for (int y = model.history_years; y < model.years; ++y) {
    for (int noise = 0; noise < drawn.spec.needs.noises; ++noise)
      rows[unit.normals + noise * model.years + y] = drawn.draws.normal(stream + noise, y);
    for (int a = 0; a < model.most_ages && drawn.spec.needs.age_normals; ++a)
      rows[unit.age_normals + (y - model.history_years) * model.most_ages + a] =
          drawn.draws.normal(stream + kernel::kNoises + a, y);
  }
}

}  // namespace

void load_error(Lane rows, kernel::ByYear place, const DrawnModel& drawn, const YearlyError& error,
                const std::string& name) {
  const Timeline& time = drawn.spec.time;
  const Yearly mean = drawn.draws.path(error.mean);
  const double sd = drawn.draws.value(error.log_sd);
  const std::uint64_t stream = hash_of(name);
  rows.fill(place, 1, time, [&](kernel::When when, int /*row*/) {
    const int y = when.year;
    if (y < time.history_years || time.first_year + y < error.from) return 1.0;
    return mean[y] * (sd > 0 ? std::exp(sd * drawn.draws.normal(stream, y) - 0.5 * sd * sd) : 1);
  });
}

void load_allocation(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit) {
  Allocation(rows, layout, drawn, fit).load();
}

void load_catches(Lane rows, const Layout& layout, const DrawnModel& drawn, ObservedData& observed,
                  int replicate) {
  const kernel::Model& model = layout.model;
  std::vector<double> all_catches(model.history_years);
  for (int u = 0; u < model.units; ++u) {
    const std::span<double> reported = observed.of(model.unit[u].reported, replicate);
    for (int y = 0; y < model.history_years; ++y) {
      load_past_catches(rows, model, drawn.spec, u, y, reported[y]);
      all_catches[y] += rows[model.unit[u].caught + y];
    }
  }
  for (int y = 0; y < model.history_years; ++y) rows[model.total.caught + y] = all_catches[y];
  observed.fill_last_tacs(replicate);
}

void load_management_errors(Lane rows, const kernel::Model& model, const DrawnModel& drawn) {
  const ModelSpec& spec = drawn.spec;
  for (int u = 0; u < model.units; ++u) {
    const kernel::UnitModel& unit = model.unit[u];
    load_error(rows, unit.implementation, drawn, spec.implementation,
               "implementation " + spec.units[u].name);
    load_error(rows, unit.reporting, drawn, spec.reporting, "reporting " + spec.units[u].name);
    load_normals(rows, model, u, drawn);
  }
  const auto load = [&](kernel::ByYear place, const std::optional<Parameter>& stated) {
    if (place.first == kernel::kNoRow) return;
    const Yearly values = drawn.draws.path(*stated);
    rows.fill(place, 1, spec.time,
              [&](kernel::When when, int /*row*/) { return values[when.year]; });
  };
  load(model.assessment_bias, spec.assessment.bias);
  load(model.perception.m, spec.assessment.m);
  load(model.perception.m_scale, spec.assessment.m_scale);
}

}  // namespace shoal

#include "host/model/management.hpp"

namespace shoal {
namespace {

double real_catch(const ModelSpec& spec, int fleet, int year) {
  const Observations& catches = spec.data->catches[fleet];
  const auto found = catches.find(spec.time.first_year + year);
  return found == catches.end() ? kMissing : found->second.value;
}

std::vector<int> fleets_in(const ModelSpec& spec, int unit) {
  std::vector<int> fleets;
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    if (spec.unit_of(spec.fleets[i]) == unit) fleets.push_back(i);
  }
  return fleets;
}

// What a unit of F would land from the starting state, were nothing to die.
double exposed_biomass(Lane rows, const kernel::Model& model, const ModelSpec& spec, int fleet,
                       int season) {
  const int area = model.fleet[fleet].area;
  double biomass = 0;
  for (int s = 0; s < model.stocks; ++s) {
    const kernel::StockModel& stock = model.stock[s];
    if (!spec.stocks[s].occurs_in(area)) continue;
    for (int a = 0; a < stock.ages; ++a) {
      biomass += rows[model.start + stock.state + a] *
                 rows[stock.distribution + (season * model.areas + area) * stock.ages + a] *
                 rows[model.fleet[fleet].landed[s].at(model.history_years) + a];
    }
  }
  return biomass;
}

// The highest yearly F that these fleets put on any age of any stock in any area.
double apical_f(Lane rows, const kernel::Model& model, const ModelSpec& spec,
                const std::vector<int>& fleets, const FishingPattern& pattern) {
  double highest = 0;
  for (int s = 0; s < model.stocks; ++s) {
    for (int area = 0; area < model.areas; ++area) {
      for (int a = 0; a < model.stock[s].ages && spec.stocks[s].occurs_in(area); ++a) {
        double f = 0;
        for (const int i : fleets) {
          if (model.fleet[i].area != area) continue;
          f += rows[model.fleet[i].killed[s].at(model.history_years - 1) + a] *
               sum(std::span(pattern).subspan(static_cast<std::size_t>(i) * model.seasons,
                                              model.seasons));
        }
        highest = std::max(highest, f);
      }
    }
  }
  return highest;
}

void share_by_f_ratio(Lane rows, const kernel::Model& model, const ModelSpec& spec, int unit,
                      const FishingPattern& pattern) {
  const std::vector<int> fleets = fleets_in(spec, unit);
  const kernel::GearModel& gear = model.gear[unit];
  const double apical = std::max(apical_f(rows, model, spec, fleets, pattern), 1e-100);
  rows[gear.share] = 1;
  rows.fill(gear.reference, model.stocks * model.seasons, apical);
  std::vector<double> catches(model.seasons);
  for (const int i : fleets) {
    double weight = 0;
    for (int season = 0; season < model.seasons; ++season) {
      const double f = pattern[i * model.seasons + season];
      rows[model.fleet[i].ratio + season] = f / apical;
      weight += f * exposed_biomass(rows, model, spec, i, season);
    }
    for (int season = 0; season < model.seasons; ++season)
      catches[season] += std::max(weight, 1e-100) * spec.fleets[i].season_shares[season];
  }
  for (int season = 0; season < model.seasons; ++season)
    rows[gear.season_share + season] = catches[season] / sum(catches);
}

void share_by_amounts(Lane rows, const kernel::Model& model, const World& world, int unit,
                      const std::vector<FishingPattern>& on_stocks) {
  const std::vector<int> fleets = fleets_in(world.spec, unit);
  double shares = 0;
  for (const int i : fleets) {
    const FleetSpec& fleet = world.spec.fleets[i];
    const kernel::GearModel& gear = model.gear[i];
    rows[model.unit[unit].fixed] += rows[gear.fixed] = world.draws.value(fleet.fixed_catch);
    shares += rows[gear.share] = world.draws.value(fleet.share) + 1e-100;
    for (int season = 0; season < model.seasons; ++season) {
      rows[model.fleet[i].ratio + season] = 1;
      rows[gear.season_share + season] = fleet.season_shares[season];
      for (int s = 0; s < model.stocks; ++s)
        rows[gear.reference + s * model.seasons + season] =
            on_stocks[s][i * model.seasons + season];
    }
  }
  for (const int i : fleets) rows[model.gear[i].share] /= shares;
}

// Gives these fleets their F in the last year that any of them fished.
void take_last_fished(Lane rows, const kernel::Model& model, const ModelSpec& spec, const Fit& fit,
                      const std::vector<int>& fleets, FishingPattern& pattern) {
  const auto take = [&](const auto& f) {
    double total = 0;
    for (const int i : fleets) {
      for (int season = 0; season < model.seasons; ++season)
        total += pattern[i * model.seasons + season] = f(i, season);
    }
    return total > 0;
  };
  for (int y = model.history_years - 1; y >= 0; --y) {
    if (take([&](int i, int season) {
          return fit.f[(i * model.history_years + y) * model.seasons + season];
        }))
      return;
  }
  for (int y = model.history_years - 1; y >= 0; --y) {
    if (take([&](int i, int season) {
          return real_catch(spec, i, y) * spec.fleets[i].season_shares[season] /
                 std::max(exposed_biomass(rows, model, spec, i, season), 1e-30);
        }))
      return;
  }
  take([&](int i, int season) { return spec.fleets[i].season_shares[season]; });
}

void load_error(Lane rows, kernel::ByYear place, const World& world, const YearlyError& error,
                const std::string& name) {
  const Timeline& time = world.spec.time;
  const Yearly mean = world.draws.path(error.mean);
  const double sd = world.draws.value(error.log_sd);
  const std::uint64_t stream = hash_of(name);
  rows.fill(place, 1, time.years, [&](int y, int /*row*/) {
    if (y < time.history_years || time.first_year + y < error.from) return 1.0;
    return mean[y] * (sd > 0 ? std::exp(sd * world.draws.normal(stream, y) - 0.5 * sd * sd) : 1);
  });
}

}  // namespace

FishingPattern reference_pattern(Lane rows, const Layout& layout, const World& world,
                                 const Fit& fit) {
  const kernel::Model& model = layout.model;
  FishingPattern pattern(static_cast<std::size_t>(model.fleets) * model.seasons);
  for (int unit = 0; unit < model.units; ++unit)
    take_last_fished(rows, model, world.spec, fit, fleets_in(world.spec, unit), pattern);
  return pattern;
}

FishingPattern pattern_on_stock(Lane rows, const Layout& layout, const World& world, const Fit& fit,
                                int stock, FishingPattern pattern) {
  const kernel::Model& model = layout.model;
  std::vector<int> fleets;
  double total = 0;
  for (int i = 0; i < model.fleets; ++i) {
    if (!world.spec.stocks[stock].occurs_in(model.fleet[i].area)) continue;
    fleets.push_back(i);
    for (int season = 0; season < model.seasons; ++season)
      total += pattern[i * model.seasons + season];
  }
  if (total == 0) take_last_fished(rows, model, world.spec, fit, fleets, pattern);
  return pattern;
}

void load_allocation(Lane rows, const Layout& layout, const World& world,
                     const FishingPattern& pattern, const std::vector<FishingPattern>& on_stocks) {
  for (int unit = 0; unit < layout.model.units; ++unit) {
    if (world.spec.shares_tac) {
      share_by_amounts(rows, layout.model, world, unit, on_stocks);
    } else {
      share_by_f_ratio(rows, layout.model, world.spec, unit, pattern);
    }
  }
}

void load_catches_and_tacs(Lane rows, const Layout& layout, const World& world) {
  const kernel::Model& model = layout.model;
  const ModelSpec& spec = world.spec;
  const int past = model.history_years;
  std::vector<double> all_catches(past), all_tacs(model.first_decision - past + 1);
  for (int u = 0; u < model.units; ++u) {
    const kernel::UnitModel& unit = model.unit[u];
    rows.fill(unit.reported, past, 0);
    for (const int i : fleets_in(spec, u)) {
      for (int y = 0; y < past; ++y) {
        const double real = real_catch(spec, i, y);
        double& modelled = rows[model.fleet[i].caught + y];
        if (!spec.fleets[i].on_effort || std::isnan(modelled)) modelled = real;
        rows[unit.reported + y] += std::isnan(real) ? modelled : real;
      }
    }
    for (int y = 0; y < past; ++y) {
      double caught = 0;
      for (const int i : fleets_in(spec, u)) caught += rows[model.fleet[i].caught + y];
      all_catches[y] += rows[unit.caught + y] = caught;
    }
    int y = past - 1;
    all_tacs[0] += rows[unit.tac + y] = spec.units[u].last_tac.value_or(rows[unit.reported + y]);
    for (const auto& committed : spec.units[u].committed) {
      ++y;
      all_tacs[y - past + 1] += rows[unit.tac + y] = committed.second;
    }
    load_error(rows, unit.implementation, world, spec.implementation,
               "implementation " + spec.units[u].name);
    load_error(rows, unit.reporting, world, spec.reporting, "reporting " + spec.units[u].name);
  }
  for (int y = 0; y < past; ++y) rows[model.total.caught + y] = all_catches[y];
  for (int i = 0; i < count_of(all_tacs); ++i) rows[model.total_tac + past - 1 + i] = all_tacs[i];
}

}  // namespace shoal

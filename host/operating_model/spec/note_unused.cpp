// What a study states but the model does not use as stated. Each is a note and not an error, since
// one operating model may leave idle a key that another needs.
#include <fmt/format.h>

#include <algorithm>

#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

class UnusedInputs {
 public:
  UnusedInputs(const Node& root, const ModelSpec& spec, Problems& problems)
      : root_(root), spec_(spec), problems_(problems) {}

  void note_all() const {
    for (const StockSpec& stock : spec_.stocks) note_stock(stock);
    for (int i = 0; i < count_of(spec_.fleets); ++i) note_fleet(i);
    for (int i = 0; i < count_of(spec_.indices); ++i) note_index(i);
    for (const Selectivity& selectivity : spec_.selectivities) note_selectivity(selectivity);
    for (const Parameter& parameter : spec_.parameters) note_parameter(parameter);
    if (!is_sra()) {
      if (spec_.length_samples.empty())
        idle({"data"}, {"length_compositions", "mean_lengths"}, kOnlySra);
      if (spec_.age_samples.empty() &&
          std::ranges::all_of(spec_.stocks,
                              [](const StockSpec& stock) { return stock.age_draws == 0; }))
        idle({"data"}, {"age_compositions"}, kOnlySra);
      idle({"data"}, {"mean_weights", "stock_shares"}, kOnlySra);
      idle({"conditioning"}, {"uncertainty"}, kOnlySra);
    }
    if (std::ranges::all_of(spec_.age_samples,
                            [](const AgeSampleSpec& own) { return own.fleet < 0; }))
      idle({"data"}, {"catch_numbers"}, "no fleet has a `catch_numbers`");
    if (spec_.environment.empty())
      idle({"data"}, {"environment"}, "the study has no [environment.NAME]");
    if (!spec_.needs.assessed)
      idle({"assessment"}, spec_.assessment.stated, "no procedure has an `assessment`");
    if (!spec_.target_depletion)
      idle({"reference"}, {"depletion_of"}, "there is no reference.depletion");
    if (spec_.stocks[0].pooled) {
      idle({"reference"}, {"year", "years", "depletion", "spr", "points", "hold", "yield"},
           "a pooled stock has no reference points");
      idle({"projection"}, {"max_f"}, "a pooled stock has no F");
    }
    note_controls();
    if (spec_.implementation.from > spec_.time.last_year())
      idle({}, {"implementation"}, kStartsLate);
    if (spec_.reporting.from > spec_.time.last_year()) idle({}, {"reporting"}, kStartsLate);
  }

 private:
  static constexpr const char* kOnlySra = "only the SRA fits data";
  static constexpr const char* kStartsLate = "it starts after the last projected year";

  bool is_sra() const { return spec_.method == ModelSpec::Method::kSra; }

  // Notes each of the keys that the table at `path` states.
  void idle(const Names& path, const Names& keys, const std::string& reason) const {
    const Node* table = &root_;
    for (const std::string& step : path) table = table == nullptr ? nullptr : table->find(step);
    for (const std::string& key : keys) {
      if (const Node* node = table == nullptr ? nullptr : table->find(key)) {
        problems_.note(node->place, fmt::format("{}{}{} is not used, since {}.", join(path, "."),
                                                path.empty() ? "" : ".", key, reason));
      }
    }
  }

  void note_controls() const {
    const Needs& needs = spec_.needs;

    if (!needs.has_controls())
      idle({"implementation"}, {"effort"}, "no procedure fishes at an effort");
    if (!needs.limits_sizes() && !needs.sets(kernel::kSelectivityFull))
      idle({"implementation"}, {"size"}, "no procedure sets a length");
    if (!needs.sets(kernel::kDiscardRate))
      idle({"implementation"}, {"discards"}, "no procedure sets a discard_rate");
    if (!needs.closures) idle({"implementation"}, {"closure"}, "no procedure closes an area");
    if (spec_.areas.size() == spec_.units.size()) {
      idle({"projection"}, {"effort_power"}, "effort moves only among areas that share a TAC");
    } else if (!needs.has_controls()) {
      idle({"projection"}, {"effort_power"}, "no procedure fishes at an effort");
    }
    for (const std::string& area : needs.has_controls() ? Names{} : spec_.areas)
      idle({"area", area}, {"size"}, "no procedure fishes at an effort");
    for (int kind = 0; const char* key : {"effort", "size", "discards", "closure"}) {
      if (spec_.control_errors[kind++].from > spec_.time.last_year())
        idle({"implementation"}, {key}, kStartsLate);
    }
  }

  // A dome's tail is at each stock's own Linf, so one statement of it may make several curves.
  void note_shared_dome(const std::vector<Curve>& by_stock, const std::string& path) const {
    const auto linf = [&](std::size_t s) { return spec_.stocks[s].growth->linf.typical(); };
    for (std::size_t s = 1; s < by_stock.size(); ++s) {
      const Curve& curve = by_stock[s];
      if (curve.form == Curve::Form::kDomeLength && !curve.tail.is_fixed_at(1) &&
          curve.low.name == by_stock[0].low.name && linf(s) != linf(0))
        return problems_.note(
            curve.place,
            path +
                " falls to at_linf at each stock's own Linf, so it takes fish of one length "
                "unequally from the stocks. To say what it takes of each, state it by_stock.");
    }
  }

  void note_stock(const StockSpec& stock) const {
    const Names path = stock.name.empty() ? Names{"stock"} : Names{"stock", stock.name};
    bool has_catches = false;
    for (std::size_t i = 0; i < spec_.fleets.size(); ++i)
      has_catches =
          has_catches || (stock.occurs_in(spec_.fleets[i].area) && !spec_.data->catches[i].empty());
    if (is_sra() && has_catches)
      idle(path, {"r0", "ssb0"},
           "the SRA estimates the stock's size, and takes this only as a first guess");
    note_recruitment(stock);
    note_sorting(stock, path);
    if (stock.f_measure != kernel::FMeasure::kMean)
      idle(path, {"fbar_ages"}, "f_as is not \"fbar\"");
    if (stock.fecundity && stock.fecundity->male)
      problems_.note(
          stock.fecundity->place,
          stock.path + ".fecundity of the males is not used, since SSB counts only females.");
    if (stock.numbers && !stock.numbers->table->has_year(0) &&
        !stock.numbers->table->has_year(spec_.start_year)) {
      problems_.note(stock.numbers->place,
                     fmt::format("{}.numbers has no rows for {}, the model's first year, so "
                                 "another year's stand in. Set conditioning.start_year.",
                                 stock.path, spec_.start_year));
    }
    if (spec_.keeps_numbers && stock.numbers &&
        !stock.numbers->table->has_year(spec_.time.history().last))
      problems_.note(stock.numbers->place,
                     fmt::format("{}.numbers end in {}, so the model goes on from those to {}.",
                                 stock.path, stock.numbers->table->levels[AgeTable::kYear].back(),
                                 spec_.time.history().last));
    double shares = 0;
    for (const std::optional<Curve>& share : stock.in_area)
      shares += !share ? 0 : share->table ? kMissing : share->level.typical();
    if (shares > 1.001 || (shares < 0.999 && stock.rest_area < 0))
      problems_.note(
          stock.place,
          fmt::format("the areas' shares of {} come to {:.4g}, and are scaled to sum to 1.",
                      stock.path, shares));
  }

  void note_sorting(const StockSpec& stock, const Names& path) const {
    const auto fleet = std::ranges::find_if(spec_.fleets, [&](const FleetSpec& one) {
      return !one.retention.empty() &&
             one.retention[&stock - spec_.stocks.data()].any_uses_length();
    });
    if (fleet == spec_.fleets.end())
      return idle(path, {"sort_by_length"}, "no fleet's retention is by length");
    if (!spec_.needs.limits_sizes() || stock.sorted_by_length == true) return;
    problems_.note(
        fleet->place,
        fmt::format(
            fmt::runtime(
                stock.sorted_by_length
                    ? "the retention of {} is read at each age's mean length, but a size limit is "
                      "read fish by fish, so the two cannot be compared. Remove {}.sort_by_length."
                    : "a procedure limits sizes, so the retention of {} is read fish by fish, as "
                      "the limit is, under every procedure and in the history. In a study with no "
                      "limit it is read at each age's mean length, unless {}.sort_by_length = "
                      "true."),
            fleet->name, stock.path));
  }

  void note_recruitment(const StockSpec& stock) const {
    const int first = spec_.start_year + (stock.pooled ? 1 : 0);
    for (const auto& entry : stock.recruitment.multipliers) {
      if (entry.first >= first && entry.first <= spec_.time.last_year()) continue;
      problems_.note(stock.place,
                     fmt::format("{}.recruitment_multipliers.{} is not used, since recruits are "
                                 "modelled from {} to {}.",
                                 stock.path, entry.first, first, spec_.time.last_year()));
    }
    const auto& table = stock.recruitment.deviations;
    if (table && (stock.numbers || stock.pooled) && spec_.time.seasons == 1 &&
        !std::isnan(table->at(0, spec_.start_year))) {
      problems_.note(
          stock.place,
          fmt::format("{}.deviations does not change the recruits of {}, which are given.",
                      stock.path, spec_.start_year));
    }
  }

  void note_fleet(int i) const {
    const FleetSpec& fleet = spec_.fleets[i];
    const Names path{"fleet", fleet.name};
    note_shared_dome(fleet.retention, "fleet." + fleet.name + ".retention");
    if (!fleet.on_effort) idle(path, {"catch_log_sd"}, "the fleet is conditioned on catch");
    if (!fleet.on_effort && !spec_.needs.has_controls())
      idle(path, {"catchability"}, "the fleet is conditioned on catch");
    if (!fleet.states_f && !spec_.data->f[i].empty())
      problems_.note(fleet.place,
                     fmt::format("the F of {} is not used. Set its conditioned_on = \"f\".",
                                 quote(fleet.name)));
    if ((!fleet.on_effort || fleet.states_f) && !spec_.data->effort[i].empty())
      problems_.note(
          fleet.place,
          fmt::format("the effort of {} is not used. Set its conditioned_on = \"effort\".",
                      quote(fleet.name)));
    if (!fleet.discards() && !spec_.needs.changes_gear())
      idle(path, {"discard_mortality", "discard_weight"}, "the fleet discards nothing");
    if (!spec_.shares_tac)
      idle(path, {"share", "fixed_catch"}, "projection.allocation is \"f_ratio\"");
    if (spec_.stocks[spec_.stock_of(fleet)].numbers || spec_.stocks[0].pooled)
      idle(path, {"equilibrium_f"}, "the starting numbers are given");
    if (!is_sra())
      idle(path,
           {"catch_log_sd", "age_weight", "length_weight", "mean_length_weight",
            "mean_weight_weight", "stock_share_weight"},
           kOnlySra);
    if (spec_.shares_tac && fleet.share.is_fixed_at(0) && fleet.fixed_catch.is_fixed_at(0) &&
        root_.find("fleet")->find(fleet.name)->find("share") == nullptr) {
      problems_.note(fleet.place,
                     fmt::format("{} has no share and no fixed_catch, so it gets none of the TAC.",
                                 quote(fleet.name)));
    }
    if (!spec_.shares_tac && last_fished(i) < last_fished_in(spec_.unit_of(fleet))) {
      problems_.note(fleet.place,
                     fmt::format("{} did not fish in {}, whose ratio of F divides the TAC, so it "
                                 "gets none. Give the fleets shares to change that.",
                                 quote(fleet.name), last_fished_in(spec_.unit_of(fleet))));
    }
  }

  int last_fished(int fleet) const {
    int last = 0;
    for (const auto& [year, seen] : spec_.fishing_of(fleet))
      last = seen.value > 0 && spec_.time.history().holds(year) ? year : last;
    return last;
  }
  int last_fished_in(int unit) const {
    int last = 0;
    for (int i = 0; i < count_of(spec_.fleets); ++i)
      last = spec_.unit_of(spec_.fleets[i]) == unit ? std::max(last, last_fished(i)) : last;
    return last;
  }

  void note_index(int i) const {
    const IndexSpec& index = spec_.indices[i];
    const Names path{"index", index.name};
    if (!is_sra())
      idle(path,
           {"age_weight", "length_weight", "mean_length_weight", "mean_weight_weight",
            "stock_share_weight"},
           kOnlySra);
    if (!is_sra() || index.likelihood_weight == 0 || spec_.data->indices[i].empty())
      idle(path, {"q_log_sd"}, "the index is not fitted");
    if (index.measures != IndexSpec::Measure::kBiomass &&
        spec_.data->samples[spec_.fleets.size() + i].mean_weight.empty())
      idle(path, {"weight"}, "the index does not measure biomass");
    if (spec_.stocks[0].pooled) idle(path, {"selectivity", "weight"}, "a pooled stock has no ages");
    if (index.future && index.future->from > spec_.time.last_year())
      idle(path, {"future"}, kStartsLate);
    const Observations& seen = spec_.data->indices[i];
    if (!seen.empty() && seen.rbegin()->first > spec_.time.last_year()) {
      problems_.note(
          seen.rbegin()->second.place,
          fmt::format("observations of {} after {}, the last projected year, are not used.",
                      quote(index.name), spec_.time.last_year()));
    }
  }

  void note_selectivity(const Selectivity& selectivity) const {
    note_shared_dome(selectivity.by_stock, selectivity.owner + ".selectivity");
    for (std::size_t s = 0; s < spec_.stocks.size(); ++s) {
      const Curve& curve = selectivity.by_stock[s];
      const StockSpec& stock = spec_.stocks[s];
      if (!selectivity.rescaled || !curve.is_ogive() || curve.estimated > 0 ||
          (curve.uses_length() && stock.growth->table))
        continue;
      const double top =
          curve.uses_length() ? stock.growth->linf.typical() : stock.first_age + stock.ages - 1;
      const double full = (curve.is_dome() ? curve.high : curve.low).typical();
      if (full <= top) continue;
      problems_.note(
          curve.place,
          fmt::format("{}.selectivity is still rising at {} ({:.4g}), so it is scaled up to peak "
                      "at 1 there.",
                      selectivity.owner, curve.uses_length() ? "linf" : "the oldest age", top));
    }
  }

  void note_parameter(const Parameter& parameter) const {
    const auto note = [&](const char* key, const char* reason) {
      problems_.note(parameter.place,
                     fmt::format("{}.{} is not used, since {}.", parameter.name, key, reason));
    };
    if (!parameter.autocorrelation.is_fixed_at(0) && parameter.log_sd.is_fixed_at(0))
      note("autocorrelation", "there is no log_sd");
    if (parameter.from && parameter.trend.is_fixed_at(0) && parameter.log_sd.is_fixed_at(0))
      note("from", "it applies only to a trend or a log_sd");
    if (parameter.knots.size() > 1 && (parameter.knots.back().year < spec_.time.first_year ||
                                       parameter.knots.front().year > spec_.time.last_year()))
      note("by_year", "its years all lie outside the run, and only the nearest value holds");
  }

  const Node& root_;
  const ModelSpec& spec_;
  Problems& problems_;
};

}  // namespace

void note_unused(const Node& root, const ModelSpec& spec, Problems& problems) {
  UnusedInputs(root, spec, problems).note_all();
}

}  // namespace shoal

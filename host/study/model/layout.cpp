#include "host/study/model/layout.hpp"

#include <fmt/core.h>

#include "host/study/limits.hpp"
#include "kernels/population/many_fleets.hpp"
#include "kernels/rules/evidence.hpp"

namespace shoal {
namespace {

using kernel::ByYear;
using kernel::Shape;

Shape shape_of(const ModelSpec& spec) {
  if (spec.stocks[0].pooled) return Shape::kPooled;
  const bool simple = spec.stocks.size() == 1 && spec.areas.size() == 1 &&
                      spec.fleets.size() == 1 && spec.time.seasons == 1 &&
                      !spec.fleets[0].discards() && spec.stocks[0].age_draws == 0;
  return simple ? Shape::kSimple : Shape::kGeneral;
}

class Planner {
 public:
  Planner(const ModelSpec& spec, const Place& study)
      : spec_(spec), study_(study), years_(spec.time.years) {}

  Layout plan() {
    set_sizes();
    for (int s = 0; s < model_.stocks; ++s) place_stock_series(s);
    place_totals();
    for (int u = 0; u < model_.units; ++u) place_unit_series(u);
    model_.decision = series("decision");
    place_indices(true);
    if (model_.shape == Shape::kGeneral) place_details();
    model_.series_rows = model_.events = deck_;

    place_indices(false);
    if (model_.shape != Shape::kGeneral) place_details();
    place_references();
    for (int s = 0; s < model_.stocks; ++s) place_biology(s);
    place_fishery();
    for (int i = 0; i < model_.indices; ++i) place_observation(i);
    place_scratch();
    model_.start = rows(model_.state_rows);
    history_events_ = rows(kernel::kEventCount);
    model_.deck_rows = deck_;
    derive_history();
    return layout_;
  }

 private:
  int rows(double count) {
    if (deck_ + count > limits::kValuesPerReplicate) {
      throw InputError(
          study_.say(fmt::format("the model needs more than {} values for each replicate. Use "
                                 "fewer ages, years, fleets or indices, or let less vary by year.",
                                 with_commas(limits::kValuesPerReplicate))));
    }
    return std::exchange(deck_, deck_ + static_cast<int>(count));
  }
  // One year more than the run, for the recruits that follow its last step.
  ByYear by_year(int width, bool varies) {
    return {rows(static_cast<double>(width) * (varies ? years_ + 1 : 1)), varies ? width : 0};
  }

  int name(const std::string& name, int row, Series::Kind kind = Series::Kind::kDynamic) {
    layout_.series.push_back({name, row, kind});
    return row;
  }
  int series(const std::string& label, Series::Kind kind = Series::Kind::kDynamic) {
    return name(label, rows(years_), kind);
  }

  // A lone stock's or unit's series go by the bare name too.
  int own_series(const std::string& base, const std::string& owner, bool alone,
                 Series::Kind kind = Series::Kind::kDynamic) {
    const int row = series(alone ? base : base + "." + owner, kind);
    if (alone && !owner.empty()) name(base + "." + owner, row, kind);
    return row;
  }
  int stock_series(const std::string& base, int s, Series::Kind kind = Series::Kind::kDynamic) {
    return own_series(base, spec_.stocks[s].name, model_.stocks == 1, kind);
  }

  void set_sizes() {
    model_.shape = shape_of(spec_);
    model_.stocks = count_of(spec_.stocks);
    model_.areas = count_of(spec_.areas);
    model_.fleets = count_of(spec_.fleets);
    model_.units = count_of(spec_.units);
    model_.gears = spec_.shares_tac ? model_.fleets : model_.units;
    model_.indices = count_of(spec_.indices);
    model_.seasons = spec_.time.seasons;
    model_.years = years_;
    model_.history_years = spec_.time.history_years;
    model_.first_decision = model_.history_years + count_of(spec_.units[0].committed);
    model_.data_lag = spec_.data_lag;
  }

  void place_stock_series(int s) {
    const StockSpec& given = spec_.stocks[s];
    kernel::StockModel& stock = model_.stock[s];
    stock.series = {stock_series("ssb", s), stock_series("biomass", s), stock_series("recruits", s),
                    stock_series("catch", s), 0};
    stock.f = stock_series("f", s);
    stock.age_draws = given.age_draws;
    stock.aged_fish = static_cast<float>(given.aged_fish);
    if (given.age_draws == 0) return;
    stock.mean_age = stock_series("mean_age", s);
    stock.catch_at_age = deck_;
    for (int a = 0; a < given.ages; ++a)
      stock_series(fmt::format("catch_at_age_{}", given.first_age + a), s);
  }

  void place_totals() {
    model_.total = model_.stocks == 1 ? model_.stock[0].series
                                      : kernel::StockSeries{series("ssb"), series("biomass"),
                                                            series("recruits"), series("catch"), 0};
  }

  void place_unit_series(int u) {
    const std::string& owner = spec_.units[u].name;
    kernel::UnitModel& unit = model_.unit[u];
    const bool alone = model_.units == 1;
    unit.tac = own_series("tac", owner, alone);
    unit.reported = own_series("reported_catch", owner, alone);
    unit.caught = alone ? model_.total.caught : rows(years_);
    if (!owner.empty()) name("area_catch." + owner, unit.caught);
    unit.last_tac_given = spec_.units[u].last_tac.has_value();
    if (u == 0) model_.total_tac = alone ? unit.tac : series("tac");
  }

  // Only the general population records these as it projects.
  void place_details() {
    const bool general = model_.shape == Shape::kGeneral;
    for (int s = 0; s < model_.stocks; ++s)
      model_.stock[s].series.discards =
          stock_series("discards", s, general ? Series::Kind::kDynamic : Series::Kind::kHelper);
    model_.total.discards =
        model_.stocks == 1 ? model_.stock[0].series.discards : series("discards");
    for (int i = 0; i < model_.fleets; ++i) {
      kernel::FleetModel& fleet = model_.fleet[i];
      fleet.caught = rows(years_);
      fleet.f = rows(years_ * model_.seasons);
      name("fleet_catch." + spec_.fleets[i].name, general ? fleet.caught : model_.total.caught);
    }
  }

  void place_indices(bool simulated) {
    for (int i = 0; i < model_.indices; ++i) {
      if (spec_.indices[i].future.has_value() != simulated) continue;
      model_.index[i].simulated = simulated;
      model_.index[i].series = series("index." + spec_.indices[i].name,
                                      simulated ? Series::Kind::kDynamic : Series::Kind::kPastOnly);
    }
  }

  template <class Place>
  ReferenceRows summable_references(const Place& place) {
    ReferenceRows placed{place("ssb0"),         place("ssb_msy"),         place("msy"),
                         place("dynamic_ssb0"), place("dynamic_ssb_msy"), place("unfished_ssb")};
    if (spec_.target_depletion) {
      placed.ssb_target = place("ssb_target");
      placed.catch_target = place("catch_target");
    }
    return placed;
  }

  void place_references() {
    constexpr Series::Kind kKind = Series::Kind::kReference;
    layout_.year = series("year", Series::Kind::kHelper);
    for (const IndexSpec& index : spec_.indices)
      layout_.fitted.push_back(series("fitted." + index.name, Series::Kind::kPastOnly));
    if (model_.shape == Shape::kPooled) return;
    for (int s = 0; s < model_.stocks; ++s) {
      ReferenceRows& own = layout_.reference.emplace_back(
          summable_references([&](const char* base) { return stock_series(base, s, kKind); }));
      model_.stock[s].f_msy = stock_series("f_msy", s, kKind);
      own.generation_time = stock_series("generation_time", s, kKind);
      if (spec_.target_depletion) own.f_target = stock_series("f_target", s, kKind);
    }
    layout_.total =
        model_.stocks == 1
            ? layout_.reference[0]
            : summable_references([&](const char* base) { return series(base, kKind); });
  }

  void place_biology(int s) {
    const StockSpec& given = spec_.stocks[s];
    kernel::StockModel& stock = model_.stock[s];
    stock.ages = given.ages;
    stock.first_age = given.first_age;
    stock.curve = given.recruitment.curve;
    stock.areas = 0;
    for (int area = 0; area < model_.areas; ++area)
      stock.areas |= given.occurs_in(area) ? 1U << area : 0U;
    stock.recruit_multiplier = by_year(1, true);
    const bool regimes =
        given.pooled || given.recruitment.steepness.varies() || given.recruitment.r0_scale.varies();
    stock.alpha = by_year(1, regimes);
    stock.beta = by_year(1, regimes);
    if (given.pooled) {
      stock.mortality = by_year(1, true);
      return;
    }
    const bool weight_varies = curve_varies(given.weight, given);
    stock.mortality = by_year(stock.ages, curve_varies(given.m, given));
    stock.weight = by_year(stock.ages, weight_varies);
    stock.spawning_weight =
        by_year(stock.ages, weight_varies || curve_varies(given.maturity, given));
    stock.msy_effort = by_year(1, true);
    stock.distribution = rows(model_.seasons * model_.areas * stock.ages);
    stock.least_numbers = rows(1);
    stock.adult_m = rows(1);
    stock.age_uniforms = rows(static_cast<double>(years_) * stock.age_draws);
  }

  void place_fleet_at_age(const FleetSpec& given, kernel::FleetModel& fleet, int s) {
    const StockSpec& stock = spec_.stocks[s];
    if (stock.pooled || !stock.occurs_in(given.area)) return;
    const bool varies = curve_varies(spec_.selectivities[given.selectivity].by_stock[s], stock) ||
                        given.discard_rate.varies() || given.discard_mortality.varies() ||
                        (!given.retention.empty() && curve_varies(given.retention[s], stock));
    fleet.killed[s] = by_year(stock.ages, varies);
    fleet.retained[s] = given.discards() ? by_year(stock.ages, varies) : fleet.killed[s];
    fleet.landed[s] = by_year(stock.ages, varies || model_.stock[s].weight.stride > 0);
    const kernel::StockModel& own = model_.stock[s];
    if (fleet.landed[s].stride + own.mortality.stride + own.spawning_weight.stride +
            own.beta.stride >
        0)
      layout_.biology_varies = true;
  }

  void place_fishery() {
    model_.max_f = rows(1);
    model_.kept = rows(1);

    layout_.ones = rows(model_.seasons);
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetSpec& given = spec_.fleets[i];
      kernel::FleetModel& fleet = model_.fleet[i];
      fleet.area = given.area;
      fleet.gear = spec_.shares_tac ? i : spec_.unit_of(given);
      fleet.ratio = rows(model_.seasons);
      model_.gear[fleet.gear].unit = spec_.unit_of(given);
      model_.gear[i].history = rows(years_ * model_.seasons);
      for (int s = 0; s < model_.stocks; ++s) place_fleet_at_age(given, fleet, s);
    }
    for (int g = 0; g < model_.gears; ++g) {
      kernel::GearModel& gear = model_.gear[g];
      gear.fixed = rows(1);
      gear.share = rows(1);
      gear.season_share = rows(model_.seasons);
      gear.reference = rows(model_.stocks * model_.seasons);
    }
    for (int u = 0; u < model_.units; ++u) {
      model_.unit[u].fixed = rows(1);
      model_.unit[u].implementation = by_year(1, !spec_.implementation.is_none());
      model_.unit[u].reporting = by_year(1, !spec_.reporting.is_none());
    }
  }

  void place_observation(int i) {
    const IndexSpec& given = spec_.indices[i];
    kernel::IndexModel& index = model_.index[i];
    index.first_season = given.first_season;
    index.last_season = given.last_season;
    index.curved = given.future && !given.future->beta.value_or(given.beta).is_fixed_at(1);
    index.power = rows(1);
    index.multiplier = by_year(1, index.simulated);
    const bool ssb0_varies =
        std::any_of(model_.stock, model_.stock + model_.stocks,
                    [](const kernel::StockModel& stock) { return stock.beta.stride > 0; });
    for (int s = 0; s < model_.stocks; ++s) {
      const StockSpec& stock = spec_.stocks[s];
      const bool varies =
          !stock.pooled &&
          (model_.stock[s].spawning_weight.stride > 0 ||
           (ssb0_varies && given.measures == IndexSpec::Measure::kDepletion) ||
           (given.selectivity >= 0 &&
            curve_varies(spec_.selectivities[given.selectivity].by_stock[s], stock)));
      index.weights[s] = by_year((index.last_season - index.first_season + 1) * stock.ages,
                                 varies && spec_.follows(given, s));
    }
  }

  // The state comes first. The simple shape needs little of the rest, so its part comes next.
  void place_scratch() {
    int next = 0;
    const auto take = [&](int count) { return std::exchange(next, next + count); };
    for (int s = 0; s < model_.stocks; ++s)
      model_.stock[s].state =
          take(model_.stock[s].ages + std::max(model_.stock[s].first_age - 1, 0));
    model_.state_rows = next;
    for (int u = 0; u < model_.units; ++u)
      model_.unit[u].rule_memory = take(kernel::kRuleMemoryRows);
    const int simple_rows = next + model_.stock[0].ages;
    for (int s = 0; s < model_.stocks; ++s) {
      kernel::StockModel& stock = model_.stock[s];
      stock.patches = take(model_.areas * kernel::kPatchRows * stock.ages);
      stock.f_at_age = take(stock.ages);
      stock.catch_numbers = take(stock.age_draws > 0 ? stock.ages : 0);
    }
    model_.shortfalls = take(model_.units);
    model_.solver = take((kernel::kGearRows + model_.fleets) * model_.fleets);
    general_scratch_ = next;
    model_.scratch_rows = model_.shape == Shape::kGeneral ? next : simple_rows;
  }

  void derive_history() {
    kernel::Model& history = layout_.history = model_;
    history.scratch_rows = general_scratch_;
    history.gears = history.fleets;
    history.events = history_events_;
    for (int i = 0; i < history.fleets; ++i) {
      history.fleet[i].gear = i;
      history.fleet[i].ratio = layout_.ones;
      history.gear[i].unit = spec_.unit_of(spec_.fleets[i]);
    }
    for (int i = 0; i < history.indices; ++i) {
      kernel::IndexModel& index = history.index[i];
      index.simulated = true;
      index.curved = false;
      index.multiplier = {layout_.ones, 0};
    }
  }

  const ModelSpec& spec_;
  const Place& study_;
  int years_;
  Layout layout_;
  kernel::Model& model_ = layout_.model;
  int deck_ = 0, general_scratch_ = 0, history_events_ = 0;
};

}  // namespace

const Series* Layout::find(std::string_view name) const {
  const auto found = std::find_if(series.begin(), series.end(),
                                  [&](const Series& one) { return one.name == name; });
  return found == series.end() ? nullptr : &*found;
}

bool curve_varies(const Curve& curve, const StockSpec& stock) {
  return curve.varies() || (curve.uses_length() && stock.growth->varies()) ||
         (curve.form == Curve::Form::kLorenzen && curve_varies(stock.weight, stock));
}

Layout lay_out(const ModelSpec& spec, const Place& study) { return Planner(spec, study).plan(); }

}  // namespace shoal

// The keys of each built-in rule. Their defaults are those of the structs in kernels/rules/.
#include <fmt/core.h>

#include "host/common/limits.hpp"

#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

using kernel::IndexTerm;

void need(const RuleReader& r, std::string_view key, const char* example, float& value,
          Range range) {
  r.keys.require(key, example);
  r.keys.read(key, value, range);
}

void read_constant_catch(const RuleReader& r) {
  kernel::ConstantCatch rule;
  if (r.keys.has("tonnes")) r.unused("years", "the tonnes are stated");
  if (r.keys.has("years") || !r.keys.has("tonnes")) r.window("years", rule.years);
  r.keys.read("scale", rule.scale, kNotNegative);
  r.keys.read("tonnes", rule.tonnes, kNotNegative);
  r.procedure.rule.set(rule);
}

void read_index_ratio(const RuleReader& r) {
  kernel::IndexRatio rule{r.index()};
  r.window("recent", rule.recent);
  r.window("earlier", rule.earlier);
  r.procedure.rule.set(rule);
}

void read_catch_slope(const RuleReader& r) {
  kernel::CatchSlope rule{r.index()};
  r.window("years", rule.years, 2);
  r.keys.read("lambda", rule.lambda, kNotNegative);
  r.keys.read("max_change", rule.max_change, kShare);
  r.procedure.rule.set(rule);
}

void read_index_slope(const RuleReader& r) {
  kernel::IndexSlope rule{r.index()};
  r.window("years", rule.years, 2);
  r.window("catch_years", rule.catch_years);
  r.keys.read("lambda", rule.lambda, kNotNegative);
  r.keys.read("start", rule.start, kNotNegative);
  r.procedure.rule.set(rule);
}

void read_index_change(const RuleReader& r) {
  kernel::IndexChange rule{r.indices()};
  r.keys.read("delta_min", rule.delta_min, {-1, 0});
  r.keys.read("delta_max", rule.delta_max, kNotNegative);
  r.keys.read("floor_share", rule.floor_share, kNotNegative);
  r.keys.read("floor_tac", rule.floor_tac, kNotNegative);
  if (rule.floor_tac >= 0) r.unused("floor_share", "floor_tac is stated");
  r.procedure.rule.set(rule);
}

void read_iterative_target(const RuleReader& r) {
  kernel::IterativeTarget rule{r.index()};
  r.window("years", rule.years);
  r.window("reference_years", rule.reference_years);
  r.procedure.rule.set(rule);
}

void read_mortality_target(const RuleReader& r) {
  kernel::MortalityTarget rule{r.index()};
  r.window("reference_years", rule.reference_years);
  if (r.spec.stocks[0].pooled) r.keys.require("m", "0.2");
  r.keys.read("m", rule.m, {1e-3, 10});
  std::vector<int> stocks = r.stocks(), followed = stocks;
  if (const int index = r.find_index("index"); index >= 0)
    std::erase_if(followed, [&](int s) { return !r.spec.follows(r.spec.indices[index], s); });
  if (!followed.empty()) stocks = followed;
  rule.stock = r.keys.one_of("stock", names_of(r.spec.stocks), "stock")
                   .value_or(stocks.empty() ? 0 : stocks[0]);
  if (stocks.size() > 1 && rule.m < 0 && !r.keys.has("stock"))
    r.note("m", fmt::format("is that of stock {}, the first of several here. Set `stock` or `m`.",
                            r.spec.stocks[rule.stock].name));
  r.procedure.rule.set(rule);
}

void read_index_target(const RuleReader& r) {
  kernel::IndexTarget rule{r.index()};
  r.window("years", rule.years);
  r.window("reference_years", rule.reference_years);
  r.window("catch_years", rule.catch_years);
  r.keys.read("lambda", rule.lambda, kNotNegative);
  r.keys.read("delta", rule.delta, kPositive);
  r.keys.read("w", rule.w, kShare);
  r.keys.read("x", rule.x, kNotNegative);
  if (rule.delta <= rule.lambda)
    r.keys.fail("delta", fmt::format("must be above lambda, which is {}.", rule.lambda));
  r.procedure.rule.set(rule);
}

void read_true_f(const RuleReader& r) {
  kernel::TrueF rule;
  r.keys.read("f_msy_share", rule.f_msy_share, {0, 100});
  rule.stock = followed_stock(r, rule.f_msy_share > 0);
  Names points;
  for (const FPoint point : r.spec.points)
    points.push_back("f_" + point_names()[static_cast<int>(point)]);
  const FPoint point =
      r.spec.points[r.keys.one_of("point", points, "reference point of this study").value_or(0)];
  if (!r.spec.stocks[0].pooled)
    rule.multiple = r.layout.reference[rule.stock].points.at(point).multiple;
  r.procedure.rule.set(rule);
}

void read_ices_advice(const RuleReader& r) {
  kernel::IcesAdvice rule;
  r.keys.read("f_msy", rule.f_msy, {0, 20});
  r.keys.read("b_trigger", rule.b_trigger, kNotNegative);
  r.keys.read("f_cv", rule.f_cv, {0, 3});
  r.keys.read("f_phi", rule.f_phi, {-0.99, 0.99});
  r.keys.read("ssb_cv", rule.ssb_cv, {0, 3});
  rule.stock = followed_stock(r, true);
  if (r.spec.stocks[0].pooled) return;
  const PointRows& point = r.layout.reference[rule.stock].points.at(FPoint::kMsy);
  rule.true_f_msy = point.f;
  rule.multiple = point.multiple;
  if (r.spec.stocks[rule.stock].f_measure == kernel::FMeasure::kExploitationRate)
    r.note(
        "rule",
        "takes effort to be in proportion to the exploitation rate, which holds only near FMSY.");
  r.procedure.rule.set(rule);
}

kernel::RateCurve read_knots(Section& keys, std::string_view key) {
  kernel::RateCurve curve;
  const Node* list = keys.require(key, "[[1000, 0], [2000, 0.1]]");
  if (list == nullptr) return curve;
  bool sound = list->is(Node::Kind::kArray) && !list->items.empty() &&
               count_of(list->items) <= kernel::kMaxKnots;
  for (const Node& knot : list->items) {
    sound = sound && knot.is(Node::Kind::kArray) && knot.items.size() == 2;
    if (!sound) break;
    curve.biomass[curve.count] =
        static_cast<float>(keys.checked(knot.items[0], key, kNotNegative).value_or(0));
    curve.rate[curve.count] =
        static_cast<float>(keys.checked(knot.items[1], key, {0, 10}).value_or(0));
    sound = curve.count == 0 || curve.biomass[curve.count] >= curve.biomass[curve.count - 1];
    ++curve.count;
  }
  if (!sound)
    keys.fail(key, fmt::format("must be up to {} pairs [biomass, rate], in order of biomass.",
                               kernel::kMaxKnots));
  return curve;
}

void read_exploitation_rate(const RuleReader& r) {
  kernel::ExploitationRate rule;
  rule.indices = r.indices([](const RuleReader& /*reader*/, Section& keys, IndexTerm& term) {
    keys.read("biomass_per_unit", term.scale, kPositive);
  });
  r.window("years", rule.years);
  r.keys.read("scale", rule.scale, kNotNegative);
  rule.curve = read_knots(r.keys, "knots");
  if (r.keys.has("trend_index") || r.keys.has("rising_knots")) {
    rule.trend_index = r.index("trend_index");
    rule.rising = read_knots(r.keys, "rising_knots");
  }
  r.procedure.rule.set(rule);
}

void read_hockey_stick(const RuleReader& r) {
  kernel::HockeyStick rule{
      r.indices([](const RuleReader& /*reader*/, Section& keys, IndexTerm& term) {
        keys.read("log_mean", term.centre, kAnyNumber);
        keys.read("log_sd", term.scale, kPositive);
      })};
  r.keys.read("min_catch", rule.min_catch, kNotNegative);
  need(r, "max_catch", "500000", rule.max_catch, kNotNegative);
  need(r, "safety", "-5", rule.safety, kAnyNumber);
  need(r, "threshold", "-1.7", rule.threshold, kAnyNumber);
  if (rule.threshold <= rule.safety) r.keys.fail("threshold", "must be above `safety`.");
  r.procedure.rule.set(rule);
}

void read_index_proportion(const RuleReader& r) {
  kernel::IndexProportion rule;
  rule.indices = r.indices([](const RuleReader& reader, Section& keys, IndexTerm& term) {
    term.reference = reader.years(keys, "reference");
  });
  r.window("years", rule.years);
  r.keys.require("base_year", "2017");
  rule.base_year =
      r.keys.whole("base_year", r.spec.time.first_year, r.spec.time.last_year()).value_or(0) -
      r.spec.time.first_year;
  need(r, "base_catch", "35000", rule.base_catch, kNotNegative);
  r.keys.read("threshold", rule.threshold, kNotNegative);
  r.keys.read("multiplier", rule.multiplier, kNotNegative);
  r.keys.read("multiplier_step", rule.multiplier_step, kAnyNumber);
  if (rule.multiplier_step != 0) r.keys.require("step_years", "[2021, 2025]");
  rule.stepping = r.years(r.keys, "step_years");
  if (r.keys.has("base_year") && rule.base_year > r.layout.model.first_decision - r.spec.data_lag)
    r.note("base_year",
           "has not been seen at the first decision, so the last TAC stands until it is.");
  r.procedure.limits.min_change_last = true;
  r.procedure.rule.set(rule);
}

void read_f01_proxy(const RuleReader& r) {
  kernel::F01Proxy rule;
  rule.small = r.index("small_index");
  rule.medium = r.index("medium_index");
  rule.large = r.index("large_index");
  rule.biomass = r.index("biomass_index");
  r.keys.require("weight_at_age", "[3, 10, 19]");
  r.keys.require("m_at_age", "[0.4, 0.33, 0.27]");
  const std::vector<double> weight = r.keys.numbers("weight_at_age", kPositive),
                            m = r.keys.numbers("m_at_age", {1e-3, 10}, count_of(weight));
  if (count_of(m) > kernel::kMaxRuleAges)
    r.keys.fail("m_at_age",
                fmt::format("has more than the limit of {} ages.", kernel::kMaxRuleAges));
  rule.ages = std::min({count_of(m), count_of(weight), kernel::kMaxRuleAges});
  for (int a = 0; a < rule.ages; ++a) {
    rule.weight[a] = static_cast<float>(weight[a]);
    rule.m[a] = static_cast<float>(m[a]);
  }
  const YearSpan medium = r.keys.years("medium_ages").value_or(YearSpan{5, 6});
  rule.first_medium = medium.first - 1;
  rule.first_large = medium.last;
  if (const std::optional<int> oldest = r.keys.whole("oldest_age", rule.ages, limits::kAges))
    rule.plus_years = *oldest - rule.ages + 1;
  r.keys.read("f_step", rule.f_step, kShare);
  r.window("years", rule.years);
  rule.reference = r.years(r.keys, "reference");
  r.keys.read("q", rule.q, kPositive);
  r.keys.read("multiplier", rule.multiplier, kNotNegative);
  rule.phase_in_multiplier = rule.multiplier;
  r.keys.read("phase_in_multiplier", rule.phase_in_multiplier, kNotNegative);
  r.procedure.rule.set(rule);
}

void read_formula(const RuleReader& r) {
  read_assessment(r);
  read_formulas(r, true);
}

}  // namespace

int followed_stock(const RuleReader& r, bool fishes) {
  if (r.spec.stocks[0].pooled)
    r.keys.fail(r.keys.node().find("rule") != nullptr ? "rule" : "model",
                "cannot be this one for a pooled stock, which has no FMSY. For no fishing, use "
                "constant_catch with tonnes = 0.");
  const std::vector<int> present = r.stocks();
  if (present.size() > 1 && fishes)
    r.keys.require("stock", '"' + r.spec.stocks[present[0]].name + '"');
  const int stock = r.keys.one_of("stock", names_of(r.spec.stocks), "stock")
                        .value_or(present.empty() ? 0 : present.back());
  if (r.keys.has("stock") && std::count(present.begin(), present.end(), stock) == 0)
    r.note("stock",
           fmt::format("does not occur in area {}, whose fleets follow its FMSY all the same.",
                       r.spec.units[r.unit].name));
  return stock;
}

const std::vector<RuleKind>& rule_kinds() {
  static const std::vector<RuleKind> kinds{{"constant_catch", read_constant_catch},
                                           {"index_ratio", read_index_ratio},
                                           {"catch_slope", read_catch_slope},
                                           {"index_slope", read_index_slope},
                                           {"index_change", read_index_change},
                                           {"iterative_target", read_iterative_target},
                                           {"mortality_target", read_mortality_target},
                                           {"index_target", read_index_target},
                                           {"true_f", read_true_f},
                                           {"surplus_production", read_surplus_production},
                                           {"exploitation_rate", read_exploitation_rate},
                                           {"hockey_stick", read_hockey_stick},
                                           {"index_proportion", read_index_proportion},
                                           {"f01_proxy", read_f01_proxy},
                                           {"ices_advice", read_ices_advice},
                                           {"ramp", read_ramp},
                                           {"rfb", read_rfb},
                                           {"rb", read_rb},
                                           {"chr", read_chr},
                                           {"mcc11", read_mcc11},
                                           {"formula", read_formula}};
  return kinds;
}

}  // namespace shoal

// The keys of the assessments, and of the rules that are built on them.
#include <fmt/format.h>

#include "host/common/limits.hpp"
#include "host/procedure/delay_model.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

kernel::FittedIndices fitted_indices(const RuleReader& r) {
  const kernel::IndexTerms terms = r.indices();
  kernel::FittedIndices indices;
  for (const kernel::IndexTerm& term : std::span(terms.term, terms.count)) {
    if (term.weight == 0) continue;
    for (int i = 0; i < count_of(r.spec.indices); ++i) {
      if (r.layout.model.index[i].series == term.series &&
          r.spec.indices[i].measures == IndexSpec::Measure::kNumbers)
        indices.in_numbers |= 1U << indices.count;
    }
    indices.index[indices.count++] = {term.series, term.weight};
  }
  return indices;
}

void read_production(const RuleReader& r) {
  kernel::Production model{fitted_indices(r)};
  if (const Node* stated = r.keys.node().find("indices")) {
    for (const Node& index : stated->items) {
      if (index.find("cv") != nullptr)
        r.keys.fail("indices",
                    "take no cv here, since the model estimates each one's error. Use `weight`.");
    }
  }
  model.shape = r.keys.choice<kernel::ProductionShape>("shape", {"schaefer", "fox"});
  if (const std::vector<double> prior = r.keys.numbers("r_prior", {1e-3, 10}, 2); !prior.empty()) {
    model.prior_mean = static_cast<float>(prior[0]);
    model.prior_sd = static_cast<float>(prior[1]);
  }
  r.procedure.assessment.set(model);
}

void read_shortcut(const RuleReader& r) {
  kernel::Shortcut model;
  r.keys.read("log_sd", model.log_sd, {0, 3});
  model.correlation = static_cast<float>(std::pow(
      r.keys.number("autocorrelation", {-0.99, 0.99}).value_or(0.7), r.procedure.interval));
  const int stock = followed_stock(r, true);
  if (r.spec.stocks[0].pooled) return;
  const ReferenceRows& rows = r.layout.reference[stock];
  const PointRows& msy = rows.points.at(FPoint::kMsy);
  model.truth = {stock, rows.ssb0, msy.ssb, msy.f, msy.caught, msy.multiple};
  r.procedure.assessment.set(model);
}

// From the medians of the stock's own keys, where they have simple forms. The rest are missing.
DelayBiology usual_biology(const StockSpec& stock, int seasons, std::optional<int> recruit_age) {
  DelayBiology fish{kMissing, kMissing, recruit_age.value_or(0), kMissing, kMissing, kMissing};
  if (stock.pooled) return fish;
  if (stock.m.form == Curve::Form::kFlat && !stock.m.male) fish.m = stock.m.level.typical();
  if (!stock.recruitment.alpha && stock.recruitment.steepness.typical() <= 1)
    fish.steepness = stock.recruitment.steepness.typical();
  if (!stock.growth || stock.growth->table || stock.weight.form != Curve::Form::kAllometric)
    return fish;
  const double linf = stock.growth->linf.typical(), k = stock.growth->k.typical(),
               t0 = stock.growth->t0.typical(), half = stock.maturity.low.typical();
  const double mature_at = stock.maturity.form == Curve::Form::kLogisticLength
                               ? t0 - std::log1p(-std::min(half / linf, 0.99)) / k
                               : half / (stock.ages_yearly ? 1 : seasons);
  if (!recruit_age && stock.maturity.is_ogive())
    fish.recruit_age = static_cast<int>(std::clamp<double>(std::ceil(mature_at), 1, limits::kAges));
  const auto weight = [&](double age) {
    return stock.weight.level.typical() *
           std::pow(-linf * std::expm1(-k * (age - t0)), stock.weight.power.typical());
  };
  const double heaviest = weight(kInfinity);
  fish.recruit_weight = weight(fish.recruit_age);
  fish.rho = (weight(fish.recruit_age + 2) - heaviest) / (weight(fish.recruit_age + 1) - heaviest);
  fish.alpha = heaviest * (1 - fish.rho);
  return fish;
}

void read_delay_difference(const RuleReader& r) {
  const std::vector<int> present = r.stocks();
  const int stock = r.keys.one_of("stock", names_of(r.spec.stocks), "stock")
                        .value_or(present.empty() ? 0 : present[0]);
  DelayBiology fish = usual_biology(r.spec.stocks[stock], r.spec.time.seasons,
                                    r.keys.whole("recruit_age", 1, limits::kAges));
  bool is_given_all = true;
  const auto read = [&](const char* key, double& value, Range range, double example) {
    if (!range.holds(value)) r.keys.require(key, fmt::format("{}", example));
    is_given_all = is_given_all && r.keys.has(key);
    value = r.keys.number(key, range).value_or(range.holds(value) ? value : example);
  };
  if (fish.recruit_age == 0) r.keys.require("recruit_age", "5");
  read("m", fish.m, {0.01, 3}, 0.2);
  read("steepness", fish.steepness, {0.2, 1, true}, 0.75);
  read("recruit_weight", fish.recruit_weight, kPositive, 0.06);
  read("rho", fish.rho, kShare, 0.9);
  read("alpha", fish.alpha, kNotNegative, 0.03);
  if (!is_given_all)
    r.note("model",
           "takes from each operating model's own medians what it is not given, which flatters it. "
           "Give it m, steepness, recruit_age, recruit_weight, rho and alpha to fix them.");
  fish.recruit_age = std::max(fish.recruit_age, 1);
  kernel::DelayDifference model = delay_model(fish);
  model.indices = fitted_indices(r);
  r.procedure.assessment.set(model);
}

void read_ramp_keys(const RuleReader& r, kernel::Ramp& rule) {
  if (const std::optional<int> base = r.keys.one_of("ramp_on", {"b_msy", "b0"}, "choice"))
    rule.on_b0 = base == 1;
  r.keys.read("f_msy_share", rule.f_msy_share, {0, 100});
  const std::vector<double> ramp = r.keys.numbers("ramp", kNotNegative, 2);
  if (ramp.empty()) return;
  if (ramp[0] > ramp[1])
    r.keys.fail("ramp", "must be [closed below, full above], with the smaller first.");
  rule.low = static_cast<float>(ramp[0]);
  rule.high = static_cast<float>(ramp[1]);
}

}  // namespace

// A name alone stands for { model = NAME }, and takes the rule's own index.
void read_assessment(const RuleReader& r) {
  const Node* stated = r.keys.node().find("assessment");
  if (stated == nullptr || stated->is(Node::Kind::kNumber)) return;
  r.keys.find("assessment");
  Node table = stated->is(Node::Kind::kTable) ? *stated : Node();
  table.place = stated->place;
  if (!stated->is(Node::Kind::kTable)) table.reach({"model"}).assign(*stated);
  const Node* model = table.find("model");
  const bool is_fitted = model != nullptr && model->text != "shortcut";
  if (is_fitted && r.keys.has("index") && table.find("index") == nullptr &&
      table.find("indices") == nullptr)
    table.reach({"index"}).assign(*r.keys.find("index"));
  Section keys(&table, r.keys.path("assessment"), r.keys.problems());
  keys.require("model", "\"delay_difference\"");
  const std::optional<int> kind =
      keys.one_of("model", {"shortcut", "production", "delay_difference"}, "assessment");
  if (!kind) return static_cast<void>(keys.entries());
  std::array{read_shortcut, read_production, read_delay_difference}[*kind](r.within(keys));
}

void read_ramp(const RuleReader& r) {
  const Node* stated = r.keys.require("assessment", "\"delay_difference\"");
  if (stated != nullptr && stated->is(Node::Kind::kNumber))
    r.keys.fail("assessment", "must name one: shortcut, production or delay_difference.");
  read_assessment(r);
  kernel::Ramp rule;
  read_ramp_keys(r, rule);
  rule.by_age = r.keys.flag("catch_by_age", false);
  if (rule.by_age && (!r.procedure.assessment.is<kernel::Shortcut>() || r.spec.time.seasons > 1))
    r.keys.fail("catch_by_age", "is for the shortcut, in a study with one season. Remove it.");
  if (r.procedure.assessment.is<kernel::Shortcut>())
    rule.truth = r.procedure.assessment.as<kernel::Shortcut>().truth;
  r.procedure.rule.set(rule);
}

// D.14 to D.22: the production model and a ramp, with the report's limits.
void read_surplus_production(const RuleReader& r) {
  read_production(r);
  kernel::Ramp rule{0.4F, 0.8F, false, 1, false, {}};
  read_ramp_keys(r, rule);
  r.procedure.start_catch_years = 5;
  r.procedure.limits.min_increase = 0.05F;
  r.procedure.limits.usual = {1, 0.2F, 0.5F};
  r.procedure.limits.floor_share = 0.1F;
  r.procedure.rule.set(rule);
}

}  // namespace shoal

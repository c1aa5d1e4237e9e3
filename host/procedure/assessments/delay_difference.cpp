#include "kernels/procedure/assessments/delay_difference.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/assessments/delay_model.hpp"
#include "host/procedure/description.hpp"

namespace shoal {
namespace {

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
    fish.recruit_age =
        static_cast<int>(std::clamp<double>(std::ceil(mature_at), 1, size_caps::kAges));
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

double believed_m(const RuleReader& r, double m) {
  const AssessmentSpec& own = r.spec.assessment;
  for (const std::optional<Parameter>* stated : {&own.m, &own.m_scale}) {
    if (*stated && !(*stated)->is_fixed_at((*stated)->typical()))
      r.note("model",
             fmt::format("is given one M, so it takes the first median of {}.", (*stated)->name));
  }
  return std::clamp((own.m ? own.m->typical() : m) * own.m_scale.value_or(1).typical(), 0.01, 3.0);
}

void read_delay_difference(const RuleReader& r) {
  const std::vector<int> present = r.stocks();
  const int stock = r.keys.one_of("stock", names_of(r.spec.stocks), "stock")
                        .value_or(present.empty() ? 0 : present[0]);
  DelayBiology fish = usual_biology(r.spec.stocks[stock], r.spec.time.seasons,
                                    r.keys.whole("recruit_age", 1, size_caps::kAges));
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
  fish.m = believed_m(r, fish.m);
  fish.recruit_age = std::max(fish.recruit_age, 1);
  kernel::DelayDifference model = delay_model(fish);
  model.indices = fitted_indices(r, true);
  model.keeps_every_row =
      std::ranges::any_of(model.indices.index, [](const kernel::FittedIndices::Index& index) {
        return index.time > 0 || index.measures == kernel::Abundance::kRecruits;
      });
  note_unfished_start(r);
  r.procedure.assessment = model;
}

std::string describe_delay_difference(const Description& d) { return d.phrase("delay_difference"); }

void delay_difference_needs(const Node& /*keys*/, const ModelSpec& spec, Needs& needs) {
  needs.workings = std::max(needs.workings, kernel::kDelayRows * (spec.time.years + 1));
}

}  // namespace

extern const AssessmentKind kDelayDifferenceAssessment{.name = "delay_difference",
                                                       .read = read_delay_difference,
                                                       .describe = describe_delay_difference,
                                                       .needs = delay_difference_needs,
                                                       .takes_m = true};

}  // namespace shoal

#include "kernels/procedure/rules/ramp.hpp"

#include <fmt/core.h>

#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {

extern const AssessmentKind kProductionAssessment;

namespace {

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

void read_ramp(const RuleReader& r) {
  r.keys.require("assessment", "\"delay_difference\"");
  read_assessment(r, r.keys.has("assessment") ? "shortcut" : "");
  kernel::Ramp rule;
  read_ramp_keys(r, rule);
  r.procedure.set_rule(rule);
}

// The production model and a ramp, with the TAC constraints of DFO Research Document 2021/007.
void read_surplus_production(const RuleReader& r) {
  use_assessment(r, kProductionAssessment);
  kernel::Ramp rule{0.4F, 0.8F, false, 1};
  read_ramp_keys(r, rule);
  r.procedure.start_catch_years = 5;
  r.procedure.constraints.min_increase = 0.05F;
  r.procedure.constraints.usual = {1, 0.2F, 0.5F};
  r.procedure.constraints.floor_share = 0.1F;
  r.procedure.set_rule(rule);
}

void describe_ramp(Description& d) {
  const auto& rule = d.rule<kernel::Ramp>();
  d.say("assessed", {{"assessment", d.procedure().assessment_kind->describe(d)},
                     {"share", d.percent(rule.f_msy_share)}});
  if (rule.high > 0)
    d.say("ramp", {{"high", d.percent(rule.high)},
                   {"low", d.percent(rule.low)},
                   {"base", d.phrase(rule.on_b0 ? "b0" : "b_msy")}});
}

void surplus_production_needs(const Node& keys, const ModelSpec& spec, Needs& needs) {
  needs.assessed = true;
  kProductionAssessment.needs(keys, spec, needs);
}

}  // namespace

extern const RuleKind kRampRule{
    .name = "ramp", .read = read_ramp, .describe = describe_ramp, .needs = assessment_needs};
extern const RuleKind kSurplusProductionRule{.name = "surplus_production",
                                             .read = read_surplus_production,
                                             .describe = describe_ramp,
                                             .needs = surplus_production_needs};

}  // namespace shoal

#include "kernels/procedure/rules/ices_advice.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_ices_advice(const RuleReader& r) {
  kernel::IcesAdvice rule;
  r.keys.read("f_msy", rule.f_msy, {0, 20});
  r.keys.read("b_trigger", rule.b_trigger, kNotNegative);
  r.keys.read("f_cv", rule.f_cv, {0, 3});
  r.keys.read("f_phi", rule.f_phi, {-0.99, 0.99});
  r.keys.read("ssb_cv", rule.ssb_cv, {0, 3});
  rule.truth = r.true_stock();
  if (r.spec.stocks[0].pooled) return;
  rule.has_implementation_error = !r.spec.implementation.is_none();
  if (r.spec.interval > 1)
    r.note("rule", "sets F every year, so projection.interval does not reach it.");
  if (r.spec.shares_tac && r.spec.fleets.size() > r.spec.units.size())
    r.note("rule",
           "fishes in the reference pattern of F, so the fleets' shares and fixed catches do not "
           "reach it.");
  if (r.spec.stocks[rule.truth.stock].f_measure == kernel::FMeasure::kExploitationRate)
    r.note(
        "rule",
        "takes effort to be in proportion to the exploitation rate, which holds only near FMSY.");
  r.procedure.set_rule(rule);
}

void describe_ices_advice(Description& d) {
  const auto& rule = d.rule<kernel::IcesAdvice>();
  d.say("ices_advice", {{"f", rule.f_msy < 0 ? d.phrase("f_msy") : d.number(rule.f_msy)}});
  if (rule.b_trigger > 0) d.say("trigger", {{"tonnes", d.tonnes(rule.b_trigger)}});
}

void ices_advice_needs(const Node& /*keys*/, const ModelSpec& spec, Needs& needs) {
  needs.normals = true;
  needs.true_catch = needs.true_catch || !spec.implementation.is_none();
}

}  // namespace

extern const RuleKind kIcesAdviceRule{.name = "ices_advice",
                                      .read = read_ices_advice,
                                      .describe = describe_ices_advice,
                                      .needs = ices_advice_needs};

}  // namespace shoal

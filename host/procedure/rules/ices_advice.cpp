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
  rule.stock = r.followed_stock(true);
  if (r.spec.stocks[0].pooled) return;
  const PointRows& point = r.layout.reference[rule.stock].points.at(FPoint::kMsy);
  rule.true_f_msy = point.f;
  rule.multiple = point.multiple;
  if (r.spec.stocks[rule.stock].f_measure == kernel::FMeasure::kExploitationRate)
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

void ices_advice_needs(const Node& /*keys*/, const ModelSpec& /*spec*/, Needs& needs) {
  needs.normals = true;
}

}  // namespace

extern const RuleKind kIcesAdviceRule{.name = "ices_advice",
                                      .read = read_ices_advice,
                                      .describe = describe_ices_advice,
                                      .needs = ices_advice_needs};

}  // namespace shoal

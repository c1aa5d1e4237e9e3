#include "kernels/procedure/rules/true_f.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_true_f(const RuleReader& r) {
  kernel::TrueF rule;
  r.keys.read("f_msy_share", rule.f_msy_share, {0, 100});
  rule.stock = r.followed_stock(rule.f_msy_share > 0);
  Names points;
  for (const FPoint point : r.spec.points)
    points.push_back("f_" + point_names()[static_cast<int>(point)]);
  const FPoint point =
      r.spec.points[r.keys.one_of("point", points, "reference point of this study").value_or(0)];
  if (!r.spec.stocks[0].pooled)
    rule.multiple = r.layout.reference[rule.stock].points.at(point).multiple;
  if (rule.f_msy_share > 0 && !r.spec.implementation.is_none())
    r.note("rule",
           "is a reference that meets its F exactly, so the error in [implementation] does not "
           "reach it.");
  r.procedure.set_rule(rule);
}

void describe_true_f(Description& d) {
  const auto& rule = d.rule<kernel::TrueF>();
  if (rule.f_msy_share == 0) return d.say("closed");
  const std::string point = d.stated("point", "f_msy");
  d.say("true_f", {{"share", d.percent(rule.f_msy_share)},
                   {"point", point == "f_msy" ? d.phrase("f_msy") : point}});
}

}  // namespace

extern const RuleKind kTrueFRule{
    .name = "true_f",
    .read = read_true_f,
    .describe = describe_true_f,
    .is_reference = [](const Node& /*keys*/, bool /*is_whole*/) { return true; }};

}  // namespace shoal

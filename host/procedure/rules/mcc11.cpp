#include "kernels/procedure/rules/mcc11.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_mcc11(const RuleReader& r) {
  kernel::Mcc11 rule;
  rule.index = r.index();
  const int first = r.spec.time.first_year;
  if (first > 2017 || first + r.layout.model.first_decision - r.procedure.data_lag < 2019)
    r.keys.require("reference", "[2017, 2019]");
  rule.reference = r.keys.has("reference") ? r.years(r.keys, "reference")
                                           : kernel::Years{2017 - first, 2019 - first};
  r.window("years", rule.years);
  r.keys.read("base_catch", rule.base_catch, kNotNegative);
  r.keys.read("multiplier", rule.multiplier, kNotNegative);
  r.default_interval(3);
  r.procedure.set_rule(rule);
}

void describe_mcc11(Description& d) {
  const auto& rule = d.rule<kernel::Mcc11>();
  d.say("mcc11", {{"tonnes", d.tonnes(rule.base_catch * rule.multiplier)}});
}

}  // namespace

extern const RuleKind kMcc11Rule{.name = "mcc11", .read = read_mcc11, .describe = describe_mcc11};

}  // namespace shoal

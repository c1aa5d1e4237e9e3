#include "kernels/procedure/rules/catch_slope.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_catch_slope(const RuleReader& r) {
  kernel::CatchSlope rule{r.index()};
  r.window("years", rule.years, 2);
  r.keys.read("lambda", rule.lambda, kNotNegative);
  r.keys.read("max_change", rule.max_change, kShare);
  r.procedure.set_rule(rule);
}

void describe_catch_slope(Description& d) {
  const auto& rule = d.rule<kernel::CatchSlope>();
  d.say("catch_slope", {{"lambda", d.number(rule.lambda)},
                        {"years", d.number(rule.years)},
                        {"change", d.percent(rule.max_change)}});
}

}  // namespace

extern const RuleKind kCatchSlopeRule{
    .name = "catch_slope", .read = read_catch_slope, .describe = describe_catch_slope};

}  // namespace shoal

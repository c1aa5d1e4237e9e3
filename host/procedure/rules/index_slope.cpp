#include "kernels/procedure/rules/index_slope.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_index_slope(const RuleReader& r) {
  kernel::IndexSlope rule{r.index()};
  r.window("years", rule.years, 2);
  r.window("catch_years", rule.catch_years);
  r.keys.read("lambda", rule.lambda, kNotNegative);
  r.keys.read("start", rule.start, kNotNegative);
  r.procedure.set_rule(rule);
}

void describe_index_slope(Description& d) {
  const auto& rule = d.rule<kernel::IndexSlope>();
  d.say("index_slope", {{"start", d.percent(rule.start)},
                        {"lambda", d.number(rule.lambda)},
                        {"years", d.number(rule.years)}});
}

}  // namespace

extern const RuleKind kIndexSlopeRule{
    .name = "index_slope", .read = read_index_slope, .describe = describe_index_slope};

}  // namespace shoal

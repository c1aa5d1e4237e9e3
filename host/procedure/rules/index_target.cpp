#include "kernels/procedure/rules/index_target.hpp"

#include <fmt/core.h>

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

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
  r.procedure.set_rule(rule);
}

void describe_index_target(Description& d) {
  const auto& rule = d.rule<kernel::IndexTarget>();
  d.say("index_target", {{"x", d.percent(rule.x)},
                         {"delta", d.percent(rule.delta)},
                         {"w", d.percent(rule.w)},
                         {"lambda", d.percent(rule.lambda)}});
}

}  // namespace

extern const RuleKind kIndexTargetRule{
    .name = "index_target", .read = read_index_target, .describe = describe_index_target};

}  // namespace shoal

#include "kernels/procedure/rules/iterative_target.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_iterative_target(const RuleReader& r) {
  kernel::IterativeTarget rule{r.index()};
  r.window("years", rule.years);
  r.window("reference_years", rule.reference_years);
  r.procedure.set_rule(rule);
}

void describe_iterative_target(Description& d) {
  const auto& rule = d.rule<kernel::IterativeTarget>();
  d.say("iterative_target",
        {{"years", d.number(rule.years)}, {"reference", d.number(rule.reference_years)}});
}

}  // namespace

extern const RuleKind kIterativeTargetRule{.name = "iterative_target",
                                           .read = read_iterative_target,
                                           .describe = describe_iterative_target};

}  // namespace shoal

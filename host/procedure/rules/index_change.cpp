#include "kernels/procedure/rules/index_change.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_index_change(const RuleReader& r) {
  kernel::IndexChange rule{r.indices()};
  r.keys.read("delta_min", rule.delta_min, {-1, 0});
  r.keys.read("delta_max", rule.delta_max, kNotNegative);
  r.keys.read("floor_share", rule.floor_share, kNotNegative);
  r.keys.read("floor_tac", rule.floor_tac, kNotNegative);
  if (rule.floor_tac >= 0) r.unused("floor_share", "floor_tac is stated");
  r.procedure.set_rule(rule);
}

void describe_index_change(Description& d) {
  const auto& rule = d.rule<kernel::IndexChange>();
  d.say("index_change",
        {{"rise", d.percent(rule.delta_max)}, {"fall", d.percent(std::abs(rule.delta_min))}});
  if (rule.floor_tac >= 0) return d.say("floor_in_tonnes", {{"tonnes", d.tonnes(rule.floor_tac)}});
  d.say("floor_of_recent_catch", {{"share", d.percent(rule.floor_share)}});
}

}  // namespace

extern const RuleKind kIndexChangeRule{
    .name = "index_change", .read = read_index_change, .describe = describe_index_change};

}  // namespace shoal

#include "kernels/procedure/rules/index_ratio.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_index_ratio(const RuleReader& r) {
  kernel::IndexRatio rule{r.index()};
  r.window("recent", rule.recent);
  r.window("earlier", rule.earlier);
  r.procedure.set_rule(rule);
}

void describe_index_ratio(Description& d) {
  const auto& rule = d.rule<kernel::IndexRatio>();
  d.say("index_ratio", {{"recent", d.number(rule.recent)}, {"earlier", d.number(rule.earlier)}});
}

}  // namespace

extern const RuleKind kIndexRatioRule{
    .name = "index_ratio", .read = read_index_ratio, .describe = describe_index_ratio};

}  // namespace shoal

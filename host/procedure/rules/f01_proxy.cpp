#include "kernels/procedure/rules/f01_proxy.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/procedure/constraints.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_f01_proxy(const RuleReader& r) {
  kernel::F01Proxy rule;
  rule.small = r.index("small_index");
  rule.medium = r.index("medium_index");
  rule.large = r.index("large_index");
  rule.biomass = r.index("biomass_index");
  r.keys.require("weight_at_age", "[3, 10, 19]");
  r.keys.require("m_at_age", "[0.4, 0.33, 0.27]");
  const std::vector<double> weight = r.keys.numbers("weight_at_age", kPositive),
                            m = r.keys.numbers("m_at_age", {1e-3, 10}, count_of(weight));
  if (count_of(m) > kernel::kMaxRuleAges)
    r.keys.fail("m_at_age",
                fmt::format("has more than the limit of {} ages.", kernel::kMaxRuleAges));
  rule.ages = std::min({count_of(m), count_of(weight), kernel::kMaxRuleAges});
  for (int a = 0; a < rule.ages; ++a) {
    rule.weight[a] = static_cast<float>(weight[a]);
    rule.m[a] = static_cast<float>(m[a]);
  }
  const YearSpan medium = r.keys.years("medium_ages").value_or(YearSpan{5, 6});
  rule.first_medium = medium.first - 1;
  rule.first_large = medium.last;
  if (const std::optional<int> oldest = r.keys.whole("oldest_age", rule.ages, size_caps::kAges))
    rule.plus_years = *oldest - rule.ages + 1;
  r.keys.read("f_step", rule.f_step, kShare);
  r.window("years", rule.years);
  rule.reference = r.years(r.keys, "reference");
  r.keys.read("q", rule.q, kPositive);
  r.keys.read("multiplier", rule.multiplier, kNotNegative);
  rule.phase_in_multiplier = rule.multiplier;
  r.keys.read("phase_in_multiplier", rule.phase_in_multiplier, kNotNegative);
  rule.phase_in_end = r.layout.model.first_decision + phase_in_years(r.keys.node());
  if (!r.keys.has("phase_in")) r.unused("phase_in_multiplier", "there is no phase_in");
  r.procedure.set_rule(rule);
}

void describe_f01_proxy(Description& d) {
  const auto& rule = d.rule<kernel::F01Proxy>();
  d.say("f01_proxy", {{"share", d.percent(rule.multiplier)}});
  if (const int years = phase_in_years(d.keys());
      years > 0 && rule.phase_in_multiplier != rule.multiplier)
    d.say("phase_in_share", years, {{"share", d.percent(rule.phase_in_multiplier)}});
}

}  // namespace

extern const RuleKind kF01ProxyRule{
    .name = "f01_proxy", .read = read_f01_proxy, .describe = describe_f01_proxy};

}  // namespace shoal

#include "kernels/procedure/rules/mortality_target.hpp"

#include <fmt/core.h>

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_mortality_target(const RuleReader& r) {
  kernel::MortalityTarget rule{r.index()};
  r.window("reference_years", rule.reference_years);
  if (r.spec.stocks[0].pooled) r.keys.require("m", "0.2");
  r.keys.read("m", rule.m, {1e-3, 10});
  std::vector<int> stocks = r.stocks(), followed = stocks;
  if (const int index = r.find_index("index"); index >= 0)
    std::erase_if(followed, [&](int s) { return !r.spec.follows(r.spec.indices[index], s); });
  if (!followed.empty()) stocks = followed;
  rule.stock = r.keys.one_of("stock", names_of(r.spec.stocks), "stock")
                   .value_or(stocks.empty() ? 0 : stocks[0]);
  if (stocks.size() > 1 && rule.m < 0 && !r.keys.has("stock"))
    r.note("m", fmt::format("is that of stock {}, the first of several here. Set `stock` or `m`.",
                            r.spec.stocks[rule.stock].name));
  r.procedure.reads_true_m = rule.m < 0;
  r.procedure.set_rule(rule);
}

void describe_mortality_target(Description& d) {
  const auto& rule = d.rule<kernel::MortalityTarget>();
  d.say("mortality_target", {{"reference", d.number(rule.reference_years)}});
}

}  // namespace

extern const RuleKind kMortalityTargetRule{.name = "mortality_target",
                                           .read = read_mortality_target,
                                           .describe = describe_mortality_target};

}  // namespace shoal

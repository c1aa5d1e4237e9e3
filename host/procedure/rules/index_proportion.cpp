#include "kernels/procedure/rules/index_proportion.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_index_proportion(const RuleReader& r) {
  kernel::IndexProportion rule;
  rule.indices = r.indices([](const RuleReader& reader, Section& keys, kernel::IndexTerm& term) {
    term.reference = reader.years(keys, "reference");
  });
  r.window("years", rule.years);
  r.keys.require("base_year", "2017");
  rule.base_year =
      r.keys.whole("base_year", r.spec.time.first_year, r.spec.time.last_year()).value_or(0) -
      r.spec.time.first_year;
  r.required("base_catch", "35000", rule.base_catch, kNotNegative);
  r.keys.read("threshold", rule.threshold, kNotNegative);
  r.keys.read("multiplier", rule.multiplier, kNotNegative);
  r.keys.read("multiplier_step", rule.multiplier_step, kAnyNumber);
  if (rule.multiplier_step != 0) r.keys.require("step_years", "[2021, 2025]");
  rule.stepping = r.years(r.keys, "step_years");
  if (r.keys.has("base_year") &&
      rule.base_year > r.layout.model.first_decision - r.procedure.data_lag)
    r.note("base_year",
           "has not been seen at the first decision, so the last TAC stands until it is.");
  r.procedure.constraints.min_change_last = true;
  r.procedure.set_rule(rule);
}

void describe_index_proportion(Description& d) {
  const auto& rule = d.rule<kernel::IndexProportion>();
  d.say("index_proportion",
        {{"years", d.number(rule.years)}, {"tonnes", d.tonnes(rule.base_catch * rule.multiplier)}});
}

}  // namespace

extern const RuleKind kIndexProportionRule{.name = "index_proportion",
                                           .read = read_index_proportion,
                                           .describe = describe_index_proportion};

}  // namespace shoal

#include "kernels/procedure/rules/hockey_stick.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_hockey_stick(const RuleReader& r) {
  kernel::HockeyStick rule{
      r.indices([](const RuleReader& /*reader*/, Section& keys, kernel::IndexTerm& term) {
        keys.read("log_mean", term.centre, kAnyNumber);
        keys.read("log_sd", term.scale, kPositive);
      })};
  r.keys.read("min_catch", rule.min_catch, kNotNegative);
  r.required("max_catch", "500000", rule.max_catch, kNotNegative);
  r.required("safety", "-5", rule.safety, kAnyNumber);
  r.required("threshold", "-1.7", rule.threshold, kAnyNumber);
  if (rule.threshold <= rule.safety) r.keys.fail("threshold", "must be above `safety`.");
  r.procedure.set_rule(rule);
}

void describe_hockey_stick(Description& d) {
  const auto& rule = d.rule<kernel::HockeyStick>();
  d.say("hockey_stick", {{"low", d.tonnes(rule.min_catch)}, {"high", d.tonnes(rule.max_catch)}});
}

}  // namespace

extern const RuleKind kHockeyStickRule{
    .name = "hockey_stick", .read = read_hockey_stick, .describe = describe_hockey_stick};

}  // namespace shoal

#include "kernels/procedure/rules/constant_catch.hpp"

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_constant_catch(const RuleReader& r) {
  kernel::ConstantCatch rule;
  if (r.keys.has("tonnes")) r.unused("years", "the tonnes are stated");
  if (r.keys.has("years") || !r.keys.has("tonnes")) r.window("years", rule.years);
  r.keys.read("scale", rule.scale, kNotNegative);
  r.keys.read("tonnes", rule.tonnes, kNotNegative);
  r.procedure.set_rule(rule);
}

void describe_constant_catch(Description& d) {
  const auto& rule = d.rule<kernel::ConstantCatch>();
  d.leave_out_interval();
  if (rule.tonnes * rule.scale == 0) return d.say("closed");
  if (rule.tonnes > 0)
    return d.say("fixed_catch", {{"tonnes", d.tonnes(rule.tonnes * rule.scale)}});
  d.say("constant_catch", rule.years, {{"share", d.percent(rule.scale)}});
}

// Any further key, such as a floor or an area's own tonnage, could open the fishery.
bool never_fishes(const Node& keys, bool is_whole) {
  const Node* tonnes = keys.find("tonnes");
  return is_whole && keys.items.size() == 2 && tonnes != nullptr &&
         tonnes->is(Node::Kind::kNumber) && tonnes->number == 0;
}

}  // namespace

extern const RuleKind kConstantCatchRule{.name = "constant_catch",
                                         .read = read_constant_catch,
                                         .describe = describe_constant_catch,
                                         .is_reference = never_fishes};

}  // namespace shoal

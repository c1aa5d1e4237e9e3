#include "host/procedure/constraints.hpp"

#include <fmt/core.h>
#include "host/common/size_caps.hpp"
#include "host/procedure/needs.hpp"

namespace shoal {
namespace {

// In the order of kernel::Constraint.
const Names& constraint_names() {
  static const Names names{"damping",      "smoothing",    "min_change", "min_increase",
                           "max_increase", "max_decrease", "floor",      "ceiling"};
  return names;
}

// Whether the procedure states it, or its rule has it of itself.
bool may_hold(const RuleReader& r, int which) {
  const kernel::TacConstraints& own = r.procedure.constraints;
  const std::array is_set{own.usual.damping != 1,
                          own.smoothing != 1,
                          own.min_change > 0,
                          own.min_increase > 0,
                          own.usual.max_increase >= 0,
                          own.usual.max_decrease >= 0,
                          own.floor + own.floor_share > 0,
                          std::isfinite(own.ceiling)};
  const Node* phase_in = r.keys.node().find("phase_in");
  const std::string& key = constraint_names()[which];
  return is_set[which] || r.keys.node().find(key) != nullptr ||
         (phase_in != nullptr && phase_in->find(key) != nullptr);
}

void describe_conditions(Description& d) {
  const Node* stated = d.keys().find("only_while");
  if (stated == nullptr || d.procedure().constraints.conditional == 0) return;
  if (!stated->is(Node::Kind::kTable)) return d.say("only_while", {{"formula", stated->text}});
  for (const Node& own : stated->items)
    d.say("one_only_while", {{"name", own.key}, {"formula", d.value_of(own)}});
}

void describe_transfers(Description& d) {
  for (const std::string key : {"bank", "borrow"}) {
    if (!sets_control(d.keys(), key)) continue;
    const Node& stated = *d.keys().find(key);
    if (!stated.is(Node::Kind::kNumber)) d.say(key + "_formula", {{"formula", stated.text}});
    if (stated.number > 0) d.say(key, {{"share", d.percent(stated.number)}});
  }
}

void read_change_constraints(Section& keys, kernel::ChangeConstraints& change) {
  keys.read("damping", change.damping, {0, 1, true});
  keys.read("max_increase", change.max_increase, kNotNegative);
  keys.read("max_decrease", change.max_decrease, kShare);
}

void describe_damping(Description& d, float damping) {
  d.say("damping", {{"power", d.number(damping)}});
}

void describe_largest_changes(Description& d, const kernel::ChangeConstraints& change) {
  const float rise = change.max_increase, fall = change.max_decrease;
  if (rise >= 0 && fall >= 0) {
    d.say("max_change", {{"rise", d.percent(rise)}, {"fall", d.percent(fall)}});
  } else if (rise >= 0 || fall >= 0) {
    d.say(rise >= 0 ? "max_increase" : "max_decrease",
          {{"share", d.percent(std::max(rise, fall))}});
  }
}

// Only what differs from the usual.
void describe_phase_in(Description& d) {
  const kernel::ChangeConstraints &usual = d.procedure().constraints.usual,
                                  &own = d.procedure().constraints.phase_in;
  Description first_years = d.blank();
  if (own.damping != usual.damping) describe_damping(first_years, own.damping);
  if (own.max_increase != usual.max_increase || own.max_decrease != usual.max_decrease)
    describe_largest_changes(first_years, own);
  if (const int years = phase_in_years(d.keys()); years > 0 && !first_years.sentences().empty())
    d.say("phase_in", years, {{"text", join(first_years.sentences(), " ")}});
}

}  // namespace

int phase_in_years(const Node& keys) {
  const Node* table = keys.find("phase_in");
  const Node* years = table == nullptr ? nullptr : table->find("years");
  return years != nullptr && Range{0, size_caps::kYears}.holds(years->number)
             ? static_cast<int>(years->number)
             : 0;
}

std::map<kernel::Constraint, Formula> read_conditions(const RuleReader& r) {
  std::map<kernel::Constraint, Formula> conditions;
  const Node* stated = r.keys.node().find("only_while");
  if (stated == nullptr || stated->is(Node::Kind::kNumber)) return conditions;
  if (!stated->is(Node::Kind::kTable)) {
    const Formula condition = read_formula(r.keys, "only_while");
    for (int which = 0; which < kernel::kTacFloor; ++which) {
      if (may_hold(r, which)) conditions.emplace(static_cast<kernel::Constraint>(which), condition);
    }
    if (conditions.empty())
      r.keys.fail("only_while",
                  "is a condition on the limits to the TAC's change, and there are none. Add one, "
                  "such as max_decrease. For a floor, write only_while.floor = \"...\".");
    return conditions;
  }
  Section each = r.keys.child("only_while");
  for (int which = 0; which < kernel::kConstraints; ++which) {
    const std::string& key = constraint_names()[which];
    if (!each.has(key)) continue;
    if (!may_hold(r, which))
      each.fail(key, fmt::format("is a condition on {}, which the procedure does not have. Add it.",
                                 key));
    conditions.emplace(static_cast<kernel::Constraint>(which), read_formula(each, key));
  }
  return conditions;
}

void read_constraints(const RuleReader& r) {
  Section& keys = r.keys;
  kernel::TacConstraints& own = r.procedure.constraints;
  read_change_constraints(keys, own.usual);
  keys.read("smoothing", own.smoothing, {0, 1, true});
  keys.read("min_change", own.min_change, kNotNegative);
  keys.read("min_increase", own.min_increase, kNotNegative);
  keys.read("floor", own.floor, kNotNegative);
  keys.read("ceiling", own.ceiling, kNotNegative);
  if (keys.has("floor")) own.floor_share = 0;
  if (own.floor > own.ceiling) keys.fail("ceiling", "is below the floor.");
  own.phase_in = own.usual;
  if (!keys.has("phase_in")) return;
  Section phase_in = keys.child("phase_in");
  phase_in.require("years", "3");
  own.phase_in_end =
      r.layout.model.first_decision + phase_in.whole("years", 0, size_caps::kYears).value_or(0);
  read_change_constraints(phase_in, own.phase_in);
}

void describe_constraints(Description& d) {
  const kernel::TacConstraints& own = d.procedure().constraints;
  if (own.usual.damping != 1) describe_damping(d, own.usual.damping);
  if (own.smoothing != 1) d.say("smoothing", {{"share", d.percent(own.smoothing)}});
  describe_largest_changes(d, own.usual);
  if (own.min_change > 0) d.say("min_change", {{"tonnes", d.tonnes(own.min_change)}});
  if (own.min_increase > 0) d.say("min_increase", {{"share", d.percent(own.min_increase)}});
  if (own.floor > 0) d.say("floor", {{"tonnes", d.tonnes(own.floor)}});
  if (own.floor_share > 0) d.say("floor_share", {{"share", d.percent(own.floor_share)}});
  if (std::isfinite(own.ceiling)) d.say("ceiling", {{"tonnes", d.tonnes(own.ceiling)}});
  describe_phase_in(d);
  describe_conditions(d);
  describe_transfers(d);
}

}  // namespace shoal

#include "host/procedure/constraints.hpp"

#include "host/common/size_caps.hpp"

namespace shoal {
namespace {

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
}

}  // namespace shoal

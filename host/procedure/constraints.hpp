// The TAC constraints that may follow any rule: their keys, and their sentences.
#pragma once

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {

// From `only_while`. Throws InputError.
std::map<kernel::Constraint, Formula> read_conditions(const RuleReader& r);
// Over any defaults that the rule has given them.
void read_constraints(const RuleReader& r);
void describe_constraints(Description& d);

// The years that a procedure's `phase_in` lasts, or 0.
int phase_in_years(const Node& keys);

}  // namespace shoal

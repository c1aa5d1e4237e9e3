// Compiles a procedure's formulas: its controls, and a formula rule's TAC.
#pragma once

#include "host/procedure/rule_reader.hpp"

namespace shoal {

// Effort, size limits and closures, which any rule may set.
void read_controls(const RuleReader& r);
// The controls and then the key `tac`. Returns the program that leaves the TAC in the first free
// row.
kernel::Program read_controls_and_tac(const RuleReader& r);

}  // namespace shoal

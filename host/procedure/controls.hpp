// What a procedure may set besides a TAC: effort, size limits, discarding and closures.
#pragma once

#include "host/procedure/rule_reader.hpp"

namespace shoal {

// By the path of their keys.
using Formulas = std::map<Names, Formula>;

// These two throw InputError.
Formulas read_control_formulas(const RuleReader& r);
// Leaves each in the rows from `UnitSettings::control_results` on, and names those that are set.
void compile_controls(const RuleReader& r, const Formulas& formulas, Compiler& compiler);

}  // namespace shoal

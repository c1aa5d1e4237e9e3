// Compiles a procedure's formulas: its controls, its TAC, the conditions of its constraints, its
// banking and borrowing, and its memory.
#pragma once

#include "host/procedure/rule_reader.hpp"

namespace shoal {

// A built-in rule that is written as formulas. The procedure's other formulas may read their names.
struct RuleFormulas {
  std::map<std::string, double> constants;
  std::vector<std::pair<std::string, std::string>> steps;  // each may use those before it
  std::string tac;

  // The key may be a number in this range, or a formula. So may `otherwise`.
  void take(const RuleReader& r, const std::string& key, const std::string& otherwise, Range range);
};

// For a rule that has no formulas of its own.
void read_formulas(const RuleReader& r);
// These set the rule too: from the key `tac`, or from a built-in rule's formulas.
void read_formula_rule(const RuleReader& r);
void read_formula_rule(const RuleReader& r, const RuleFormulas& rule);

// Whether the procedure has the key as itself. If it is only a parameter of a formula, a note says
// so.
bool states_key(const RuleReader& r, const std::string& key);

}  // namespace shoal

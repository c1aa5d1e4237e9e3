// From a procedure's entry to the kernel's rules, for one operating model.
#pragma once

#include "host/formula/compiler.hpp"
#include "kernels/procedure/procedure.hpp"

namespace shoal {

// Procedures as a batch needs them. Formula rules add their instructions to `code`.
struct RuleSet {
  std::vector<kernel::UnitRule> rules;  // [procedure][unit]
  Code code;
  std::vector<std::map<std::string, int>> named_rows;  // of each rule's definitions
};

// `first_free_row` is where a formula rule may keep its working values.
void add_procedure(const Node& entry, const ModelSpec& spec, const Layout& layout,
                   int first_free_row, RuleSet& set, Problems& problems);

// What the reader of one rule's keys is given.
struct RuleReader {
  Section& keys;
  const ModelSpec& spec;
  const Layout& layout;
  int unit;
  int first_free_row;
  RuleSet& set;
  kernel::UnitRule& procedure;  // its limits may be given other defaults

  // The index that a key names, or else the unit's only one with a future; -1 if there is none.
  int find_index(std::string_view key) const;
  // The series of that index. Reports a problem if there is none.
  int index(std::string_view key = "index") const;
  // From `indices`, or else from `index`. `read_term` reads the keys that this rule gives each.
  kernel::IndexTerms indices(void (*read_term)(const RuleReader&, Section&,
                                               kernel::IndexTerm&) = nullptr) const;
  // Counted from the first year of the run.
  kernel::Years years(Section& section, std::string_view key) const;
  // Reads a number of years, and notes it if the history is shorter.
  void window(std::string_view key, int& years, int least = 1) const;
  // The same reader, on a table within the procedure.
  RuleReader within(Section& section) const {
    return {section, spec, layout, unit, first_free_row, set, procedure};
  }
  // The stocks that the unit's fleets fish.
  std::vector<int> stocks() const;
  void note(std::string_view key, const std::string& message) const;
  // Notes the key if it is stated.
  void unused(std::string_view key, const char* reason) const;
};

struct RuleKind {
  const char* name;
  void (*read)(const RuleReader&);
};

// rules.cpp
const std::vector<RuleKind>& rule_kinds();
// The stock whose reference points a rule follows. If it `fishes`, a choice among several is
// required.
int followed_stock(const RuleReader& r, bool fishes);

// formulas.cpp: a formula rule's TAC, and the controls of any rule.
void read_formulas(const RuleReader& r, bool is_formula_rule);

// assessments.cpp
void read_assessment(const RuleReader& r);
void read_ramp(const RuleReader& r);
void read_surplus_production(const RuleReader& r);

// named_rules.cpp
void read_rfb(const RuleReader& r);
void read_rb(const RuleReader& r);
void read_chr(const RuleReader& r);
void read_mcc11(const RuleReader& r);

}  // namespace shoal

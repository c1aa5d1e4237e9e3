// The keys of one rule or assessment, with the operating model that they refer to.
#pragma once

#include "host/procedure/unit_procedure.hpp"

namespace shoal {

struct RuleReader {
  Section& keys;
  const ModelSpec& spec;
  const Layout& layout;
  const Definitions& definitions;  // the study's
  int unit;
  int first_free_row;
  Code& code;
  UnitProcedure& procedure;  // its constraints may be given other defaults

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
  // Reads a number that has no default. The example is for the error.
  void required(std::string_view key, const char* example, float& value, Range range) const;
  // The years between decisions, in place of the study's, unless the procedure states them.
  void default_interval(int years) const;
  // The same reader, on a table within the procedure.
  RuleReader within(Section& section) const {
    return {section, spec, layout, definitions, unit, first_free_row, code, procedure};
  }
  // The stocks that the unit's fleets fish.
  std::vector<int> stocks() const;
  // The stock whose reference points a rule follows. If it `fishes`, a choice among several is
  // required.
  int followed_stock(bool fishes) const;
  // That stock's rows, for a rule that fishes.
  kernel::TrueStock true_stock() const;
  void note(std::string_view key, const std::string& message) const;
  // Notes the key if it is stated.
  void unused(std::string_view key, const char* reason) const;
};

}  // namespace shoal

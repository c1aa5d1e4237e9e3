// A procedure's entry, read for one operating model.
#pragma once

#include <any>

#include "host/formula/compiler.hpp"
#include "host/formula/definitions.hpp"
#include "host/procedure/kinds.hpp"
#include "kernels/procedure/settings.hpp"

namespace shoal {

// One management unit's part of a procedure.
struct UnitProcedure : kernel::UnitSettings {
  const RuleKind* rule_kind = nullptr;
  const AssessmentKind* assessment_kind = nullptr;  // if it has one
  std::any rule, assessment;                        // the kernel's structs
  bool sets_f = false;                              // every year, and so has no TAC
  bool reads_true_m = false;

  int end_row = 0;                        // of the record rows that its formulas use
  std::map<std::string, int> named_rows;  // of its formulas' definitions and its controls

  template <class Rule>
  void set_rule(const Rule& own) {
    rule = own;
    sets_f = std::is_base_of_v<kernel::SetsF, Rule>;
  }
  bool reads_true_stock() const {
    return sets_f || (assessment_kind != nullptr && assessment_kind->reads_true_stock);
  }
};

// By management unit.
using UnitProcedures = std::vector<UnitProcedure>;

// Formulas may read the study's definitions. They add their instructions to `code`, and keep their
// working values in the record from `first_free_row` on.
UnitProcedures read_procedure(const Node& entry, const ModelSpec& spec, const Layout& layout,
                              const Definitions& definitions, Code& code, int first_free_row,
                              Problems& problems);

}  // namespace shoal

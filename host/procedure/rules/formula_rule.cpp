#include "kernels/procedure/rules/formula_rule.hpp"

#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/formulas.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_formula(const RuleReader& r) {
  read_assessment(r);
  r.procedure.set_rule(kernel::FormulaRule{read_controls_and_tac(r), r.first_free_row});
}

void describe_formula(Description& d) {
  if (d.procedure().sets_tac) d.say("formula", {{"formula", d.stated("tac")}});
}

}  // namespace

extern const RuleKind kFormulaRule{.name = "formula",
                                   .read = read_formula,
                                   .describe = describe_formula,
                                   .needs = assessment_needs,
                                   .reads_controls = true};

}  // namespace shoal

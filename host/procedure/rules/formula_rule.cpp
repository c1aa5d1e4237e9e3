
#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/formulas.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

void read_own_formula(const RuleReader& r) {
  read_assessment(r);
  read_formula_rule(r);
}

void describe_formula(Description& d) {
  if (d.procedure().sets_tac) d.say("formula", {{"formula", d.stated("tac")}});
}

}  // namespace

extern const RuleKind kFormulaRule{.name = "formula",
                                   .read = read_own_formula,
                                   .describe = describe_formula,
                                   .needs = assessment_needs,
                                   .reads_formulas = true};

}  // namespace shoal

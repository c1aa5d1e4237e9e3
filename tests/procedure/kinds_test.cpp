// What the host knows of each rule: its description, its needs, and its checks.
#include <set>
#include "host/performance/naming.hpp"
#include "host/selftest/selftest.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

std::string description_of(const std::string& keys) {
  const Study study = small_study("mp.a = { " + keys + " }");
  return Naming(study, Words::english()).procedure_description(0);
}

// The self-test's studies are held to use every rule.
TEST(Kinds, EveryRuleDescribesItselfInEveryLanguage) {
  for (const Study& study : selftest_studies()) {
    for (const std::string& language : languages()) {
      for (int p = 0; p < study.procedures.size(); ++p)
        EXPECT_THAT(Naming(study, Words::in(language)).procedure_description(p),
                    AllOf(testing::ContainsRegex("[.)]$"), Not(HasSubstr("{"))));
    }
  }
}

TEST(Kinds, EveryRuleAndAssessmentIsInTheManual) {
  const std::string manual = contents(source_path("docs/rules.md")) +
                             contents(source_path("docs/assessments.md")) +
                             contents(source_path("docs/formulas.md"));
  Names names = names_of(rule_kinds());
  for (const AssessmentKind& kind : assessment_kinds()) names.emplace_back(kind.name);
  for (const std::string& name : names)
    EXPECT_TRUE(manual.find('`' + name + '`') != std::string::npos ||
                manual.find('"' + name + '"') != std::string::npos)
        << name;
}

TEST(Kinds, ChangingAnyConstraintChangesTheDescription) {
  Names changes{"interval = 1", "interval = 2"};
  for (const char* value : {"0.3", "0.4"}) {
    for (const char* key : {"damping", "smoothing", "min_change", "min_increase", "max_increase",
                            "max_decrease", "floor", "ceiling"})
      changes.push_back(fmt::format("{} = {}", key, value));
    for (const char* key : {"damping", "max_increase", "max_decrease"}) {
      for (const int years : {1, 2})
        changes.push_back(fmt::format("phase_in = {{ years = {}, {} = {} }}", years, key, value));
    }
  }
  for (const std::string rule : {"index_target", "surplus_production"}) {
    std::set<std::string> seen;
    for (const std::string& change : changes)
      EXPECT_TRUE(seen.insert(description_of(fmt::format("rule = '{}', {}", rule, change))).second)
          << rule << ": " << change;
  }
}

TEST(Kinds, ARulesOwnConstraintsAreDescribed) {
  EXPECT_THAT(
      description_of("rule = 'surplus_production'"),
      AllOf(HasSubstr("Rises under 5%"), HasSubstr("never below 10% of the last historical")));
  EXPECT_THAT(description_of("rule = 'surplus_production', floor = 0"),
              Not(HasSubstr("never below")));
  EXPECT_THAT(description_of("rule = 'rb', stability = [0.5, 1.1]"),
              HasSubstr("between 50% and 110%"));
  EXPECT_THAT(description_of("rule = 'index_change', floor_share = 0.3"),
              HasSubstr("floor is 30%"));
}

TEST(Kinds, AProcedureIsCheckedAgainstEveryOperatingModel) {
  const std::string models =
      "om.flat = {}\nom.lorenzen.stock.m = { lorenzen = -0.3, at_oldest = 0.2 }\n";
  for (const char* assessment :
       {"'delay_difference'", "{ each = ['shortcut', 'delay_difference'] }"}) {
    EXPECT_THAT(
        refusal_of(models + fmt::format("mp.a = {{ rule = 'ramp', assessment = {} }}", assessment)),
        AllOf(HasSubstr("mp.a.assessment.m is missing"), HasSubstr("but not 'lorenzen'")));
  }
  EXPECT_NO_THROW(small_study(
      models + "mp.a = { rule = 'ramp', assessment = { model = 'delay_difference', m = 0.2 } }"));
}

TEST(Kinds, AGridsNeedsAreThoseOfAllItsVariants) {
  const Projected run(
      small_study("mp.a = { rule = 'ramp', f_msy_share = { each = [0.5, 1] }, assessment = { each "
                  "= ['production', 'shortcut', 'delay_difference'] } }"));
  EXPECT_THAT(run.study().procedures.families()[0].variants(),
              testing::UnorderedElementsAre(0, 1, 2));
  const Needs& needs = run.study().models[0].spec.needs;
  EXPECT_TRUE(needs.noises > 0 && needs.estimates && needs.workings > 0);
  EXPECT_GT(run("estimated_ssb", 2025, 4), 0);
}

TEST(Kinds, AControlsNameThatIsTakenAsAParameterGetsANote) {
  const auto notes = [](const std::string& keys) {
    return join(small_study("mp.a = { rule = 'formula', " + keys + " }").notes);
  };
  EXPECT_THAT(notes("effort = 0.5, tac = '100 * effort'"),
              HasSubstr("does not set the control effort"));
  EXPECT_THAT(notes("x = 0.5, effort = 'x', tac = '100 * x'"), Not(HasSubstr("does not set")));
}

}  // namespace
}  // namespace shoal::test

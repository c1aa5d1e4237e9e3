// Labels, the rules' own descriptions, and the tables of words.
#include <regex>
#include <set>

#include "host/performance/naming.hpp"
#include "host/selftest/selftest.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/support.hpp"

namespace shoal::test {
namespace {

// By key, whichever form a number picks. A form for one need not give the number.
std::map<std::string, std::set<std::string>> fields_of(const Words& words) {
  static const std::regex form(R"(\.one$|(\.\w+)\.other$)"), field(R"(\{\w+\})");
  std::map<std::string, std::set<std::string>> all;
  for (const auto& [key, text] : words.all()) {
    std::set<std::string>& own = all[std::regex_replace(key, form, "$1")];
    own.insert(std::sregex_token_iterator(text.begin(), text.end(), field), {});
  }
  return all;
}

TEST(Words, EveryLanguageHasEveryKeyAndField) {
  for (const std::string& language : languages())
    EXPECT_EQ(fields_of(Words::in(language)), fields_of(Words::english()));
  for (std::size_t status = 1; status < status_reasons().size(); ++status)
    EXPECT_EQ(Words::english().say("status." + std::to_string(status)), status_reasons()[status]);
}

TEST(Words, NumbersAndCountsAgree) {
  EXPECT_EQ(Words::in("fr").number(12345.6), "12\u202F346");
  EXPECT_EQ(Words::in("es").percent(0.125), "12,5\u00A0%");
  EXPECT_EQ(counted(1, "trajectory") + counted(2000, "trajectory"),
            "1 trajectory2,000 trajectories");
}

TEST(Words, EveryBuiltInRuleDescribesItselfInEveryLanguage) {
  for (const Study& study : selftest_studies()) {
    for (const std::string& language : languages()) {
      const Words& words = Words::in(language);
      for (int p = 0; p < study.procedures.size(); ++p)
        EXPECT_THAT(Naming(study, words).procedure_description(p),
                    AllOf(testing::ContainsRegex("[.)]$"),
                          Not(HasSubstr(words.say("rule.other", {{"name", ""}}).substr(0, 13)))));
    }
  }
}

TEST(Words, ADescriptionHasTheRulesParametersAndDefaults) {
  const Study study = small_study(
      "mp.a = { rule = 'index_target', x = { each = [1, 1.25] }, max_increase = 0.15, interval = "
      "3, "
      "label = { en = 'Aim {n}', fr = 'Cible' }, description = 'Ours.' }\nmp.b = { like = 'a', x = "
      "2 }");
  const Naming english(study, Words::english());
  EXPECT_EQ(english.procedure_label(1), "Aim {n} [x=1.25]");
  EXPECT_EQ(Naming(study, Words::in("fr")).procedure_label(1), "Cible [x=1.25]");
  EXPECT_EQ(Naming(study, Words::in("es")).procedure_label(1), "Aim {n} [x=1.25]");
  EXPECT_EQ(english.procedure_label(2), "b");
  EXPECT_THAT(english.procedure_description(1),
              AllOf(testing::StartsWith("Ours. Sets 125% of"), HasSubstr("it is 50% of that catch"),
                    HasSubstr("rise by at most 15%"), HasSubstr("every 3 years")));
}

TEST(Words, ParametersLevelsAndMetricsMayStillBeNamedLabel) {
  const Projected projected(
      small_study("mp.a = { rule = 'formula', label = 70, description = { each = [2, 3] }, tac = "
                  "'label + description' }\n"
                  "mp.b = { like = 'a', label = 'Copy' }\nmetric.label = 'mean(catch)'\n"
                  "factor.m = { description = 'Deaths', label = { stock.m = 0.25 }, other = {} }"));
  EXPECT_EQ(projected("tac", 2025, 1), 73);
  EXPECT_EQ(projected("tac", 2025, 2), 72);
  EXPECT_EQ(names_of(projected.study().models), (Names{"m=label", "m=other"}));
  EXPECT_EQ(Naming(projected.study(), Words::english()).factor("m").description, "Deaths");
  EXPECT_THAT(refusal_of("om.a.label = 3"), HasSubstr("om.a.label must be text"));
}

TEST(Words, ScenariosAndShippedSetsLabelEverything) {
  std::vector<Study> studies{small_study(
      "metric_sets = ['dfo', 'iccat', 'iotc', 'ices']\nmp.a = { rule = 'true_f', label = 'A' }")};
  for (const char* name :
       {"rex-sole", "yelloweye-outside", "bluefin", "skipjack", "saithe", "snow-crab"})
    studies.push_back(scenario(name));
  for (const Study& study : studies) {
    const Naming naming(study, Words::english());
    for (int m = 0; m < count_of(study.metrics.metrics); ++m)
      EXPECT_NE(naming.metric(m).description, "") << study.metrics.metrics[m].name;
    for (int p = 0; p < study.procedures.size(); ++p)
      EXPECT_NE(naming.procedure_label(p), study.procedures.name(p));
    for (int m = 0; m < count_of(study.models) && study.models.size() > 1; ++m)
      EXPECT_NE(naming.model(m).label, study.models[m].name);
  }
}

TEST(Words, ALabelStaysTextInACsvAndKeepsTheFits) {
  const Folder folder;
  const std::string study =
      folder.write_small_study("[mp]\na = { rule = 'constant_catch' }\n[om.one]");
  output_of({"condition", study, "-o", folder / "fits.h5"});
  output_of({"run", study, "--conditioned", folder / "fits.h5", "--set", "om.one.label = '=1+1'",
             "-o", folder / "a.h5"});
  EXPECT_THAT(output_of({"export", folder / "a.h5", "--about", "oms"}), HasSubstr(",\"'=1+1\","));
}

TEST(Brief, RexSoleFitsAScreenAndEndsOnWhatPasses) {
  const Names lines = split(trim(Results(scenario_results("rex-sole")).summary()), '\n');
  EXPECT_LE(lines.size(), 50U);
  EXPECT_THAT(lines, AllOf(testing::Contains(HasSubstr(" NFref ")),
                           testing::Contains(testing::StartsWith("Robustness test ")).Times(2),
                           testing::Contains(testing::StartsWith("Events")).Times(1)));
  EXPECT_THAT(lines.back(),
              AllOf(testing::StartsWith("9 of 34 candidates do"), HasSubstr("CC1.2")));
}

TEST(Brief, OneOfEverythingIsSingularAndHasNoTies) {
  const Folder folder;
  const std::string study = folder.write_small_study(
      "[mp]\na = { rule = 'constant_catch' }\n[metric]\nsafe = { value = 'mean(ssb > 0)', above = "
      "0.5 }");
  const Exit run = run_program({"run", study, "--replicates", "1", "-o", folder / "a.h5"});
  const std::string all =
      run.out + run.err + output_of({"table", folder / "a.h5"}) +
      output_of({"condition", study, "--replicates", "1", "-o", folder / "b.h5"});
  EXPECT_THAT(
      all,
      AllOf(HasSubstr("1 trajectory "), HasSubstr("1 of 1 candidate does"), Not(HasSubstr("Tied")),
            Not(testing::ContainsRegex(
                "[ \n]1 (draw|replicate|trajectorie|procedure|candidate|operating model)s"))));
}

TEST(Brief, NothingIsSaidOfModelsThatAreLeftOut) {
  const Folder folder;
  const std::string study = folder.write_small_study(
      "[mp]\na = { rule = 'constant_catch' }\n[metric]\nc = 'mean(catch)'\n[factor.m]\nplain = {}\n"
      "odd = { stock.steepness = { normal = [0.95, 0.1] }, projection.max_f = 0.2 }");
  const std::string file = folder / "a.h5";
  EXPECT_THAT(run_program({"run", study, "-o", file}).err, HasSubstr("steepness"));
  const Exit odd = run_program({"table", file, "--where", "m=odd", "--csv"});
  EXPECT_THAT(odd.err, AllOf(HasSubstr("steepness"), HasSubstr("m=odd")));
  for (const Names& command : {Names{"table", file, "--where", "m=plain"},
                               {"table", file, "--where", "m=plain", "--csv"},
                               {"check", study, "--om", "m=plain"}}) {
    const Exit plain = run_program(command);
    EXPECT_THAT(plain.out + plain.err, AllOf(Not(HasSubstr("steepness")), Not(HasSubstr("odd"))));
  }
}

TEST(Brief, AnErrorListsAFewChoices) {
  const std::string message = refusal([] { scenario("rex-sole").procedures.find("qqqqqqqqqqqq"); });
  EXPECT_THAT(message, HasSubstr("of 37 choices"));
  EXPECT_LT(message.size(), 140U);
}

}  // namespace
}  // namespace shoal::test

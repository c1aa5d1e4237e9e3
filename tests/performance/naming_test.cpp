// The labels and descriptions of a study's parts.
#include "host/performance/naming.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

TEST(Labels, ADescriptionHasTheRulesParametersAndDefaults) {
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

TEST(Labels, ParametersLevelsAndMetricsMayStillBeNamedLabel) {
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

TEST(Labels, ScenariosAndShippedSetsLabelEverything) {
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

TEST(Labels, ALabelStaysTextInACsvAndKeepsTheFits) {
  const Folder folder;
  const std::string study =
      folder.write_small_study("[mp]\na = { rule = 'constant_catch' }\n[om.one]");
  output_of({"condition", study, "-o", folder / "fits.h5"});
  output_of({"run", study, "--conditioned", folder / "fits.h5", "--set", "om.one.label = '=1+1'",
             "-o", folder / "a.h5"});
  EXPECT_THAT(output_of({"export", folder / "a.h5", "--about", "oms"}), HasSubstr(",\"'=1+1\","));
}

}  // namespace
}  // namespace shoal::test

// Assessments, observations, advice and reference points where features meet.
#include "tests/cases/case.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

TEST(AssessmentCases, TheCatchAtAnFRealisesThatF) {
  const Case study("catch-at-f");
  study.run();
  EXPECT_NEAR(study.value("catch_at_f", "catch_1"), 68.6, 0.05);
  EXPECT_NEAR(study.value("catch_at_f", "f_realised"), 0.5, 1e-4);
  study.run("mp.catch_at_f.catch_by_age = false");
  EXPECT_NEAR(study.value("catch_at_f", "catch_1"), 91.8, 0.05);
  study.run("projection.seasons = 4\nstock.ages_in = 'years'");
  EXPECT_THAT(study.value("catch_at_f", "catch_1"), within(0.01, study.value("asked", "catch_1")));
  EXPECT_NEAR(study.value("catch_at_f", "f_realised"), 0.5, 1e-4);
}

TEST(AssessmentCases, ARampAtFmsyFishesSkipjackAtFmsy) {
  SKIP_WITHOUT_SHARED();
  const Folder folder;
  output_of({"import", shared_path("data/ss3/skipjack"), "-o", folder / "study"});
  const std::string setting =
      "projection.years = 1\nmetric_sets = []\nmetric.ratio = '(f / f_msy)[first]'\n"
      "mp = { ramp = { rule = 'ramp', ramp = [0, 0], assessment = { model = 'shortcut', log_sd = 0 "
      "} } }";
  output_of({"run", folder / "study/study.toml", "-o", folder / "results.h5", "--replicates", "1",
             "--set", setting});
  const Table table(output_of({"table", folder / "results.h5", "--csv"}), {}, "om");
  EXPECT_NEAR(cell(table, 0, "value"), 1, 0.05);
}

TEST(AssessmentCases, TheDelayDifferenceModelReadsAnIndexAsItWasTaken) {
  const Case study("delay-difference-misreads-index");
  study.run();
  for (const char* mp : {"truth", "on_january", "on_november", "on_year_end", "on_young"})
    EXPECT_NEAR(study.value(mp, "tac_set"), 887, 0.5) << mp;
}

// The end of one year is the start of the next, which a rule with no lag sees.
TEST(AssessmentCases, TheProductionModelReadsAYearEndIndexAsTheNextYearsStart) {
  const auto estimate = [](int first_year, const std::string& timing) {
    std::string table = "year,index,value\n";
    for (int i = 0; i < 20; ++i)
      table += fmt::format("{},survey,{}\n", first_year + i,
                           600 + 400 * std::exp(-0.2 * i) + 20 * (i % 3));
    return Projected(small_study(timing + "\nmp.a = { rule = 'ramp', assessment = { model = "
                                          "'production', r_prior = [0.4, 0.1] } }",
                                 {{"indices.csv", table}}))("estimated_biomass", 2021);
  };
  const double at_start = estimate(2002, "projection.data_lag = 0\nindex.survey.log_sd = 0.2");
  EXPECT_THAT(estimate(2001, "index.survey.season = 'end'\nindex.survey.log_sd = 0.2"),
              within(1e-4, at_start));
}

TEST(AssessmentCases, AnIndexThatAnAssessmentCannotReadIsRefused) {
  const Case study("delay-difference-misreads-index");
  for (const char* setting :
       {"mp.more = { rule = 'surplus_production', index = 'young' }",
        "index.aged = { ages = [4, 4], q = 1, future.log_sd = 0 }\nmp.on_young.index = 'aged_4'"}) {
    const Exit exit = run_program({"check", study.file("study.toml"), "--set", setting});
    EXPECT_EQ(exit.status, 2);
    EXPECT_THAT(exit.err, HasSubstr("which this assessment cannot read"));
  }
}

TEST(AssessmentCases, AnUnfishedStartIsNotedWhereTheStockWasFished) {
  const Case study("delay-difference-misreads-index");
  EXPECT_THAT(study.say("check", {"--set", "fleet.net.equilibrium_catch = 300"}),
              HasSubstr("start from an unfished stock"));
  EXPECT_THAT(study.say("check"), Not(HasSubstr("unfished")));
}

TEST(AssessmentCases, MeanLengthTakesNoStep) {
  const Case study("mean-length-steps-down");
  study.run("replicates = 32");
  EXPECT_NEAR(study.value("as_now", "before"), 55.7, 0.1);
  EXPECT_NEAR(study.value("as_now", "after"), 55.7, 0.2);
}

// With one season, the end of a year is the start of the next.
TEST(AssessmentCases, ASurveysLengthsAreSampledWhenItIsTaken) {
  const Case study("slot-lands-illegal-sizes");
  const std::string sample =
      "q = 1, future.log_sd = 0, length_sample = { effective_size = 2000, class_width = 1 }";
  study.run(fmt::format(
      "replicates = 32\nprojection.years = 2\nmp = {{ heavy = {{ rule = 'formula', effort = 20 }} "
      "}}\n"
      "index = {{ early = {{ {0} }}, late = {{ time = 0.9, {0} }}, end = {{ season = 'end', {0} }} "
      "}}\n"
      "metric = {{ early = 'mean_length.early[first]', late = 'mean_length.late[first]', end = "
      "'mean_length.end[first]', next = 'mean_length.early[last]' }}",
      sample));
  EXPECT_NEAR(study.value("heavy", "end"), study.value("heavy", "next"), 0.25);
  EXPECT_LT(study.value("heavy", "late"), study.value("heavy", "early") - 3);
}

TEST(AssessmentCases, RealAgesReachARuleAndItsAdvice) {
  const Case study("real-ages-reach-no-rule");
  const Table ages = table_in(study.file("ages.csv"), "year");
  double fish = 0, years = 0;
  for (const int row : rows_where(ages, {{"year", "2024"}, {"series", "trawl"}}))
    fish += cell(ages, row, "count"), years += cell(ages, row, "count") * cell(ages, row, "age");
  study.run("metric.first_tac = 'tac[first]'");
  EXPECT_THAT(study.value("a", "first_tac"), within(1e-5, 100 * years / fish));
  EXPECT_THAT(study.step("a", "TAC"), within(1e-5, 100 * years / fish));
}

TEST(AssessmentCases, AdviceConvertsCatchesInNumbers) {
  const Case study("advise-catch-in-numbers");
  const Names flags{"--new-catch", study.file("catch.csv"), "--last-tac", "200"};
  EXPECT_NEAR(study.step("steady", "TAC", flags), 154.4, 0.05);
  EXPECT_THAT(study.say("advise", flags),
              AllOf(HasSubstr("converts them"), Not(HasSubstr("is not known"))));
}

TEST(AssessmentCases, CheckRefusesWhatRunWouldForAnyModel) {
  const Exit exit = run_program({"check", Case("check-passes-run-fails").file("study.toml")});
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("assessment.m is missing"), HasSubstr("but not 'b'")));
}

TEST(PointCases, BlimStaysWhereItWasWhenTheRegimeChanges) {
  const Case study("regime-moves-blim");
  EXPECT_THAT(study.run(), HasSubstr("moves with the regime"));
  EXPECT_NEAR(study.value("forty_ten", "risk3", "recruits_halve"), 0.185, 1e-6);
  EXPECT_THAT(study.run("reference.years = [2001, 2001]"), Not(HasSubstr("moves with the regime")));
  EXPECT_THAT(study.value("forty_ten", "b0_seen_2021", "recruits_halve"),
              within(1e-5, study.value("forty_ten", "b0_seen_2021", "base")));
}

TEST(PointCases, AnFmsyOnTheEdgeOfCollapseIsNotedWithARemedy) {
  const Case study("segmented-fmsy");
  EXPECT_THAT(study.run("replicates = 4"),
              AllOf(HasSubstr("within 5% of Fcrash"), HasSubstr("reference.msy_spr")));
  EXPECT_THAT(study.run("replicates = 4\nreference.msy_spr = 0.4"), Not(HasSubstr("of Fcrash")));
}

TEST(PointCases, ARuleThatIsTunedToALimitPassesIt) {
  const Case study("tuned-fails-own-target");
  const auto tuned = [&](const std::string& target) {
    return study.say("tune", {"--mp", "cc", "--vary", "tonnes=50:150", "--target", target});
  };
  const std::string text = tuned("PGK=0.6");
  EXPECT_THAT(text, Not(HasSubstr("not satisfactory")));
  study.run("mp." + std::string(trim(text.substr(text.find("cc_tuned")))));
  EXPECT_GT(study.value("cc_tuned", "PGK"), 0.6001);
  EXPECT_LT(study.value("cc_tuned", "PGK"), 0.625);
  EXPECT_THAT(tuned("PGK=0.4"), HasSubstr("it fails PGK > 0.6"));
}

TEST(StudyCases, ASettingReachesModelsThatAllStateTheirOwn) {
  const Case study("set-ignored-on-grid");
  study.say("run", {"--set", "projection.years = 10", "--set", "stock.m = 0.5"});
  EXPECT_EQ(study.value("cc", "last_year"), 2030);
  const double ssb = study.value("cc", "ssb", "b");
  study.run("om.a.projection.years = 10\nom.b.projection.years = 10\nom.b.stock.m = 0.5");
  EXPECT_EQ(study.value("cc", "ssb", "b"), ssb);
  EXPECT_NE(study.value("cc", "ssb", "a"), ssb);
  EXPECT_THAT(study.say("advise"), Not(HasSubstr("differ")));
}

TEST(StudyCases, AKeyThatModelsReplaceIsNoted) {
  const Folder folder;
  const std::string depleted = "[conditioning]\nmethod = 'depletion'\n[om]\n",
                    set = "stock.depletion = 0.5";
  EXPECT_THAT(run_program({"check", folder.write_small_study(depleted + "a = {}\nb.stock.m = 0.3"),
                           "--set", set, "--set", "stock.m = 0.1"})
                  .err,
              HasSubstr("it does not reach the operating models that state their own stock.m: b."));
  EXPECT_THAT(
      run_program({"check", folder.write_small_study(depleted + "a.stock.m = 0.1\nb.stock.m = 0.3"),
                   "--set", set})
          .err,
      HasSubstr("stock.m is not used here"));
}

TEST(StudyCases, ANegativeNumberHasWholePowers) {
  const Case study("negative-power");
  study.run("metric.cube = '(-2)^3'\nmetric.root = 'seen((-2)^0.5)'\nmetric.inverse = '(-2)^(-1)'");
  for (const auto& [metric, value] : {std::pair("square", 4.0),
                                      {"cube", -8},
                                      {"inverse", -0.5},
                                      {"root", 0},
                                      {"tac_2021", 45},
                                      {"tac_2022", 55}})
    EXPECT_NEAR(study.value("alternate", metric), value, 1e-4) << metric;
}

TEST(StudyCases, ProceduresThatDifferAreDescribedDifferently) {
  const Case study("description-omits-a-limit");
  study.run();
  output_of({"report", study.results(), "-o", study.folder() / "report.html"});
  EXPECT_THAT(contents(study.folder() / "report.html"), HasSubstr("Rises under 50%"));
}

}  // namespace
}  // namespace shoal::test

// Small invented studies that invite a plausible wrong answer. The right values were worked out by
// hand or with a separate model. Each is run through the program, as a user would run it.
#include "host/results/reader.hpp"
#include "shoal/shoal.hpp"
#include "tests/cases/case.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

using testing::ContainsRegex;

using testing::IsNan;

TEST(Cases, AdviceNeverDropsALimitForWantOfTheLastTac) {
  const Case study("advise-drops-limits");
  const std::string later = study.file("later.csv");
  for (const std::string limit :
       {"max_increase", "max_decrease", "damping", "smoothing", "min_change", "min_increase"}) {
    EXPECT_THAT(study.step("capped", "TAC",
                           {"--new-indices", later, "--set",
                            "mp.capped = { rule = 'index_target', " + limit + " = 0.1 }"}),
                IsNan())
        << limit;
  }
  EXPECT_NEAR(study.step("capped", "TAC", {"--new-indices", later, "--last-tac", "100"}), 110,
              1e-4);
  EXPECT_THAT(study.say("advise", {"--new-indices", later}),
              HasSubstr("The catch of 2021 is not known"));
}

TEST(Cases, AdviceBetweenDecisionsKeepsTheLastTac) {
  const Case study("advise-between-decisions");
  Names flags{"--new-indices", study.file("later.csv"), "--last-tac", "100"};
  EXPECT_EQ(study.step("t", "TAC", flags), 100);
  EXPECT_THAT(study.say("advise", flags), HasSubstr("The next is for 2024"));
  flags.emplace_back("--off-cycle");
  EXPECT_NEAR(study.step("t", "TAC", flags), 125, 1e-4);
  EXPECT_THAT(study.say("advise", flags), HasSubstr("off the cycle"));
}

TEST(Cases, AdviceNotesEachValueThatNewDataReplace) {
  const Case study("advise-rewrites-history");
  const std::string text = study.say("advise", {"--new-indices", study.file("later.csv")});
  for (int year = 2016; year <= 2020; ++year)
    EXPECT_THAT(
        text, HasSubstr(fmt::format(
                  "survey in {} is replaced: the study has 1000, and this advice uses 500", year)));
  EXPECT_THAT(text, Not(HasSubstr("in 2021 is replaced")));
  EXPECT_THAT(
      study.say("advise",
                {"--set", "om.a.set = 'robustness'\nom.b = {}\nom.c.projection.data_lag = 2"}),
      HasSubstr("from the operating model b. Those of c differ"));
}

TEST(Cases, AStockThatCannotReplaceItselfHasNoMsyAndIsNotSafe) {
  const Case study("collapsed-stock-scores-safe");
  EXPECT_THAT(study.run(), AllOf(HasSubstr("reference.year"), ContainsRegex("heavy +no ")));
  EXPECT_THAT(study.value("heavy", "bmsy"), IsNan());
  EXPECT_THAT(study.value("heavy", "LT_LRP"), IsNan());
  // The years that do have a reference point must not speak for those that do not.
  study.run(
      "stock.m = { by_year = { 2020 = 0.2, 2066 = 0.6 }, between = 'step' }\n"
      "mp.heavy.tonnes = 10\nmp.msy = { rule = 'true_f' }\nmetric.last_f = 'f[last]'\n"
      "metric.stated = 'mean(if(seen(ssb_msy), ssb > 0.4 * ssb_msy, 0), last - 9:last)'");
  EXPECT_THAT(study.value("heavy", "LT_LRP"), IsNan());
  EXPECT_EQ(study.value("heavy", "stated"), 0.5);
  EXPECT_EQ(study.value("msy", "last_f"), 0);
  study.run("reference.year = 2020");
  EXPECT_EQ(study.value("heavy", "LT_LRP"), 0);
}

TEST(Cases, ReplicatesWithNoValueAreCountedAndNeverFlatter) {
  const Case study("missing-metric-uncounted");
  EXPECT_THAT(study.run(),
              AllOf(HasSubstr("47 of 50 under heavy"), HasSubstr("8 of 50 under light"),
                    ContainsRegex("1 +light +no "), ContainsRegex("2 +heavy +no ")));
  EXPECT_THAT(run_program({"table", study.results(), "--csv"}).err,
              HasSubstr("47 of 50 under heavy"));
  const double rebuilt = study.value("heavy", "rebuilt_in");
  study.run("metric.rebuilt_in.missing = 20");
  EXPECT_NEAR(study.value("heavy", "rebuilt_in"), (3 * rebuilt + 47 * 20) / 50, 1e-9);
  EXPECT_THAT(study.run("metric.rebuilt_in.missing = 'skip'"), ContainsRegex("heavy +yes "));
}

TEST(Cases, AnInfiniteValueIsCountedAndKept) {
  const Case study("infinite-metric");
  EXPECT_THAT(study.run(),
              AllOf(HasSubstr("175 of 200 under closes"), ContainsRegex("1 +steady +yes ")));
  EXPECT_EQ(study.value("closes", "utility"), -kInfinity);
  study.run("metric.utility = { value = 'mean(log(catch))', summary = 'median', pooled = true }");
  EXPECT_EQ(study.value("closes", "utility"), -kInfinity);
}

TEST(Cases, AModelWithNoValueLeavesEverySummaryOfTheSetWithNone) {
  const Case study("pooled-skips-om");
  study.run("metric.worst = { value = 'if(year < last, 1, missing)', summary = 'worst_year' }");
  for (const char* metric : {"each", "pooled", "years", "worst"})
    EXPECT_THAT(study.value("cc", metric), IsNan()) << metric;
  EXPECT_EQ(study.value("cc", "years", "a"), 20);
}

TEST(Cases, ShippedWindowsStayWithinTheProjection) {
  const Case study("long-term-window-reaches-history");
  EXPECT_THAT(study.run(), HasSubstr("LT_LRP: its window of 2016 to 2030 is cut to 2021 to 2030"));
  EXPECT_EQ(study.value("heavy", "LT_LRP"), 0);
  EXPECT_THAT(study.run("projection.years = 3\nmetric_sets = ['dfo', 'iccat']\nmetric.own = "
                        "'mean(ssb, last - 9:last)'"),
              AllOf(HasSubstr("STC: its window"), HasSubstr("LD15: its window"),
                    HasSubstr("own: its window starts in 2014")));
}

TEST(Cases, TuningLooksCloselyAroundEachPeak) {
  const Case study("tune-false-unreachable");
  for (const std::string range : {"0:1000", "0:100000"}) {
    EXPECT_THAT(
        study.say("tune", {"--mp", "c", "--vary", "tonnes=" + range, "--target", "late=95"}),
        ContainsRegex("tonnes = (95|94.99|95.00)"))
        << range;
  }
}

TEST(Cases, TuningSaysWhenFreshReplicatesReuseRows) {
  const Case study("tune-false-unreachable");
  const std::string table = study.folder().write("m.csv", "draw,m\n1,0.2\n2,0.21\n");
  EXPECT_THAT(
      study.say("tune", {"--mp", "c", "--vary", "tonnes=0:60", "--target", "late=50",
                         "--replicates", "3", "--set", "stock.m = { draws = '" + table + "' }"}),
      AllOf(HasSubstr("fresh replicates reuse rows"),
            HasSubstr("it has 2 draws and the study takes 3")));
}

TEST(Cases, AStockTakesThePatternOfItsOwnLastFishedYear) {
  const Case study("closed-area-msy");
  for (const std::string allocation : {"f_ratio", "shares"}) {
    study.run("projection.allocation = '" + allocation + "'");
    EXPECT_THAT(study.value("light", "msy_south", "closed_2020"), within(0.01, 101));
    EXPECT_NEAR(study.value("light", "f_msy_south", "closed_2020"), 0.22, 0.005);
    EXPECT_EQ(study.value("light", "green_south", "closed_2020"), 1);
  }
  study.run("mp.msy = { rule = 'true_f', stock = 'south' }");
  EXPECT_NEAR(study.value("msy", "f_south", "closed_2020"), 0.22, 0.005);
}

TEST(Cases, GenerationTimeCountsThePlusGroupAtItsMeanAge) {
  const Case study("generation-time-plus-group");
  study.run();
  EXPECT_NEAR(study.value("c", "generation"), 7.77, 0.005);
}

TEST(Cases, EachYearHasItsOwnUnfishedSsb) {
  const Case study("ssb0-frozen");
  EXPECT_THAT(study.run(), HasSubstr("stay at the first years' biology"));
  EXPECT_NEAR(study.value("closed", "end_ssb0"), 1647, 1);
  study.run("reference.depletion_of = 'unfished_ssb'\nmetric.own = 'unfished_ssb[last]'");
  EXPECT_NEAR(study.value("closed", "own"), 668, 1);
  EXPECT_NEAR(study.value("closed", "end_f_target"), 0.19, 0.005);
  study.run("reference.depletion = 0.6");
  EXPECT_THAT(study.value("closed", "end_f_target"), IsNan());
}

TEST(Cases, EachAreasRuleReadsItsOwnStocksM) {
  const Case study("first-stocks-m");
  study.run();
  EXPECT_NEAR(study.value("m", "south_tac"), 80, 1e-3);
  EXPECT_NEAR(study.step("m", "TAC"), 80, 1e-3);
}

TEST(Cases, AnIndexOfDepletionFollowsEveryStocksSsb0) {
  const Case study("depletion-index-two-stocks");
  study.run();
  EXPECT_NEAR(study.value("none", "index"), study.value("none", "truth"), 1e-5);
}

TEST(Cases, ErrorsKeepTheirCorrelationAcrossASurveysGaps) {
  const Case study("survey-gap-autocorrelation");
  study.run();
  EXPECT_NEAR(study.value("c", "future"), study.value("c", "past"), 0.05);
  std::string seesaw = "year,survey\n";
  for (int year = 1942; year <= 2020; year += 2)
    seesaw += fmt::format("{},{}\n", year, (year % 4 == 0 ? 900 : 1100) + 40 * (year % 7));
  study.run("data.indices = '" + study.folder().write("seesaw.csv", seesaw) + "'");
  EXPECT_LT(study.value("c", "past"), -0.3);
  EXPECT_NEAR(study.value("c", "future"), study.value("c", "past"), 0.05);
}

TEST(Cases, AnIndexWithAFittedQTakesNoStep) {
  const Case study("index-steps-down");
  for (const std::string sd : {"'residuals'", "0.1"}) {
    study.run(
        "metric.step = 'mean(survey) / mean(survey, start:first - 1)'\nindex.survey.future.log_sd "
        "= " +
        sd);
    EXPECT_NEAR(study.value("cc", "step"), 1, 0.01) << sd;
  }
}

TEST(Cases, AFuturePowerActsAboutTheLastAbundance) {
  const Case study("future-beta-stated-q");
  study.run("metric.expected = 'fitted.survey[2020] * sqrt(biomass[2021] / biomass[2020])'");
  EXPECT_NEAR(study.value("cc", "a"), 1055, 1);
  EXPECT_THAT(study.value("cc", "b"), within(1e-5, study.value("cc", "expected")));
}

TEST(Cases, AReductionWithNoRangeSeesAllThatARuleKnows) {
  const Case study("no-lag-latest");
  study.run();
  EXPECT_EQ(study.value("latest", "c"), study.value("explicit", "c"));
  const Case lagged("lag-sees-late-catches");
  lagged.run("mp.t = { rule = 'formula', tac = 'latest(tac) + latest(catch)' }");
  EXPECT_EQ(lagged.value("t", "y"), 190 + 170);
}

TEST(Cases, BuiltInRulesSeeNoCatchInsideTheLag) {
  const Case study("lag-sees-late-catches");
  study.run("projection.years = 4");
  EXPECT_EQ(study.value("c", "y"), 170);
}

TEST(Cases, LagGivesTheEarlierValueOfADefinition) {
  const Case study("lag-sees-late-catches");
  study.run(
      "projection.data_lag = 1\nmp.c = { rule = 'formula', let.x = 'mean(catch, y - 2:y - 1)', tac "
      "= 'lag(x, 2)[y - 1]' }");
  EXPECT_EQ(study.value("c", "y"), 165);
  study.run(
      "projection.data_lag = 1\nmp.c = { rule = 'formula', let.x = 'latest(catch)', tac = "
      "'diff(x)' }");
  EXPECT_EQ(study.value("c", "y"), 10);
}

TEST(Cases, TheStartingYearsMultiplierActsOnTheGivenRecruits) {
  const Case study("given-first-year-multiplier");
  study.run();
  EXPECT_NEAR(study.value("c", "r2021"), 50, 1e-3);
  EXPECT_NEAR(study.value("c", "r2022"), 50, 1e-2);
}

TEST(Cases, AChangeAfterTheHistoryReusesTheFits) {
  const Case study("future-change-refused");
  const Folder& folder = study.folder();
  const auto ages = [&](const std::string& name, const std::map<int, double>& m) {
    std::string text = "year,age,m\n";
    for (const auto& [year, value] : m) {
      for (int age = 1; age <= 12; ++age) text += fmt::format("{},{},{}\n", year, age, value);
    }
    return "stock.m = { at_age = '" + folder.write(name, text) + "' }\n";
  };
  const std::string base = "index.survey = { future = { log_sd = 0.1 } }\n" +
                           ages("a.csv", {{2011, 0.2}}),
                    fits = folder / "fits.h5";
  output_of({"condition", study.file("study.toml"), "--set", base, "-o", fits});
  const auto status = [&](const std::string& change) {
    return run_program({"run", study.file("study.toml"), "--set", base, "--set", change,
                        "--conditioned", fits, "-o", study.results(), "--force"})
        .status;
  };
  for (const std::string& change :
       Names{"stock.r0_scale = { by_year = { 2020 = 1, 2025 = 0.5 }, between = 'step' }",
             "stock.r0_scale = { by_year = { 2012 = 1, 2023 = 1, 2025 = 0.5 } }",
             "fleet.net.discard_rate = { by_year = { 2020 = 0, 2025 = 0.5 } }",
             "index.survey.catchability = { value = 1, trend = 0.02, from = 2020 }",
             ages("b.csv", {{2011, 0.2}, {2021, 0.3}})})
    EXPECT_EQ(status(change), 0) << change;
  for (const std::string& change :
       Names{"stock.r0_scale = { by_year = { 2019 = 1, 2025 = 0.5 } }",
             "index.survey.catchability = { value = 1, log_sd = 0.1, from = 2020 }",
             ages("c.csv", {{2011, 0.2}, {2020, 0.3}})})
    EXPECT_EQ(status(change), 2) << change;
}

TEST(Cases, ARickerStockReachesADepletionAboveOne) {
  const Case study("ricker-depletion-above-one");
  EXPECT_THAT(study.say("condition"),
              AllOf(ContainsRegex("r0 +6,759 "), ContainsRegex("depletion +1.050 ")));
}

TEST(Cases, AModelWithNoKeptDrawIsNamedAndTheOthersAreKept) {
  const Case study("one-rejected-om-stops-all");
  EXPECT_THAT(study.say("condition"),
              AllOf(HasSubstr("good: 1 of 1 replicate kept"), HasSubstr("no results for bad")));
  EXPECT_THAT(study.run("mp.c = { rule = 'constant_catch' }\nmetric.y = 'mean(catch)'"),
              ContainsRegex("1 +c +no "));
  EXPECT_GT(study.value("c", "y", "good"), 0);
  EXPECT_THAT(study.value("c", "y"), IsNan());
  output_of({"report", study.results(), "-o", study.folder() / "report.html"});
  EXPECT_THAT(contents(study.folder() / "report.html"), HasSubstr("no results for bad"));
  EXPECT_THAT(output_of({"table", study.results(), "--om", "good"}),
              AllOf(ContainsRegex("1 +c +yes "), Not(HasSubstr("bad"))));
}

TEST(Cases, AHeavilyFishedStockIsFitted) {
  const Projected run(
      load_study(Inputs::from_disk(Case("sra-rejects-heavily-fished").file("study.toml"))));
  EXPECT_THAT(run.derived_quantity("objective"), within(0.01, 10.44));
  EXPECT_THAT(run.derived_quantity("r0"), within(0.01, 5281));
  EXPECT_THAT(run("ssb", 2010), within(0.01, 732));
}

TEST(Cases, ASelectivityEstimatedBeyondLinfIsNoted) {
  EXPECT_THAT(Case("selectivity-beyond-linf").say("condition"),
              HasSubstr("fleet.trawl.selectivity is estimated to be full only beyond linf"));
}

TEST(Cases, TheProductionModelFindsASlowStock) {
  const Case study("production-fit-slow-stock");
  EXPECT_THAT(2 * study.step("sp", "estimated FMSY"), within(0.01, 0.0399));
  EXPECT_THAT(study.step("sp", "estimated biomass"), within(0.01, 2004));
  EXPECT_THAT(study.step("sp", "estimated MSY"), within(0.01, 0.0399 * 10'001 / 4));
  EXPECT_NEAR(study.step("sp", "TAC"), 100, 1e-6);
}

TEST(Cases, AProductionFitOnItsBoundHasFailed) {
  const Case study("production-fit-endless-stock");
  EXPECT_EQ(study.step("sp", "TAC"), study.step("sp", "last TAC"));
  EXPECT_THAT(study.say("advise"),
              AllOf(HasSubstr("the last TAC stands"), Not(HasSubstr("after largest"))));
}

TEST(Cases, DrawsThatCannotBeUsedAsTheyFellAreCounted) {
  const Case study("future-change-refused");
  EXPECT_THAT(
      study.run("replicates = 40\nstock.maturity = { a50 = { sample = [3, 3, 6] }, a95 = 5 }\n"
                "fleet.net.selectivity = { l50 = 30, l95 = { uniform = [25, 45] } }\n"
                "stock.steepness = { value = 0.7, trend = 0.1, from = 2020 }"),
      AllOf(ContainsRegex("stock.maturity.a50 is not below stock.maturity.a95.*: 1[0-9] of 40"),
            HasSubstr("fleet.net.selectivity.l50 is not below"),
            ContainsRegex("stock.steepness must be .* cut off there. Replicates: 40 of 40")));
}

TEST(Cases, WhatIsStatedButNotUsedIsNoted) {
  for (const auto& [change, note] : std::map<std::string, std::string>{
           {"fleet.trawl.discard_mortality = 0.5", "discard_mortality is not used"},
           {"fleet.trawl.catchability = 2", "catchability is not used"},
           {"fleet.trawl.share = 1\nprojection.allocation = 'f_ratio'", "share is not used"},
           {"conditioning.method = 'sra'\nstock.r0 = 500", "stock.r0 is not used"},
           {"stock.recruitment_multipliers = { 2090 = 0.1 }", "2090 is not used"},
           {"stock.m = { value = 0.2, autocorrelation = 0.5 }", "autocorrelation is not used"},
           {"index.survey.future.from = 2090", "future is not used"},
           {"implementation = { share = 2, from = 2090 }", "implementation is not used"},
           {"fleet.trawl.selectivity = { l5 = 40, lfs = 70 }", "still rising at linf"},
           {"mp.a = { rule = 'constant_catch', tonnes = 5, years = 2 }", "years is not used"},
           {"mp.a = { rule = 'index_target', reference_years = 30 }", "longer than the 20 years"},
           {"mp.a = { rule = 'formula', tac = 'mean(last_tac, y - 3:y - 1)' }",
            "given one number"}})
    EXPECT_THAT(join(small_study(change).notes), HasSubstr(note)) << change;
  EXPECT_THAT(small_study().notes, testing::IsEmpty());
}

TEST(Cases, NumbersOnTheCommandLineAreDecimal) {
  const Case study("infinite-metric");
  EXPECT_THAT(study.say("run", {"--replicates", "012", "--seed", "010"}),
              HasSubstr("12 replicates"));
  EXPECT_EQ(ResultsFile(study.results()).study().seed, 10U);
  EXPECT_EQ(
      run_program({"check", study.file("study.toml"), "--seed", "18446744073709551616"}).status, 2);
}

TEST(Cases, FactorsWithLikeNamesAreBothKept) {
  const Case study("future-change-refused");
  study.run("factor.'a b'.x = {}\nfactor.a_b.y = {}");
  EXPECT_THAT(h5::File(study.results(), h5::File::Mode::kRead).children("/"),
              testing::IsSupersetOf({"factor_a_b", "factor_a_b_"}));
}

TEST(Cases, ASeriesRefusesAYearOutsideIt) {
  const Trajectories series{2001, 2, 2, {1, 2, 3, 4}};
  EXPECT_EQ(series.at(1, 2001), 3);
  EXPECT_THROW(series.at(0, 2003), std::out_of_range);
  EXPECT_THROW(series.at(1, 2000), std::out_of_range);
}

TEST(Cases, AGridOfRulesRanksNoReferenceAmongItsCandidates) {
  EXPECT_THAT(
      Case("future-change-refused").run("mp.c.rule = { each = ['constant_catch', 'true_f'] }"),
      ContainsRegex("ref +c.rule=true_f"));
}

}  // namespace
}  // namespace shoal::test

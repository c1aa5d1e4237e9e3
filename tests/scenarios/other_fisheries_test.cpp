#include "host/advice/advice.hpp"
#include "host/performance/scores.hpp"
#include "host/results/reader.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

Advice::OfProcedure advice_of(const Study& study, const AdviceRequest& request = {}) {
  return advise(study, RealObservations(study, request), request).procedures.at(0);
}

Study bluefin(const std::string& mp, const std::string& settings = "") {
  return scenario("bluefin",
                  {1, {}, {"recruitment=shifted/biology=A/scale=low_low"}, {mp}, {settings}});
}

double reference_mean(const Results& results, const std::string& mp, const std::string& metric) {
  return results.performance("reference_mean", mp, metric).value;
}

TEST(Bluefin, AdviceGivesTheAdoptedTacs) {
  EXPECT_NEAR(advice_of(bluefin("B360")).step(0, "TAC"), 40'574, 0.5);
  EXPECT_EQ(advice_of(bluefin("B360")).step(1, "TAC"), 2726);
  EXPECT_THAT(
      output_of({"advise", source_path("scenarios/bluefin/study.toml"), "--mp", "B360", "--set",
                 "data.indices = 'indices-2026.csv'", "--last-tac", "east=40570", "--last-tac",
                 "west=2726"}),
      AllOf(HasSubstr("Advice for 2026"), testing::ContainsRegex("  TAC +48402.8 +2571.0")));
}

TEST(Bluefin, EveryStepOfBrMeetsItsExpectedValue) {
  const Table expected = table_in(source_path("tests/data/bluefin/expected_br_tac.csv"), "variant");
  const std::vector<int> rows = rows_where(expected, {{"multiplier_year", "last_data_year"}});
  EXPECT_EQ(rows.size(), 14U);
  for (const int row : rows) {
    const std::string area = lower(expected.text(row, expected.column("area")));
    const Advice::OfProcedure advice =
        advice_of(bluefin(expected.text(row, expected.column("variant")),
                          fmt::format("data.indices = 'indices-{}.csv'", expected.text(row, 0))),
                  {static_cast<int>(cell(expected, row, "tac_year")),
                   {fmt::format("{}={}", area, cell(expected, row, "previous_tac_t"))},
                   {},
                   {}});
    for (const auto& [step, column] :
         std::map<std::string, std::string>{{"combined index in base year", "j_2017"},
                                            {"recent combined index", "j_average"},
                                            {"multiplier", "multiplier"},
                                            {"rule's TAC", "raw_tac_t"},
                                            {"after damping", "damped_tac_t"},
                                            {"after largest changes", "capped_tac_t"},
                                            {"TAC", "after_minimum_change_t"}}) {
      EXPECT_THAT(advice.step(area == "east" ? 0 : 1, step),
                  within(5e-6, cell(expected, row, column)))
          << step << " in row " << row;
    }
  }
}

TEST(Bluefin, FoMeetsItsExpectedValuesUnderEachReading) {
  const Table expected = table_in(source_path("tests/data/bluefin/expected_fo_tac.csv"), "area");
  ASSERT_EQ(expected.rows(), 8);
  for (int row = 0; row < expected.rows(); ++row) {
    const int unit = expected.text(row, 1) == "East" ? 0 : 1;
    const std::string reading = fmt::format("mp.F260.oldest_age = {}\nmp.F260.f_step = {}\n",
                                            expected.text(row, 2) == "unbounded" ? 500 : 35,
                                            expected.text(row, 3) == "grid" ? 0.01 : 0);
    const Advice::OfProcedure advice = advice_of(bluefin("F260", reading));
    for (const auto& [step, column] :
         std::map<std::string, std::string>{{"small fish", "i_small"},
                                            {"F0.1", "f01"},
                                            {"biomass index", "b_index"},
                                            {"rule's TAC", "proposed_tac_t"},
                                            {"TAC", "tac_t"}}) {
      EXPECT_THAT(advice.step(unit, step), within(1e-5, cell(expected, row, column)))
          << step << " in row " << row;
    }
    EXPECT_THAT(
        advice_of(bluefin("F260", reading + "mp.F260.phase_in.damping = 0.5")).step(unit, "TAC"),
        within(1e-5, cell(expected, row, "tac_if_exponent_half_t")));
  }
}

TEST(Bluefin, AHigherTargetMeansLessCatch) {
  const Results results(scenario_results("bluefin"));
  EXPECT_EQ(results.mps().size(), 12U);
  for (const std::string rule : {"B2", "B3", "F2", "F3"}) {
    for (const std::string area : {"east", "west"}) {
      EXPECT_GT(reference_mean(results, rule + "60", "AvC30_" + area),
                reference_mean(results, rule + "70", "AvC30_" + area))
          << rule << area;
      EXPECT_LE(reference_mean(results, rule + "60", "PGK_" + area),
                reference_mean(results, rule + "70", "PGK_" + area))
          << rule << area;
    }
  }
}

TEST(Skipjack, TheHockeyStickMeetsItsExpectedValues) {
  const Folder folder;
  const Table expected = table_in(source_path("tests/data/skipjack/expected_hcr.csv"), "mp");
  ASSERT_EQ(expected.rows(), 21);
  for (int row = 0; row < expected.rows(); ++row) {
    const double depletion = 0.4 * std::pow(4, (cell(expected, row, "a_y") + 1.7) / 3.3);
    const std::string indices = folder.write(
        "new.csv",
        fmt::format("year,pl_cpue,psls_cpue\n2022,{},{}\n", depletion * 2, depletion / 2));
    const Study study = scenario(
        "skipjack",
        {1, {}, {"areas=one/steepness=h70/catchability=steady"}, {expected.text(row, 0)}, {}});
    EXPECT_THAT(advice_of(study, {{}, {}, {}, indices}).step(0, "TAC"),
                within(1e-5, 1000 * cell(expected, row, "tac_kt")))
        << row;
  }
}

TEST(Skipjack, MoreCatchOrOvercatchLowersTheChanceOfKobeGreen) {
  const Results results(scenario_results("skipjack"));
  EXPECT_GT(reference_mean(results, "MP2", "green_2030s"),
            reference_mean(results, "MP6", "green_2030s"));
  EXPECT_LT(reference_mean(results, "MP2", "catch"), reference_mean(results, "MP6", "catch"));
  double before = 1;
  for (const std::string test : {"", "+overcatch20", "+overcatch30", "+overcatch40"}) {
    const double green =
        results
            .performance("areas=two/steepness=h80/catchability=steady" + test, "MP4", "green_2030s")
            .value;
    EXPECT_LT(green, std::exchange(before, green)) << test;
  }
}

TEST(SnowCrab, TheAdoptedRuleMeetsItsExpectedTacs) {
  const Folder folder;
  const Table expected =
      table_in(source_path("tests/data/snow-crab/adopted_rule_checks.csv"), "fishery_year");
  ASSERT_EQ(expected.rows(), 5);
  for (int row = 0; row < expected.rows(); ++row) {
    const std::string survey = folder.write(
        "new.csv", fmt::format("year,commercial\n{},{}\n", cell(expected, row, "fishery_year") - 1,
                               cell(expected, row, "survey_biomass_t")));
    EXPECT_NEAR(advice_of(scenario("snow-crab", {1, {}, {}, {"adopted"}, {}}), {{}, {}, {}, survey})
                    .step(0, "TAC"),
                cell(expected, row, "rule_tac_t"), 0.1);
  }
}

TEST(SnowCrab, ARuleCompliesWhenNoYearsRiskPassesFivePercent) {
  const Results results(scenario_results("snow-crab"));
  EXPECT_EQ(results.mps().size(), 15U);
  for (const std::string& mp : results.mps()) {
    const Trajectories residual = results.projection("ssb", "base", mp);
    std::vector<double> risks(35);
    for (std::size_t i = 0; i < residual.values.size(); ++i)
      risks[i % 35] += residual.values[i] < 10'000 ? 1.0 / 5000 : 0;
    const auto years_at_risk =
        std::count_if(risks.begin(), risks.end(), [](double risk) { return risk > 0.0501; });
    EXPECT_NEAR(reference_mean(results, mp, "worst_risk"),
                *std::max_element(risks.begin(), risks.end()), 3e-4)
        << mp;
    EXPECT_EQ(reference_mean(results, mp, "years_at_risk"), years_at_risk) << mp;
    EXPECT_EQ(results.is_satisfactory(mp), years_at_risk == 0) << mp;
  }
}

TEST(Yelloweye, AHigherTargetMeansLessCatchAndALongerAverageSteadierTacs) {
  const Results results(scenario_results("yelloweye-outside"));
  for (const std::string area : {"north", "south", "coast"}) {
    EXPECT_GT(reference_mean(results, "HBLL3_low", "catch_" + area),
              reference_mean(results, "HBLL3", "catch_" + area));
    EXPECT_GT(reference_mean(results, "HBLL3", "catch_" + area),
              reference_mean(results, "HBLL3_high", "catch_" + area));
    EXPECT_LT(reference_mean(results, "HBLL3", "B_BMSY_" + area),
              reference_mean(results, "HBLL3_high", "B_BMSY_" + area));
    EXPECT_GT(reference_mean(results, "HBLL3", "AAV_" + area),
              reference_mean(results, "HBLL7", "AAV_" + area));
  }
}

TEST(Yelloweye, TheSouthAveragesItsLatestTwoSurveys) {
  const Study study = scenario("yelloweye-outside", {1, {}, {"base"}, {"HBLL3"}, {}});
  EXPECT_THAT(advice_of(study).step(1, "TAC"), within(1e-4, 0.036 * 903 * (5.8896 + 3.3907) / 2));
}

TEST(Yelloweye, TheRulesConversionIsTheMeanOverTheOperatingModels) {
  const ResultsFile results(scenario_results("yelloweye-outside"));
  Engine engine({"cpu", 2});
  const Scores scores(results, {}, source_path("scenarios/yelloweye-outside/conversion.toml"),
                      engine);
  const Summary summary = scores.summarise_few({0}, scores.reference());
  const auto value = [&](const std::string& metric) {
    return summary.mean[find_metric(scores.study(), metric)].value;
  };
  Node entry = results.study().procedures.entry(0);
  for (const auto& [index, area] : std::map<std::string, std::string>{
           {"hbll_north", "north"}, {"hbll_qcs", "north"}, {"hbll_south", "south"}}) {
    EXPECT_THAT(entry.reach({area, "indices", index, "biomass_per_unit"}).number,
                within(0.005, value("weight_" + area) / value("q_" + index)));
  }
}

TEST(Saithe, RiskPassesFivePercentWhereEqSimsDoes) {
  const Projected run(scenario(
      "saithe", {{},
                 {},
                 {},
                 {"constant_f[f_msy=0.35]", "constant_f[f_msy=0.4]", "advice_rule[f_msy=0.4]"},
                 {}}));
  std::vector<double> risks(3);
  for (int i = 0; i < 3000; ++i) risks[i % 3] += run.metric(0, i % 3, i / 3) / 1000;
  EXPECT_LT(risks[0], 0.05);
  EXPECT_GT(risks[1], 0.05);
  EXPECT_LT(risks[2], 0.05);
}

TEST(Skipjack, TheIotcRunKeepsItsOwnSsb) {
  const Projected run(scenario("skipjack", {1, {}, {"base"}, {"MP4"}, {}}, "iotc-run.toml"));
  EXPECT_THAT(run("ssb", 2019), within(1e-3, 1069390));
  EXPECT_THAT(run("ssb0", 2020), within(1e-3, 2190810));
}

TEST(Backends, GiveTheSameBitsOnEveryScenario) {
  expect_identical_backends(scenario("rex-sole", {19, {}, {"no_cpue", "rising_m"}, {}, {}}));
  expect_identical_backends(
      scenario("yelloweye-outside", {5, {}, {"base"}, {"HBLL3", "idxSmuv"}, {}}));
  expect_identical_backends(
      scenario("bluefin",
               {5, {}, {"recruitment=reverting/biology=B/scale=high_high"}, {"B360", "F260"}, {}}));
  expect_identical_backends(
      scenario("skipjack", {5,
                            {},
                            {"areas=two/steepness=h70/catchability=rising+overcatch40"},
                            {"MP9", "Res1602"},
                            {}}));
  expect_identical_backends(scenario("snow-crab", {37, {}, {}, {}, {}}));
}

}  // namespace
}  // namespace shoal::test

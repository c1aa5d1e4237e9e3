#include "host/advice/advice.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

// The small study's last five catches are 110, 120, 130, 100 and 100 in 2016, so their mean is 112,
// and the last is 100.
constexpr double kRecentCatch = 112, kLastCatch = 100;

std::string survey(const std::map<int, double>& values) {
  std::string text = "year,index,value,log_sd\n";
  for (const auto& [year, value] : values) text += fmt::format("{},survey,{},0.1\n", year, value);
  return text;
}

double first_tac(const std::string& entry,
                 const std::map<int, double>& values =
                     {{2012, 10}, {2014, 10}, {2016, 10}, {2018, 12}, {2020, 15}},
                 const std::string& more = "") {
  return Projected(small_study(more + "\nmp.rule = { " + entry + " }",
                               {{"indices.csv", survey(values)}}))("tac", 2021);
}

TEST(Rules, FollowTheirEquations) {
  const double slope = std::log(15.0 / 10) / 4, recent = 37.0 / 3, reference = 57.0 / 5;
  const std::vector<std::pair<std::string, double>> cases{
      {R"(rule = "constant_catch", scale = 0.5)", 0.5 * kRecentCatch},
      {R"(rule = "constant_catch", years = 100)", 115},
      {R"(rule = "constant_catch", tonnes = 7)", 7},
      {R"(rule = "index_ratio")", kLastCatch * 13.5 / 10},
      {R"(rule = "catch_slope", years = 6, lambda = 0.5)", kLastCatch * (1 + 0.5 * slope)},
      {R"(rule = "catch_slope", years = 6, lambda = 9)", kLastCatch * 1.2},
      {R"(rule = "index_slope", lambda = 0.4, start = 0.8)",
       0.8 * kRecentCatch * (1 + 0.4 * slope)},
      {R"(rule = "index_change")", kLastCatch * 1.25},
      {R"(rule = "index_change", delta_max = 0.1, smoothing = 0.5)", kLastCatch * 1.05},
      {R"(rule = "iterative_target")", kLastCatch * recent / reference},
      {R"(rule = "mortality_target")",
       kLastCatch * recent / reference},  // a window of 5 years and at most 10%
      {R"(rule = "mortality_target", m = 0.08)", kLastCatch * 11.75 / reference},
      {R"(rule = "mortality_target", m = 8)", kLastCatch * 1.2},
      {R"(rule = "index_target", x = 1.2, w = 0.3)",
       1.2 * kRecentCatch * (0.3 + 0.7 * (recent / reference - 0.2) / 0.8)},
      {R"(rule = "index_target", lambda = 2, delta = 3)",
       0.5 * kRecentCatch * std::pow(recent / reference / 2, 2)},
      {R"(rule = "exploitation_rate", years = 3, scale = 2, knots = [[100, 0], [200, 0.1]], indices = { survey = { biomass_per_unit = 10 } })",
       135 * 2 * 0.035},
      {R"(rule = "exploitation_rate", knots = [[15, 0.1], [15, 0.5]])", 1.5},
      {R"(rule = "exploitation_rate", knots = [[1, 0.1]], trend_index = "survey", rising_knots = [[1, 0.2]])",
       3},
  };
  for (const auto& [entry, expected] : cases)
    EXPECT_THAT(first_tac(entry), within(2e-6, expected)) << entry;
  EXPECT_THAT(first_tac(R"(rule = "index_change")", {{2018, 10}, {2020, 4}}),
              within(1e-6, 0.2 * kRecentCatch));
}

TEST(Rules, ApplyTheirLimitsInOrder) {
  const auto limited = [](double tonnes, const std::string& limits) {
    return first_tac(fmt::format("rule = \"constant_catch\", tonnes = {}, {}", tonnes, limits));
  };
  EXPECT_THAT(limited(400, "damping = 0.5"), within(1e-6, 200));
  EXPECT_THAT(limited(400, "damping = 0.5, smoothing = 0.25"), within(1e-6, 125));
  EXPECT_THAT(limited(400, "damping = 0.5, smoothing = 0.25, min_change = 30"), within(1e-6, 100));
  EXPECT_THAT(limited(400, "min_change = 30, max_increase = 0.1"), within(1e-6, 110));
  EXPECT_THAT(limited(104, "min_increase = 0.05"), within(1e-6, 100));
  EXPECT_THAT(limited(96, "min_increase = 0.05"), within(1e-6, 96));
  EXPECT_THAT(limited(0, "max_decrease = 0.5, floor = 70"), within(1e-6, 70));
  EXPECT_THAT(limited(0, "max_decrease = 0.1, ceiling = 60"), within(1e-6, 60));
  const Projected phased(small_study(
      R"(mp.a = { rule = "constant_catch", tonnes = 0, interval = 2, max_decrease = 0.5, phase_in = { years = 4, max_decrease = 0.1 } })"));
  for (const auto& [year, tac] :
       std::map<int, double>{{2021, 90}, {2022, 90}, {2023, 81}, {2025, 40.5}})
    EXPECT_THAT(phased("tac", year), within(1e-6, tac));
}

TEST(Rules, SeeOnlyTheDataThatTheirLagAllows) {
  const std::string rule = R"(rule = "exploitation_rate", knots = [[0, 1]])";
  EXPECT_EQ(first_tac(rule, {{2018, 8}, {2019, 9}, {2020, 10}}, "projection.data_lag = 3"), 8);
  const Projected at_once(
      small_study("projection.data_lag = 0\nmp.a = { " + rule + ", scale = 0.01 }"));
  EXPECT_THAT(at_once("tac", 2025), within(1e-6, 0.01 * at_once("index.survey", 2025)));
}

TEST(Rules, TheProductionModelRecoversAStockThatFollowsIt) {
  for (const bool fox : {false, true}) {
    const double r = 0.3, k = 1800;
    std::map<int, double> values;
    double biomass = k;
    for (int year = 2001; year <= 2020; ++year) {
      values[year] = 0.01 * biomass * (1 + 0.002 * (year % 3 - 1));
      biomass +=
          r * biomass * (fox ? -std::log(biomass / k) : 1 - biomass / k) - (100 + 10 * (year % 4));
    }
    const Study study =
        small_study(fmt::format(R"(mp.a = {{ rule = "surplus_production", shape = "{}" }})",
                                fox ? "fox" : "schaefer"),
                    {{"indices.csv", survey(values)}});
    const Advice::OfProcedure advice = advise(study, RealObservations(study, {}), {}).procedures[0];
    const double f_msy = fox ? r : r / 2;
    EXPECT_THAT(advice.step(0, "estimated FMSY"), within(0.03, f_msy));
    EXPECT_THAT(advice.step(0, "estimated biomass"), within(0.03, biomass));
    EXPECT_THAT(advice.step(0, "rule's TAC"), within(0.02, -std::expm1(-f_msy) * biomass));
    EXPECT_THAT(advice.step(0, "TAC"), within(1e-6, 1.2 * kRecentCatch));
  }
}

TEST(Rules, AFailedFitKeepsTheLastTacAndIsCounted) {
  const Projected run(small_study(R"(mp.a = { rule = "surplus_production", interval = 50 })",
                                  {{"indices.csv", survey({{2019, 5}, {2020, 6}})}}));
  EXPECT_THAT(run("tac", 2021), within(1e-6, kRecentCatch));
  EXPECT_EQ(run.events(kernel::kFitFailed), 1);
  EXPECT_EQ(run.events(kernel::kKeptLastTac), 1);
}

TEST(Rules, WrittenAsFormulasMatchTheBuiltInOnes) {
  const Projected run(scenario(
      "rex-sole", {19, {}, {"ceq200"}, {"target", "target_formula", "slope", "slope_formula"}, {}},
      "formulas.toml"));
  for (const int procedure : {0, 2}) {
    for (int r = 0; r < 19; ++r) {
      for (int year = 2020; year < 2070; ++year)
        ASSERT_THAT(run("tac", year, procedure + 1, r),
                    within(2e-4, run("tac", year, procedure, r)))
            << procedure << " " << year;
    }
  }
  EXPECT_GT(sd_of(run.across_replicates("tac", 2050, 3)), 1);
}

}  // namespace
}  // namespace shoal::test

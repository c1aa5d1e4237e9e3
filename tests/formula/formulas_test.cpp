
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

// The catches of 2017 to 2020 are 110, 120, 130 and 100. The survey is seen in every year but 2019.
double value_of(const std::string& formula, const std::string& more = "") {
  return Projected(small_study(more + "\nmetric.x = '" + formula + "'",
                               {{"indices.csv", "year,survey\n2017,2\n2018,4\n2020,16\n"}}))
      .metric(0);
}

TEST(Formulas, ComputeWhatTheManualSays) {
  const std::vector<std::pair<std::string, double>> cases{
      {"1 + 2 * 3 - 8 / 4 / 2", 6},
      {"-2 ^ 2 + 2 ^ -1", -3.5},
      {"2 ^ 3 ^ 2", 512},
      {"abs(-3) + sqrt(16) + exp(log(5))", 12},
      {"1 < 2 and not 3 <= 2 or 0", 1},
      {"(1 == 2) + (1 != 2) + (2 >= 2) + (2 > 2)", 2},
      {"if(0, 5, 7) + clamp(9, 1, 4) + min(1, 2) + max(1, 2)", 14},
      {"floor(2.7) + floor(-0.2) + floor(9000001)", 9000002},
      {"round(2.5) + round(3.5) + round(-1.2)", 5},
      {"round(1234, -2) + round(0.126, 2)", 1200.13},
      {"7 % 3 + -1 %% 3 + mod(2031, 3) + 5.5 % 2", 4.5},
      {"qnorm(0.975) + qnorm(0.5)", 1.959964},
      {"median(catch, 2017:2020) + median(survey, 2016:2020)", 119},
      {"sd(catch, 2017:2019)", 10},
      {"catch[2019]", 130},
      {"(catch / lag(catch, 2))[2019]", 130.0 / 110},
      {"diff(catch)[first - 1]", -30},
      {"year[last] - year[start]", 39},
      {"mean(catch, 2017:2020)", 115},
      {"sum(abs(diff(catch)), 2018:2020)", 50},
      {"min(catch, 2017:2019) + max(catch, 2017:2019)", 240},
      {"mean(survey, 2016:2020)", 22.0 / 3},
      {"geomean(index.survey, 2017:2018)", std::sqrt(8)},
      {"slope(log(survey), 2016:2020)", std::log(2)},
      {"count(survey, 2001:2020) + sum(seen(survey), 2019:2020)", 4},
      {"latest(survey, 2001:2019) + latest(survey, 2001:2020, 2)", 6},
      {"mean(survey > 3, 2016:2020)", 2.0 / 3},
      {"mean(catch > mean(catch, 2017:2020), 2017:2020)", 0.5},
      {"sum(1)", 20},
      {"mean(if(catch > 115, year, missing), 2017:2020)", 2018.5},
      {"sum(decision)", 20},
      {"0 / 0", 0},
      {"1.0000005 > 1", 0},
      {"1.0000005 == 1", 1},
      {"1.00001 > 1", 1},
      {"mean(catch > mean(catch, 2016:2020))", 0},
  };
  for (const auto& [formula, expected] : cases)
    EXPECT_THAT(value_of(formula), within(2e-6, expected)) << formula;
  for (const char* formula :
       {"1 / 0", "survey[2019]", "survey[2019] > 1", "mean(survey, 2001:2010)",
        "sum(survey, 2001:2010)", "slope(survey, 2019:2020)"}) {
    EXPECT_TRUE(std::isnan(value_of(formula))) << formula;
  }
  EXPECT_EQ(
      value_of("max(excess, 2017:2020) + base + mean(excess * excess - diff(excess), 2018:2019)",
               "define.base = \"catch[2017]\"\ndefine.excess = \"catch - base\""),
      370);
}

TEST(Formulas, ErrorsPointAtTheColumn) {
  EXPECT_THAT(refusal([] { value_of("mean(ssb > 0.4 * ssb_mys, 2030:2035)"); }),
              HasSubstr("metric.x, column 18: nothing is named 'ssb_mys' here. Did you mean "
                        "'ssb_msy'?\n    mean(ssb > 0.4 * ssb_mys, 2030:2035)\n" +
                        std::string(21, ' ') + "^"));
  const std::vector<std::pair<std::string, std::string>> cases{
      {"maen(ssb)", "Did you mean 'mean'?"},
      {"mean(ssb", "column 9: ')' is missing"},
      {"1 +", "ends where a value should follow"},
      {"1 2", "column 3: an operator is missing"},
      {"1 = 2", "Compare with =="},
      {"1 < 2 < 3", "cannot be chained"},
      {"ssb", "has a value for each year"},
      {"mean(ssb, 2030:2025)", "runs backward"},
      {"mean(diff(ssb), 2001:2005)", "read before 2001"},
      {"ssb[2030.5]", "a whole year"},
      {"if(1, 2)", "wrong number of arguments"},
      {"mean(ssb, 2030)", "a range of years should stand here"},
      {std::string(200, '(') + "1" + std::string(200, ')'), "nested more than 100 deep"},
      {join(Names(500, "1"), "+"), "nested more than 100 deep"},
      {std::string(5000, '1'), "longer than the limit"},
  };
  for (const auto& [formula, message] : cases)
    EXPECT_THAT(refusal([&formula = formula] { value_of(formula); }), HasSubstr(message))
        << formula;
  std::string doubling = "define.d0 = \"ssb\"\n";
  for (int i = 1; i < 60; ++i) doubling += fmt::format("define.d{0} = \"d{1} + d{1}\"\n", i, i - 1);
  EXPECT_THAT(refusal([&] { value_of("mean(d59)", doubling); }), HasSubstr("more than 5000 steps"));
}

std::string formula_rule(const std::string& tac, const std::string& keys = "") {
  return "projection.data_lag = 2\nmp.a = { rule = \"formula\", tac = \"" + tac + "\"" + keys +
         " }";
}

TEST(Formulas, ARuleCannotReadTheTrueStockOrTheFuture) {
  for (const char* tac : {"0.1 * ssb[y - 2]", "mean(biomass, y - 5:y - 2)", "f_msy[2010]",
                          "fitted.survey[2010]", "fleet_catch.trawl[y - 2]"}) {
    EXPECT_THAT(refusal_of(formula_rule(tac)),
                HasSubstr("is the true stock, which a rule cannot see"))
        << tac;
  }
  for (const char* tac : {"survey[y - 1]", "mean(index, y - 3:y)", "catch[y - 1]", "tac[y]",
                          "survey[2020]", "mean(catch, 2001:last)"}) {
    EXPECT_THAT(refusal_of(formula_rule(tac)), HasSubstr("is read later than the rule can know it"))
        << tac;
  }
  EXPECT_THAT(refusal_of(formula_rule("level[y]", ", let.level = \"lag(survey)\"")),
              HasSubstr("later than the rule can know"));
  EXPECT_THAT(refusal_of(formula_rule("gain", ", gain = 1, gian = 2")),
              HasSubstr("unknown key 'gian'"));
}

TEST(Formulas, ARuleHasParametersWindowsAndLimits) {
  const Projected run(small_study(
      formula_rule("share * mean(catch, y - n - 1:y - 2) + (y - 2021) + 0 * sum(tac, 2020:y - 1)",
                   ", share = 0.5, n = { each = [1, 2] }, ceiling = 64")));
  EXPECT_EQ(run("tac", 2021, 0), 64);
  EXPECT_EQ(run("tac", 2021, 1), 62.5);
  EXPECT_EQ(run("tac", 2022, 0), 51);
  EXPECT_EQ(run("tac", 2023, 1), 0.25 * (100 + 62.5) + 2);
  const Projected undefined(small_study(formula_rule("0 / 0")));
  EXPECT_EQ(undefined("tac", 2030), 100);
  EXPECT_EQ(undefined.events(kernel::kKeptLastTac), 20);
}

TEST(Formulas, TheShippedSetsCompileAndTheirQuadrantsSumToOne) {
  const Projected run(small_study(R"(metric_sets = ["iotc", "dfo", "iccat", "ices"]
                                     mp.a = { rule = "index_target", x = 1.5 })"));
  EXPECT_EQ(run.study().metrics.metrics.size(), 36U);
  EXPECT_NEAR(run.metric(0) + run.metric(1) + run.metric(2) + run.metric(3), 1, 1e-6);
  EXPECT_NEAR(run.metric(4) + run.metric(5) + run.metric(6), 1, 1e-6);
}

}  // namespace
}  // namespace shoal::test

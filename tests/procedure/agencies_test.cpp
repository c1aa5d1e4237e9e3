// The agencies' rules against cases worked by hand, and the parts of a plan: conditions, memory,
// lags, banking and borrowing.
#include <fmt/core.h>

#include "tests/support/projected.hpp"

namespace shoal::test {

namespace {

constexpr const char* kExact = "assessment = { model = 'shortcut', log_sd = 0 }";

Projected calm(const std::string& changes) {
  return Projected(
      small_study("stock.sigma_r = 0\nreplicates = 1\nreference.spr = 0.4\n" + changes));
}

// The study, with its SSB at the first decision just so deep.
Projected at_depletion(double depletion, const std::string& keys, const std::string& more = "") {
  const double ssb = calm("")("ssb", 2021), ssb0 = calm("")("ssb0", 2021);
  return calm(
      fmt::format("mp.a = {{ {}, assessment = {{ model = 'shortcut', log_sd = 0, "
                  "biomass_points.bias = {} }} }}\n"
                  "mp.ofl = {{ rule = 'formula', {}, tac = 'catch_at_f(estimated_f_spr)' }}\n{}",
                  keys, ssb / ssb0 / depletion, kExact, more));
}

TEST(WestCoast, TheBufferAndTheRampsScaleTheCatch) {
  const auto share = [](double depletion, const std::string& keys) {
    const Projected run = at_depletion(depletion, "rule = 'west_coast'" + keys);
    return run("tac", 2021, 0) / run("tac", 2021, 1);
  };
  // qnorm(0.45) is -0.125661, and qnorm(0.4) is -0.253347.
  EXPECT_NEAR(share(0.5, ""), 0.939102, 2e-5);
  EXPECT_NEAR(share(0.5, ", p_star = 0.4, sigma = 1"), 0.776198, 2e-5);
  EXPECT_NEAR(share(0.41, ", p_star = 0.5"), 1, 2e-5);
  EXPECT_NEAR(share(0.25, ", p_star = 0.5"), 0.8, 2e-5);                        // 40/25 x 15/30
  EXPECT_NEAR(share(0.2, ""), 0.939102 * 2 / 3, 2e-5);                          // 40/20 x 10/30
  EXPECT_NEAR(share(0.1, ", p_star = 0.5, ramp = [0.05, 0.25]"), 0.625, 2e-5);  // 25/10 x 5/20
  EXPECT_EQ(share(0.09, ""), 0);
}

// The Pacific Council's table for a category 1 stock, from two years after its assessment.
TEST(WestCoast, SigmaGrowsWithTheAssessmentsAge) {
  const Projected run =
      calm(fmt::format("projection.data_lag = 3\nprojection.interval = 4\nmp.a = {{ rule = "
                       "'west_coast', ramp = [0, 0], {}, bank = '1 - buffer' }}",
                       kExact));
  for (int year = 2021; const double buffer : {0.935, 0.930, 0.926, 0.922, 0.935}) {
    const double carried_in = year == 2021 ? 0 : run("banked", year - 1);
    EXPECT_NEAR((run("available_tac", year) - carried_in) / run("tac", year), buffer, 5e-4) << year;
    ++year;
  }
}

TEST(Tier3, FFallsInALineFromTheTargetToAlphaOfIt) {
  const double ssb = calm("")("ssb", 2021);
  for (const auto& [status, share] :
       {std::pair(1.2, 1.0), {0.525, 0.5}, {0.24, 0.2}, {0.04, 0.0}}) {
    const Projected run =
        calm(fmt::format("mp.a = {{ rule = 'tier3', {}, b_target = {} }}", kExact, ssb / status));
    EXPECT_NEAR(run("f", 2021) / run("f_spr", 2021), share, 1e-4) << status;
  }
  const Projected run = calm(fmt::format("mp.a = {{ rule = 'tier3', {} }}", kExact));
  double recruits = 0;
  for (int year = 2001; year <= 2020; ++year) recruits += run("recruits", year) / 20;
  EXPECT_THAT(run("estimated_ssb100", 2021),
              within(1e-5, recruits * run("ssb0", 2021) / run.derived_quantity("r0")));
}

TEST(IcesAdvice, EachFormGivesItsShareOfTheTargetF) {
  const double ssb = calm("")("ssb", 2021);
  const auto share = [&](const char* form, double of_trigger, double of_blim) {
    return calm(fmt::format("mp.a = {{ rule = 'ices_advice', {}, f_msy = 0.3, b_trigger = {}, blim "
                            "= {}, below_blim = '{}' }}",
                            kExact, ssb / of_trigger, ssb / of_blim, form))("f", 2021) /
           0.3;
  };
  for (const char* form : {"ramp", "flat", "floor", "recover"}) {
    EXPECT_NEAR(share(form, 1.5, 2), 1, 1e-4) << form;
    EXPECT_NEAR(share(form, 0.8, 1.1), 0.8, 1e-4) << form;
  }
  for (const auto& [form, high, low] : {std::tuple("ramp", 0.5, 0.1),
                                        {"flat", 0.25, 0.25},
                                        {"floor", 0.5, 0.25},
                                        {"recover", 0.0, 0.0}}) {
    EXPECT_NEAR(share(form, 0.5, 0.7), high, 1e-4) << form;
    EXPECT_NEAR(share(form, 0.1, 0.2), low, 1e-4) << form;
  }
  const Projected run = calm(fmt::format(
      "mp.a = {{ rule = 'ices_advice', {}, f_msy = 0.3, blim = {}, below_blim = 'recover' }}",
      kExact, 1.02 * ssb));
  EXPECT_THAT(run("ssb", 2022), within(1e-4, 1.02 * ssb));
  EXPECT_GT(run("tac", 2021), 0);
}

std::vector<double> tacs(const std::string& keys, const std::string& series = "tac",
                         const std::string& more = "") {
  const Projected run = calm(
      fmt::format("projection.last_tac = 100\nmp.a = {{ rule = 'formula', {} }}\n{}", keys, more));
  std::vector<double> values;
  for (int year = 2021; year <= 2024; ++year)
    values.push_back(std::round(100 * run(series, year)) / 100);
  return values;
}
using Tacs = std::vector<double>;

TEST(Plans, AConstraintHoldsOnlyWhileItsConditionDoes) {
  const std::string swings = "tac = 'if(y % 2, 10, 400)', max_decrease = 0.5, max_increase = 1, ";
  EXPECT_EQ(tacs(swings + "only_while = 'y != 2023'"), (Tacs{50, 100, 10, 20}));
  EXPECT_EQ(tacs(swings + "only_while.max_increase = 'y > 2022'"), (Tacs{50, 400, 200, 400}));
  EXPECT_EQ(tacs(swings + "floor = 70, only_while.floor = 'y < 2022'"), (Tacs{70, 140, 70, 140}));
  EXPECT_EQ(tacs("tac = '10', floor = 70, only_while.floor = 'y < 2023'"), (Tacs{70, 70, 10, 10}));
  EXPECT_EQ(tacs(swings + "only_while = 'missing'"), (Tacs{50, 100, 50, 100}));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'index_target', only_while = 'y > 1' }"),
              HasSubstr("there are none"));
}

TEST(Plans, TransfersArePaidBackAndADebtWaitsForATac) {
  const std::string turns = "tac = '100', bank = '0.1 * (y % 2)', borrow = '0.1 * (1 - y % 2)'";
  EXPECT_EQ(tacs(turns), (Tacs{100, 100, 100, 100}));
  EXPECT_EQ(tacs(turns, "available_tac"), (Tacs{90, 120, 80, 120}));
  EXPECT_EQ(tacs(turns, "catch"), (Tacs{90, 120, 80, 120}));
  const std::string closure = "tac = 'if(y == 2022, 5, 100)', borrow = '0.2 * (y == 2021)'";
  EXPECT_EQ(tacs(closure, "available_tac"), (Tacs{120, 0, 85, 100}));
  EXPECT_EQ(tacs(closure, "banked"), (Tacs{-20, -15, 0, 0}));
  EXPECT_EQ(tacs("tac = '100', bank = 0.1, interval = 3", "available_tac",
                 "projection.committed_tac = { 2021 = 7 }"),
            (Tacs{7, 90, 100, 100}));
}

TEST(Plans, AForecastTakesTheAvailableTac) {
  const Projected run =
      calm(fmt::format("projection.data_lag = 2\nmp.a = {{ rule = 'formula', {}, tac = "
                       "'catch_at_f(0.2)', bank = '0.5 * (y % 2)' }}",
                       kExact));
  for (int year = 2022; year <= 2030; ++year)
    EXPECT_THAT(run("forecast_ssb", year), within(1e-4, run("ssb", year)));
}

TEST(Memory, ALetReadsItsOwnPastFromItsFirstValue) {
  EXPECT_EQ(tacs("let.n = { value = '2 * lag(n) + 1', first = 3 }, tac = 'n'"),
            (Tacs{7, 15, 31, 63}));
  EXPECT_EQ(tacs("let.n = { value = 'lag(n) + lag(n, 2)', first = 1 }, tac = 'n'"),
            (Tacs{2, 3, 5, 8}));
  EXPECT_EQ(tacs("let.n = { value = 'lag(n) + 1', first = 0 }, tac = 'n', interval = 2"),
            (Tacs{1, 1, 2, 2}));
  EXPECT_EQ(
      tacs("let.n = { value = 'y - 2020', first = 9 }, tac = 'n[y - 1] + sum(n, y - 2:y - 1)'"),
      (Tacs{27, 11, 5, 8}));
  EXPECT_EQ(tacs("let.a = 'lag(b) + 1', let.b = { value = 'new_tac * 2', first = 0 }, tac = 'a', "
                 "ceiling = 6"),
            (Tacs{1, 3, 6, 6}));
  EXPECT_EQ(tacs("let.n = { value = 'if(y == 2022, missing, lag(n) + 1)', first = 0 }, tac = 'n'"),
            (Tacs{1, 1, 2, 3}));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', let.n = 'lag(n) + 1', tac = 'n' }"),
              HasSubstr("give it a first one"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', tac = 'new_tac' }"), HasSubstr("not yet set"));
}

TEST(Memory, EachAreaAndEachProcedureHasItsOwn) {
  std::string catches = "year,trawl,line\n";
  for (int year = 2001; year <= 2020; ++year) catches += fmt::format("{},50,50\n", year);
  const Projected run(
      small_study("area = { north = {}, south = {} }\nstock.areas = { north = 0.5, south = 0.5 "
                  "}\nfleet.trawl.area = 'north'\n"
                  "fleet.line = { area = 'south', selectivity = 'trawl' }\n"
                  "mp.a = { rule = 'formula', let.n = { value = 'lag(n) + step', first = 0 }, tac "
                  "= 'n', step = { each = [1, 2] }, south.step = 10 }",
                  {{"catch.csv", catches}}));
  EXPECT_EQ(run("tac.north", 2023, 0), 3);
  EXPECT_EQ(run("tac.north", 2023, 1), 6);
  EXPECT_EQ(run("tac.south", 2023, 1), 30);
}

TEST(Definitions, ARuleReadsThoseThatDoNotRestOnTheTrueStock) {
  EXPECT_EQ(
      tacs(
          "tac = 'usual + y - start_of_plan'", "tac",
          "define = { half = 0.5, usual = 'half * mean(catch, 2017:2020)', start_of_plan = 2021 }"),
      (Tacs{57.5, 58.5, 59.5, 60.5}));
  EXPECT_EQ(
      tacs("x = 3, tac = 'x + (latest(survey) > 99)'", "tac", "define = { x = 50, survey = 0 }"),
      (Tacs{4, 4, 4, 4}));
  EXPECT_THAT(refusal_of("define.b = '0.2 * ssb0[2020]'\nmp.a = { rule = 'formula', tac = 'b' }"),
              HasSubstr("is the true stock"));
}

TEST(Lags, AProcedureAndAnIndexEachHaveTheirOwn) {
  const Projected run(
      small_study("index.fresh = { q = 1, data_lag = 0, future = { from = 2010, log_sd = 0.3 } }\n"
                  "mp.a = { rule = 'formula', data_lag = 3, tac = 'latest(survey) / 100' }\nmp.b = "
                  "{ rule = 'formula', data_lag = 3, tac = 'latest(fresh) / 100' }\n"
                  "mp.c = { rule = 'index_ratio', index = 'fresh', recent = 1, earlier = 1 }\nmp.d "
                  "= { like = 'c', index = 'survey', data_lag = 2 }"));
  EXPECT_THAT(run("tac", 2030, 0), within(1e-6, run("index.survey", 2027, 0) / 100));
  EXPECT_THAT(run("tac", 2030, 1), within(1e-6, run("index.fresh", 2030, 1) / 100));
  EXPECT_THAT(run("tac", 2030, 2),
              within(1e-5, run("catch", 2029, 2) * run("index.fresh", 2030, 2) /
                               run("index.fresh", 2029, 2)));
  EXPECT_THAT(run("tac", 2030, 3),
              within(1e-5, run("catch", 2028, 3) * run("index.survey", 2028, 3) /
                               run("index.survey", 2027, 3)));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', data_lag = 2, tac = 'survey[y - 1]' }"),
              HasSubstr("up to y - 2"));
  EXPECT_THAT(refusal_of("index.survey.time = 0.5\nmp.a = { rule = 'index_target', data_lag = 0 }"),
              HasSubstr("cannot be 0"));
}

TEST(Plans, NamesThatTheReleaseTookAsParametersStillAre) {
  EXPECT_EQ(tacs("bank = 2, data_lag = 3, forecast = 4, only_while = 5, tac = 'bank + data_lag + "
                 "forecast + only_while'",
                 "catch"),
            (Tacs{14, 14, 14, 14}));
}

}  // namespace

}  // namespace shoal::test

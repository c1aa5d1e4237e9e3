// The shortcut's errors, and the assumptions of its forecast.
#include <fmt/core.h>

#include "tests/support/projected.hpp"

namespace shoal::test {

namespace {

constexpr const char* kCalm = "stock.sigma_r = 0\nreplicates = 1\nreference.spr = 0.4\n";

std::string shortcut(const std::string& keys, const std::string& errors = "",
                     const std::string& name = "a") {
  return fmt::format(
      "mp.{} = {{ rule = 'formula', assessment = {{ model = 'shortcut', log_sd = 0{} }}, {} }}\n",
      name, errors, keys);
}

Projected without_noise(const std::string& changes) {
  return Projected(small_study(kCalm + changes));
}

TEST(Forecast, TheTacAllowsForTheCatchBetween) {
  const auto run = [](int tonnes, const std::string& forecast) {
    return without_noise(
        fmt::format("projection.data_lag = 2\nprojection.committed_tac = {{ 2021 = {} }}\n",
                    tonnes) +
        shortcut("tac = 'catch_at_f(0.2)'" + forecast));
  };
  for (const int tonnes : {10, 600}) EXPECT_THAT(run(tonnes, "")("f", 2022), within(1e-4, 0.2));
  EXPECT_LT(run(600, "")("tac", 2022), 0.7 * run(10, "")("tac", 2022));
  const std::string last_f = ", forecast.between = 'last_f'";
  EXPECT_EQ(run(600, last_f)("tac", 2022), run(10, last_f)("tac", 2022));
}

TEST(Forecast, AtTheLastFItComesTrueIfThatFGoesOn) {
  const Projected run =
      without_noise("projection.data_lag = 3\n" +
                    shortcut("tac = 'catch_at_f(estimated_f)', forecast.between = 'last_f'"));
  EXPECT_THAT(run("estimated_f", 2030), within(1e-6, run("f", 2027)));
  const Projected steady =
      without_noise(shortcut("tac = 'catch_at_f(0.2)', forecast.between = 'last_f', data_lag = 3"));
  EXPECT_THAT(steady("f", 2040), within(1e-3, 0.2));
  EXPECT_GT(std::abs(steady("f", 2022) - 0.2), 0.005);
}

TEST(Forecast, RecruitsAreTheStatedSummaryOfTheStatedYears) {
  const Projected run(small_study(
      "projection.data_lag = 2\n" +
      shortcut("tac = '100', forecast = { recruits = 'geomean', recruit_years = [2005, 2008] }") +
      shortcut("tac = '100', forecast = { recruits = 'median', recruit_years = 3 }", "", "b") +
      shortcut("tac = '100', forecast = { recruits = 'mean', recruit_years = [2021, 2100] }",
               ", bias = 2", "c") +
      "projection.committed_tac = { 2021 = 9, 2022 = 9 }"));
  const auto recruits = [&](int year, int p) { return run("recruits", year, p); };
  EXPECT_THAT(run("forecast_recruits", 2030, 0),
              within(1e-5, std::pow(recruits(2005, 0) * recruits(2006, 0) * recruits(2007, 0) *
                                        recruits(2008, 0),
                                    0.25)));
  std::vector latest{recruits(2026, 1), recruits(2027, 1), recruits(2028, 1)};
  sort_present(latest);
  EXPECT_THAT(run("forecast_recruits", 2030, 1), within(1e-6, latest[1]));
  EXPECT_THAT(run("forecast_recruits", 2024, 2),
              within(1e-6, recruits(2021, 2) + recruits(2022, 2)));
}

TEST(Forecast, ItKnowsNoRecruitsOrBiologyBeyondItsData) {
  const auto tac = [](const std::string& changes, const std::string& keys,
                      const std::string& errors = "") {
    return without_noise(changes + "\n" + shortcut("tac = 'catch_at_f(0.2)'" + keys, errors) +
                         "fleet.trawl.selectivity = { a50 = 1, a95 = 3 }")("tac", 2025);
  };
  const std::string strong = "stock.recruitment_multipliers = { 2025 = 9 }",
                    heavy =
                        "stock.weight = { a = { by_year = { 2024 = 1e-5, 2025 = 2e-5 } }, b = 3 }";
  EXPECT_THAT(tac(strong, ", data_lag = 2"), within(1e-5, tac("", ", data_lag = 2")));
  EXPECT_GT(tac(strong, ""), 1.02 * tac("", ""));
  EXPECT_THAT(tac(strong, "", ", sees_recruits = false"), within(1e-5, tac("", "")));
  EXPECT_THAT(tac(heavy, ""), within(1e-5, tac("", "")));
  EXPECT_THAT(tac(heavy, ", forecast.selectivity_years = 0"), within(1e-5, 2 * tac("", "")));
}

TEST(Forecast, AStockThatSpawnsAfterItsSeasonIsLeftItsEscapementThatYear) {
  const Projected run = without_noise(
      "projection.seasons = 2\nprojection.data_lag = 2\nstock.ages_in = 'years'\nstock.spawning = "
      "{ season = 2, time = 0.5 }\nfleet.trawl.season_shares = [1, 0]\n" +
      shortcut("tac = 'catch_leaving(500)'"));
  for (int year = 2021; year <= 2040; ++year)
    EXPECT_THAT(run("ssb", year), within(1e-4, 500)) << year;
  EXPECT_THAT(join(run.study().notes), Not(HasSubstr("next_year")));
}

TEST(Forecast, WhereFishingGoesOnPastSpawningTheSameFIsAssumedAndSaid) {
  const Projected run =
      without_noise("stock.spawning.time = 0.5\n" + shortcut("tac = 'catch_leaving(600)'"));
  EXPECT_THAT(run("ssb", 2040), within(2e-3, 600));
  EXPECT_THAT(join(run.study().notes), HasSubstr("takes to be at the same F"));
}

TEST(Forecast, WhatCannotBeReachedGivesNoCatchOrThatAtTheCap) {
  const Projected run = without_noise(
      shortcut("tac = 'catch_leaving(1e9)'") + shortcut("tac = 'catch_leaving(0)'", "", "b") +
      shortcut("tac = 'catch_at_f(3)'", "", "c") + shortcut("tac = 'f_at_catch(1e9)'", "", "d") +
      shortcut("tac = 'catch_at_f(missing)'", "", "e"));
  EXPECT_EQ(run("tac", 2021, 0), 0);
  EXPECT_THAT(run("tac", 2021, 1), within(1e-4, run("tac", 2021, 2)));
  EXPECT_THAT(run("tac", 2021, 3), within(1e-6, 3));
  EXPECT_EQ(run.events(kernel::kKeptLastTac, 4), 20);
}

TEST(Shortcut, EachBiasMultipliesWhatItNames) {
  const Projected run = without_noise(
      "define.blim = 300\n" + shortcut("tac = 'catch_at_f(0.2)'") +
      shortcut("tac = 'catch_at_f(0.2)'", ", bias = 1.3", "b") +
      shortcut("tac = 'estimated_blim'",
               ", f.bias = 0.5, biomass_points.bias = 1.1, f_points.bias = 0.7", "c"));
  const auto ratio = [&](const char* series, int p) {
    return run(series, 2021, p) / run(series, 2021, 0);
  };
  for (const char* series : {"tac", "estimated_ssb", "estimated_biomass", "forecast_ssb"})
    EXPECT_THAT(ratio(series, 1), within(1e-5, 1.3)) << series;
  EXPECT_THAT(ratio("estimated_ssb0", 1), within(1e-5, 1));
  for (const auto& [series, expected] : {std::pair("estimated_f", 0.5),
                                         {"estimated_ssb0", 1.1},
                                         {"estimated_ssb_msy", 1.1},
                                         {"estimated_f_msy", 0.7},
                                         {"estimated_f_spr", 0.7},
                                         {"estimated_ssb", 1.0}})
    EXPECT_THAT(ratio(series, 2), within(1e-5, expected)) << series;
  EXPECT_THAT(run("tac", 2021, 2), within(1e-5, 330));
}

TEST(Shortcut, AnOperatingModelReplacesItsErrorsAndItsM) {
  const std::string own = shortcut("tac = 'catch_at_f(0.2)'", ", bias = 0.5, f_points.bias = 2");
  const Projected run = without_noise(
      own + "assessment = { bias = { by_year = { 2021 = 1, 2022 = 1.5 } }, f_points.bias = 0.9 }");
  EXPECT_THAT(run("estimated_ssb", 2021), within(1e-5, run("ssb", 2021)));
  EXPECT_THAT(run("estimated_ssb", 2030), within(1e-5, 1.5 * run("ssb", 2030)));
  EXPECT_THAT(run("estimated_f_msy", 2021), within(1e-5, 0.9 * run("f_msy", 2021)));

  // With no catch, every fish but the recruits loses exp(-M) in the year between.
  const auto ssb = [](const std::string& belief) {
    return without_noise(
        "projection.data_lag = 2\nprojection.committed_tac = { 2021 = 0 }\nstock.maturity = { a50 "
        "= 4, a95 = 6, zero_through_age = 1 }\n" +
        belief + shortcut("tac = '0'"))("forecast_ssb", 2022);
  };
  EXPECT_THAT(ssb("assessment.m = 0.5\n"), within(1e-5, std::exp(-0.3) * ssb("")));
  EXPECT_THAT(ssb("assessment.m_scale = 0.5\n"), within(1e-5, std::exp(0.1) * ssb("")));
}

TEST(Shortcut, ErrorsByAgeHaveAMeanOfOneAndCancelUnlessCorrelated) {
  const auto errors = [](double correlation) {
    const Projected run(small_study(
        "replicates = 2000\nprojection.years = 1\n" +
        shortcut("tac = '0'",
                 fmt::format(", ages = {{ log_sd = 0.3, correlation = {} }}", correlation))));
    std::vector<double> ratios = run.across_replicates("estimated_ssb", 2021);
    for (int r = 0; r < 2000; ++r) ratios[r] /= run("ssb", 2021, 0, r);
    return ratios;
  };
  EXPECT_NEAR(mean(errors(0)), 1, 0.01);
  EXPECT_NEAR(sd_of(errors(1)), std::sqrt(std::expm1(0.09)), 0.02);
  EXPECT_LT(sd_of(errors(0)), 0.13);
}

TEST(Shortcut, ItSeesANewRegimeOnlyAfterItsDelay) {
  const Projected run = without_noise(
      "stock.r0_scale = { by_year = { 2024 = 1, 2025 = 0.5 }, between = 'step' "
      "}\nprojection.data_lag = 2\n" +
      shortcut("tac = '50'", ", regime_delay = 4"));
  EXPECT_THAT(run("estimated_ssb0", 2028), within(1e-5, run("ssb0", 2024)));
  EXPECT_THAT(run("estimated_ssb0", 2029), within(1e-5, 0.5 * run("ssb0", 2024)));
  EXPECT_GT(run("forecast_recruits", 2028), 1.6 * run("recruits", 2028));
  EXPECT_THAT(run("forecast_recruits", 2032), within(1e-4, run("recruits", 2032)));
}

TEST(Assessments, AFittedOneTakesABiasAndSaysWhatDoesNotReachIt) {
  const std::string fitted = "mp.a = { rule = 'ramp', assessment = 'delay_difference' }\n";
  const Projected plain = without_noise(fitted),
                  biased = without_noise(
                      fitted +
                      "assessment = { bias = 1.25, log_sd = 0.5 }\nprojection.data_lag = 1");
  EXPECT_THAT(biased("estimated_ssb", 2021), within(1e-5, 1.25 * plain("estimated_ssb", 2021)));
  EXPECT_THAT(join(biased.study().notes), HasSubstr("assessment.log_sd does not reach it"));
  EXPECT_THAT(join(small_study(fitted + "projection.data_lag = 2").notes),
              HasSubstr("makes no forecast"));
  EXPECT_THAT(join(small_study("assessment.bias = 2").notes),
              HasSubstr("no procedure has an `assessment`"));
}

TEST(Assessments, WhatOneCannotGiveIsRefusedWithTheRemedy) {
  const auto refused = [](const std::string& assessment, const std::string& tac) {
    return refusal_of(fmt::format("mp.a = {{ rule = 'formula', {}tac = '{}' }}", assessment, tac));
  };
  for (const char* tac :
       {"f_at_catch(9)", "ssb_after(9)", "catch_leaving(9)", "forecast_ssb", "estimated_f"}) {
    EXPECT_THAT(refused("assessment = 'production', ", tac),
                AllOf(HasSubstr("production does not"), HasSubstr("\"shortcut\"")))
        << tac;
    EXPECT_THAT(refused("", tac), HasSubstr("comes from an assessment")) << tac;
  }
  EXPECT_THAT(refused("assessment = 'shortcut', ", "estimated_f_spr"),
              HasSubstr("reference.spr = 0.45"));
  EXPECT_THAT(refused("assessment = 'shortcut', ", "estimated_blim"), HasSubstr("define.blim"));
  EXPECT_THAT(refused("assessment = 'shortcut', ", "lag(ssb_after(9))"),
              HasSubstr("Remember its answer"));
  EXPECT_THAT(refused("assessment = 'shortcut', catch_by_age = false, ", "ssb_after(9)"),
              HasSubstr("Remove that key"));
  EXPECT_THAT(refused("assessment = 'production', forecast.recruits = 'median', ", "9"),
              HasSubstr("makes a forecast"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'west_coast' }"), HasSubstr("reference.spr"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'ices_advice', max_increase = 0.2 }"),
              HasSubstr("Give it an assessment"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'ices_advice', assessment = 'shortcut', f_cv = 0.2 }"),
              HasSubstr("state the error there"));
}

}  // namespace

}  // namespace shoal::test

// Numbers at age, the environment, and the one type that holds all observations.
#include <fmt/core.h>

#include "host/operating_model/state/observed_data.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {

namespace {

constexpr const char* kMany = "replicates = 3000\nprojection.years = 2\nstock.sigma_r = 0\n";

// In logs, over the replicates.
std::vector<double> errors(const Projected& run, const std::string& series, double exact,
                           int year = 2021) {
  std::vector<double> values = run.across_replicates(series, year);
  for (double& value : values) value = std::log(value / exact);
  return values;
}

double correlation_of(const std::vector<double>& a, const std::vector<double>& b) {
  return (std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / count_of(a) -
          mean(a) * mean(b)) /
         sd_of(a) / sd_of(b);
}

TEST(NumbersAtAge, WithNoErrorTheyWeighWhatWasCaught) {
  const Projected run(
      small_study("projection.seasons = 2\nstock.ages_in = 'years'\nfleet.trawl.landed_weight = "
                  "0.5\nfleet.trawl.discard_rate = 0.2\n"
                  "om.landed.fleet.trawl.catch_numbers.log_sd = "
                  "0\nom.dead.fleet.trawl.catch_numbers = { log_sd = 0, of = 'dead' }"));
  const auto weight = [](const Projected& own) {
    double total = 0;
    for (int age = 1; age <= 15; ++age)
      total += 0.5 * own(fmt::format("catch_numbers_{}", age), 2030);
    return total;
  };
  EXPECT_THAT(weight(run), within(1e-4, run("catch", 2030)));
  EXPECT_THAT(weight(Projected(run.study(), 1)), within(1e-4, run("catch", 2030) / 0.8));
}

TEST(NumbersAtAge, LognormalErrorsHaveEachAgesSdAndTheirCorrelation) {
  const auto run = [](const std::string& sds) {
    return Projected(small_study(
        kMany + fmt::format("stock.ages = [3, 5]\nindex.aged = {{ ages = [3, 5], q = 1, future = "
                            "{{ {0} }} }}\nfleet.trawl.catch_numbers = {{ {0} }}",
                            sds)));
  };
  const Projected exact = run("log_sd = 0"),
                  noisy = run("log_sd = [0.1, 0.2, 0.4], age_correlation = 0.6");
  for (const std::string base : {"index.aged_", "catch_numbers_"}) {
    const auto at = [&](int age) {
      return errors(noisy, base + std::to_string(age), exact(base + std::to_string(age), 2021));
    };
    EXPECT_NEAR(sd_of(at(3)), 0.1, 0.005) << base;
    EXPECT_NEAR(sd_of(at(5)), 0.4, 0.02) << base;
    EXPECT_NEAR(mean(at(5)), -0.08, 0.02) << base;
    EXPECT_NEAR(correlation_of(at(3), at(4)), 0.6, 0.04) << base;
    EXPECT_NEAR(correlation_of(at(3), at(5)), 0.36, 0.05) << base;
  }
}

TEST(NumbersAtAge, AMultinomialSampleKeepsItsTotalAndHasItsVariance) {
  const auto run = [](const std::string& keys) {
    return Projected(small_study(
        kMany + fmt::format("stock.ages = [3, 5]\nindex.aged = {{ ages = [3, 5], q = 1, time = "
                            "0.5, future = {{ {0} }} }}\nfleet.trawl.catch_numbers = {{ {0} }}",
                            keys)));
  };
  const Projected exact = run("log_sd = 0"), sampled = run("log_sd = 0, effective_size = 40");
  for (const std::string base : {"index.aged_", "catch_numbers_"}) {
    const auto total = [&](const Projected& own) {
      return own(base + "3", 2021) + own(base + "4", 2021) + own(base + "5", 2021);
    };
    EXPECT_THAT(total(sampled), within(1e-5, total(exact)));
    const double share = exact(base + "4", 2021) / total(exact);
    const std::vector<double> seen = sampled.across_replicates(base + "4", 2021);
    EXPECT_THAT(mean(seen) / total(exact), within(0.03, share));
    EXPECT_THAT(sd_of(seen) / total(exact), within(0.05, std::sqrt(share * (1 - share) / 40)));
  }
  EXPECT_THAT(refusal_of("index.aged = { ages = [3, 5], q = 1, data_lag = 0, future = { log_sd = "
                         "0, effective_size = 9 } }"),
              HasSubstr("cannot be 0"));
  EXPECT_THAT(refusal_of("fleet.trawl.catch_numbers.log_sd = [0.1, 0.2]"),
              HasSubstr("one for each age"));
}

TEST(NumbersAtAge, ThePastIsTheRealOneAndWrongUnitsAreWarnedOf) {
  const std::string keys =
      "fleet.trawl.catch_numbers.log_sd = 0.1\nfleet.trawl.landed_weight = 2\n";
  const auto run = [&](const std::string& key, const std::string& table) {
    return Projected(small_study(keys + "data." + key + " = 'own.csv'", {{"own.csv", table}}));
  };
  const Projected real =
      run("catch_numbers", "year,age,numbers\n2020,5,30\n2020,15,8\n2020,19,12\n2022,5,77\n");
  EXPECT_EQ(real("catch_numbers_5", 2020), 30);
  EXPECT_EQ(real("catch_numbers_15", 2020), 20);
  EXPECT_EQ(real("catch_numbers_5", 2022), 77);
  EXPECT_TRUE(std::isnan(real("catch_numbers_6", 2020)) && real("catch_numbers_6", 2022) > 0 &&
              real.om().warnings.empty());
  EXPECT_THAT(run("age_compositions", "year,series,age,count\n2020,trawl,5,1\n2020,trawl,6,3\n")(
                  "catch_numbers_6", 2020),
              within(1e-6, 37.5));
  EXPECT_THAT(run("catch_numbers", "year,age,numbers\n2020,5,30000\n").om().warnings.begin()->first,
              HasSubstr("Check their units"));
}

const Files kHeat{{"heat.csv", "year,heat\n2017,-1\n2018,9\n2019,-1\n2020,9\n2022,20\n"}};

TEST(Environment, ItGoesOnFromItsPastAndIsObservedWithError) {
  const Projected run(small_study(std::string(kMany) +
                                      "data.environment = 'heat.csv'\nenvironment.heat = { sd = 2, "
                                      "autocorrelation = 0.8, observation_sd = 0.5 }\n"
                                      "mp.a = { rule = 'formula', tac = 'latest(heat)' }",
                                  kHeat));
  const std::vector<double> truth = run.across_replicates("true_environment.heat", 2021);
  std::vector<double> gaps = run.across_replicates("environment.heat", 2021);
  for (int r = 0; r < count_of(gaps); ++r) gaps[r] -= truth[r];
  EXPECT_NEAR(mean(truth), 4 + 0.8 * 5, 0.07);
  EXPECT_NEAR(sd_of(truth), 2 * 0.6, 0.05);
  EXPECT_NEAR(sd_of(gaps), 0.5, 0.02);
  EXPECT_EQ(run("environment.heat", 2022, 0, 7), 20);
  EXPECT_EQ(run("tac", 2021), 9);
  EXPECT_EQ(run("tac", 2022, 0, 7), run("environment.heat", 2021, 0, 7));
  EXPECT_THAT(refusal_of("environment.heat.sd = 1\nmp.a = { rule = 'formula', tac = "
                         "'latest(true_environment.heat)' }"),
              HasSubstr("true stock"));
  EXPECT_THAT(refusal_of("environment.heat = {}"), HasSubstr("under three past values"));
}

TEST(Environment, ItDrivesRecruitsAndMInTheProjectionAlone) {
  const auto run = [](const std::string& keys) {
    return Projected(small_study(
        "stock.sigma_r = 0\nstock.maturity = { a50 = 4, a95 = 6, zero_through_age = 1 }\nmp.a = { "
        "rule = 'constant_catch', tonnes = 0 }\n"
        "data.environment = 'heat.csv'\nenvironment.heat = { sd = 0, autocorrelation = 0" +
            keys + " }",
        kHeat));
  };
  const Projected plain = run(""), recruits = run(", recruitment = 0.1, delay = 1"),
                  dying = run(", m = 0.05");
  EXPECT_EQ(recruits("ssb", 2020), plain("ssb", 2020));
  EXPECT_THAT(recruits("recruits", 2021), within(1e-5, std::exp(0.5) * plain("recruits", 2021)));
  EXPECT_THAT(recruits("recruits", 2022), within(1e-5, plain("recruits", 2022)));
  EXPECT_THAT(dying("ssb", 2022), within(1e-5, plain("ssb", 2022)));
  EXPECT_THAT(dying("ssb", 2023),
              within(1e-4, std::exp(-0.2 * std::expm1(0.8)) * plain("ssb", 2023)));
}

TEST(ObservedData, TheRealTablesAndTheRowsAgreeOnThePast) {
  const Projected run(
      small_study("projection.last_tac = 80\nstock.age_sample.effective_size = "
                  "9\ndata.age_compositions = 'a.csv'",
                  {{"a.csv", "year,series,age,count\n2020,trawl,5,1\n2020,trawl,6,3\n"}}));
  const OperatingModel& model = run.study().models[0];
  const DrawnModel drawn(model.spec, {1, 0, 0, model.spec.time});
  const ObservedData real = ObservedData::real(model.layout, {&drawn, 1}),
                     rows = ObservedData::in_rows(model.layout, run.om());
  for (const ObservedSeries& series : real.series())
    EXPECT_FLOAT_EQ(real.of(series.name)[19], rows.of(series.name, 3)[19]) << series.name;
  EXPECT_EQ(real.of("mean_age")[19], 5.75);
  EXPECT_EQ(real.of("tac")[19], 80);
  EXPECT_TRUE(real.of("ssb").empty());
}

}  // namespace

}  // namespace shoal::test

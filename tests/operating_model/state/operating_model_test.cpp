
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

constexpr const char* kNoFishing = "\nmp.none = { rule = \"true_f\", f_msy_share = 0 }";

// Recruits over what the stock-recruit curve gives, for an OM whose steepness is 1.
std::vector<double> log_deviations(const Projected& run, int year) {
  std::vector<double> values = run.across_replicates("recruits", year);
  for (int r = 0; r < count_of(values); ++r)
    values[r] = std::log(values[r] / run.derived_quantity("r0", r));
  return values;
}

double correlation(const std::vector<double>& a, const std::vector<double>& b) {
  return (std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / count_of(a) -
          mean(a) * mean(b)) /
         (sd_of(a) * sd_of(b));
}

std::string many(const std::string& changes) {
  return "replicates = 4000\nfutures_per_draw = 4000\nconditioning.deviations = false\n" + changes;
}

TEST(OperatingModel, RecruitmentHasItsMeanSpreadAndAutocorrelation) {
  const Projected run(small_study(many("stock.steepness = 1\nstock.autocorrelation = 0.6")));
  EXPECT_NEAR(mean(log_deviations(run, 2039)), -0.08, 0.02);
  EXPECT_NEAR(sd_of(log_deviations(run, 2039)), 0.4, 0.015);
  EXPECT_NEAR(correlation(log_deviations(run, 2038), log_deviations(run, 2039)), 0.6, 0.04);
  EXPECT_NEAR(sd_of(log_deviations(run, 2021)), 0.4 * 0.8,
              0.015);  // it continues from the last deviation
}

TEST(OperatingModel, RecruitmentFollowsCyclesRegimesNamedYearsAndStrongClasses) {
  const auto relative = [](const std::string& change, int year) {
    return std::exp(log_deviations(
        Projected(small_study("stock.steepness = 1\nstock.sigma_r = 0\n" + change)), year)[0]);
  };
  const std::string cycle =
      "stock.recruitment_cycle = { period = 8, amplitude = 0.5, peak_year = 2026 }";
  EXPECT_NEAR(relative(cycle, 2026), 1.5, 1e-3);
  EXPECT_NEAR(relative(cycle, 2030), 0.5, 1e-3);
  EXPECT_NEAR(relative("stock.recruitment_multipliers = { 2025 = 0.3 }", 2025), 0.3, 1e-3);
  EXPECT_NEAR(relative("stock.recruitment_multipliers = { 2025 = 0.3 }", 2026), 1, 1e-3);
  const std::string regime =
      "stock.r0_scale = { by_year = { 2001 = 1, 2030 = 2 }, between = \"step\" }";
  EXPECT_NEAR(relative(regime, 2029), 1, 1e-3);
  EXPECT_NEAR(relative(regime, 2030), 2, 1e-3);
  const std::vector<double> strong = log_deviations(
      Projected(
          small_study(many("stock.steepness = 1\n"
                           "stock.sigma_r = 0\n"
                           "stock.strong_year_classes = { probability = 0.1, multiplier = 8 }"))),
      2030);
  EXPECT_NEAR(mean(strong) / std::log(8), 0.1, 0.015);
}

TEST(OperatingModel, RecruitsComeFromTheSsbOfTheirBirthYear) {
  for (const int first_age : {0, 1, 3}) {
    const Projected run(small_study(
        fmt::format("stock.ages = [{}, 15]\nstock.sigma_r = 0{}", first_age, kNoFishing)));
    for (const int year : {2010, 2021, 2022, 2027}) {
      const double depletion = run("ssb", year - first_age) / run("ssb0", year);
      EXPECT_THAT(run("recruits", year), within(1e-5, run.derived_quantity("r0") * 3 * depletion /
                                                          (0.25 + 2.75 * depletion)))
          << first_age << " " << year;
    }
  }
}

TEST(OperatingModel, CurvesAtAgeFollowTheirEquations) {
  const Study study = small_study(
      "stock.m = { lorenzen = -0.3, at_oldest = 0.15 }\n"
      "stock.maturity = { l50 = 30, l95 = 40 }\n"
      "fleet.trawl.selectivity = { l5 = 15, lfs = 34.94, at_linf = 0.3 }");
  const DrawnModel drawn(study.models[0].spec, {1, 0, 0, study.time()});
  const auto length = [](double age) { return 50 * (1 - std::exp(-0.3 * age)); };
  EXPECT_THAT(drawn.stocks[0].morphs[0].mortality[0][1],
              within(1e-9, 0.15 * std::pow(length(2) / length(15), -0.9)));
  const double a50 = -std::log(0.4) / 0.3, a95 = -std::log(0.2) / 0.3;
  EXPECT_THAT(drawn.stocks[0].morphs[0].maturity[0][3],
              within(1e-9, 1 / (1 + std::pow(19, (a50 - 4) / (a95 - a50)))));
  const auto b1 = [&](double age, double end, double level) {
    return std::pow(
        2, -std::pow((length(age) - 34.94) / ((end - 34.94) / std::sqrt(-std::log2(level))), 2));
  };
  EXPECT_THAT(drawn.selectivity[0][0][0][0][1], within(1e-5, b1(2, 15, 0.05)));
  EXPECT_THAT(drawn.selectivity[0][0][0][0][9], within(1e-5, b1(10, 50, 0.3)));
}

TEST(OperatingModel, VectorsFromATableEqualTheCurvesThatMadeThem) {
  const Study curves = small_study("stock.m = { lorenzen = -0.3, at_oldest = 0.15 }");
  const DrawnModel drawn(curves.models[0].spec, {1, 0, 0, curves.time()});
  std::string table = "age,weight,maturity,m,gear\n";
  const MorphLife& life = drawn.stocks[0].morphs[0];
  for (int a = 0; a < 15; ++a)
    table += fmt::format("{},{},{},{},{}\n", a + 1, life.weight[0][a], life.maturity[0][a],
                         life.mortality[0][a], 4 * drawn.selectivity[0][0][0][0][a]);
  const Projected tabled(
      small_study("stock.weight = { at_age = \"a.csv\", column = \"weight\" }\n"
                  "stock.maturity = { at_age = \"a.csv\" }\n"
                  "stock.m = { at_age = \"a.csv\" }\n"
                  "fleet.trawl.selectivity = { at_age = \"a.csv\", column = \"gear\" }",
                  {{"a.csv", table}}));
  EXPECT_TRUE(tabled.outcome().same_as(Projected(curves).outcome()));
}

TEST(OperatingModel, ParametersVaryByYearByTrendAndAtRandom) {
  const auto path = [](const std::string& m, int replicate = 0) {
    const Study study = small_study("stock.m = " + m);
    return Draws{1, replicate, replicate, study.time()}.path(
        study.models[0].spec.stocks[0].m.level);
  };
  const Yearly linear = path("{ by_year = { 2010 = 0.2, 2020 = 0.4 } }"),
               trend = path("{ value = 0.2, trend = 0.1, from = 2021 }");
  EXPECT_THAT((std::vector{linear[0], linear[14], linear[39], trend[20], trend[22]}),
              testing::Pointwise(testing::DoubleNear(1e-12), {0.2, 0.3, 0.4, 0.2, 0.242}));
  std::vector<double> noisy;
  for (int replicate = 0; replicate < 100; ++replicate) {
    const Yearly values = path("{ value = 0.2, log_sd = 0.3 }", replicate);
    for (int y = 0; y < 40; ++y) noisy.push_back(values[y]);
  }
  EXPECT_THAT(mean(noisy), within(0.015, 0.2));
  EXPECT_THAT(sd_of(noisy), within(0.05, 0.2 * std::sqrt(std::expm1(0.09))));
}

TEST(OperatingModel, ReferencePointsFollowTheYearsBiologyUnlessHeld) {
  const std::string rising = "stock.m = { by_year = { 2020 = 0.2, 2040 = 0.4 } }\n";
  const Projected steady(small_study()), by_year(small_study(rising)),
      held(small_study(rising + "reference.year = 2020"));
  EXPECT_EQ(by_year("ssb_msy", 2020), steady("ssb_msy", 2040));
  EXPECT_LT(by_year("ssb_msy", 2040), 0.6 * by_year("ssb_msy", 2020));
  EXPECT_EQ(held("ssb_msy", 2040), steady("ssb_msy", 2040));
}

TEST(OperatingModel, DynamicB0IsTheSameReplicateWithoutFishing) {
  std::string none = "year,catch\n";
  for (int year = 2001; year <= 2020; ++year) none += fmt::format("{},0\n", year);
  const Projected fished(small_study());
  const Projected unfished(small_study(
      fmt::format("conditioning.method = \"depletion\"\nstock.mean_ssb = 1000{}", kNoFishing),
      {{"catch.csv", none}}));
  for (const int year : {2005, 2020, 2040}) {
    EXPECT_THAT(fished("dynamic_ssb0", year) / fished("ssb0", year),
                within(1e-5, unfished("ssb", year) / unfished("ssb0", year)));
    EXPECT_THAT(fished("dynamic_ssb_msy", year),
                within(1e-5, fished("dynamic_ssb0", year) * fished("ssb_msy", year) /
                                 fished("ssb0", year)));
  }
}

TEST(OperatingModel, DiscardsDieAsStated) {
  const Projected run(
      small_study("fleet.trawl.discard_rate = 0.2\nfleet.trawl.discard_mortality = 0.5"));
  EXPECT_THAT(run("discards", 2030), within(1e-4, run("catch", 2030) * 0.1 / 0.8));
  const Projected released(small_study(
      "fleet.trawl.retention = { a50 = 5, a95 = 6 }\nfleet.trawl.discard_mortality = 0"));
  const Projected killed(small_study("fleet.trawl.retention = { a50 = 5, a95 = 6 }"));
  EXPECT_EQ(released("discards", 2030), 0);
  EXPECT_GT(killed("discards", 2030), 0.1 * killed("catch", 2030));
  EXPECT_LT(killed("msy", 2030) / killed("ssb0", 2030),
            released("msy", 2030) / released("ssb0", 2030));
}

TEST(OperatingModel, IndicesHaveTheirScheduleErrorPowerAndDrift) {
  const Projected run(small_study(many(R"(index.exact = { q = 1, future = { log_sd = 0 } }
      index.noisy = { q = 2, future = { from = 2022, every = 2, log_sd = 0.3, autocorrelation = 0.8 } }
      index.stable = { q = 3, future = { log_sd = 0, beta = 0.5, q_trend = 0.02 } }
      index.young = { q = 1, measures = "recruitment", season = "end", future = { log_sd = 0 } })")));
  EXPECT_THAT(run("index.exact", 2030), within(1e-6, run("biomass", 2030)));
  EXPECT_THAT(run("index.stable", 2030),
              within(1e-5, 3 * std::pow(1.02, 10) *
                               std::sqrt(run("biomass", 2030) * run("biomass", 2020))));
  EXPECT_EQ(run("index.young", 2030), run("recruits", 2031));
  EXPECT_TRUE(std::isnan(run("index.noisy", 2031)));
  const auto errors = [&](int year) {
    std::vector<double> values = run.across_replicates("index.noisy", year);
    for (int r = 0; r < count_of(values); ++r)
      values[r] = std::log(values[r] / 2 / run("biomass", year, 0, r));
    return values;
  };
  // Late, since the futures of one draw all start from its error in 2020.
  EXPECT_NEAR(mean(errors(2038)), -0.045, 0.015);
  EXPECT_NEAR(sd_of(errors(2038)), 0.3, 0.01);
  EXPECT_NEAR(correlation(errors(2038), errors(2040)), 0.64, 0.04);
}

TEST(OperatingModel, TacsAreMissedAndCatchesMisreportedAsStated) {
  const Projected run(
      small_study(many("implementation = { share = 0.7, log_sd = 0.1, from = 2025 }\n"
                       "reporting = { bias = 0.5, log_sd = 0.2 }\n"
                       "mp.a = { rule = \"constant_catch\", tonnes = 40 }\n"
                       "mp.b = { rule = \"formula\", tac = \"catch[y - 1]\" }")));
  EXPECT_EQ(run("catch", 2024), 40);
  EXPECT_THAT(mean(run.across_replicates("catch", 2025)), within(0.01, 28));
  EXPECT_THAT(sd_of(run.across_replicates("catch", 2025)), within(0.05, 2.8));
  EXPECT_THAT(mean(run.across_replicates("reported_catch", 2024)), within(0.015, 20));
  EXPECT_EQ(run("tac", 2023, 1), run("reported_catch", 2022, 1));
}

TEST(OperatingModel, SampledAgesAreMultinomialInTheCatch) {
  const Projected run(small_study(
      many("stock.age_sample = { effective_size = 20, fish = 100 }\n"
           "index.age5 = { q = 1, measures = \"numbers\", selectivity = { at_age = \"five.csv\" }, "
           "future = { log_sd = 0 } }\n"
           "index.all = { q = 1, measures = \"numbers\", selectivity = \"trawl\", future = { "
           "log_sd = 0 } }\n"
           "mp.a = { rule = \"constant_catch\", tonnes = 0.1 }"),
      {{"five.csv",
        "age,selectivity\n1,0\n2,0\n3,0\n4,0\n5,1\n6,0\n7,0\n8,0\n9,0\n10,0\n11,0\n12,0\n13,0\n14,"
        "0\n15,0\n"}}));
  double total = 0;
  for (int age = 1; age <= 15; ++age) total += run(fmt::format("catch_at_age_{}", age), 2021);
  EXPECT_EQ(total, 100);
  const double share = 0.95 * run("index.age5", 2021) / run("index.all", 2021);
  EXPECT_THAT(mean(run.across_replicates("catch_at_age_5", 2021)), within(0.03, 100 * share));
  EXPECT_THAT(sd_of(run.across_replicates("catch_at_age_5", 2021)),
              within(0.05, 100 * std::sqrt(share * (1 - share) / 20)));
}

TEST(OperatingModel, GivenNumbersAndDeviationsAreUsedDrawByDraw) {
  std::string numbers = "draw,age,numbers\n";
  for (int i = 0; i < 30; ++i)
    numbers += fmt::format("{},{},{}\n", i / 15 + 1, i % 15 + 1, 100 * (i / 15 + 1));
  const Projected run(
      small_study("conditioning.method = \"given\"\n"
                  "stock.steepness = 1\n"
                  "stock.r0 = { draws = \"r0.csv\" }\n"
                  "stock.numbers = { at_age = \"n.csv\" }\n"
                  "stock.deviations = { table = \"d.csv\" }\n"
                  "index.survey.q = 1",
                  {{"n.csv", numbers},
                   {"r0.csv", "draw,r0\n2,700\n1,500\n"},
                   {"d.csv", "draw,year,log_deviation\n1,2022,0.5\n2,2022,-1\n"}}));
  EXPECT_EQ(run("recruits", 2021, 0, 1), 200);
  EXPECT_THAT(run("ssb", 2021, 0, 1), within(1e-6, 2 * run("ssb", 2021, 0, 0)));
  EXPECT_THAT(run("recruits", 2022, 0, 2), within(1e-4, 500 * std::exp(0.5)));
  EXPECT_THAT(run("recruits", 2022, 0, 3), within(1e-4, 700 * std::exp(-1)));
  EXPECT_EQ(run("catch", 2020), 100);
}

TEST(OperatingModel, APooledStockFollowsItsTwoEquations) {
  const Projected run(scenario("snow-crab", {3, {}, {}, {"adopted"}, {"stock.loss = 0.3"}}));
  for (int year = 2013; year < 2047; ++year) {
    EXPECT_THAT(run("ssb", year), within(1e-5, 0.7 * run("biomass", year) - run("catch", year)));
    EXPECT_THAT(run("biomass", year + 1),
                within(1e-6, run("ssb", year) + run("recruits", year + 1)));
  }
}

}  // namespace
}  // namespace shoal::test

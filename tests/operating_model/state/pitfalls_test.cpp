// Inputs that have broken other tools. Those that need files and processes are in run/.
#include <random>

#include "host/selftest/selftest.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

void expect_finite_and_not_negative(const Projected& run) {
  const Study& study = run.study();
  for (const std::string series : {"ssb", "biomass", "recruits", "catch", "tac", "f"}) {
    for (int t = 0; t < study.procedures.size() * study.replicates; ++t) {
      for (int year = 2021; year <= study.time().last_year() &&
                            run.om().status[t % study.replicates] == FitStatus::kKept;
           ++year) {
        const double value = run(series, year, t / study.replicates, t % study.replicates);
        ASSERT_TRUE(value == 0 || (value > 0 && std::isnormal(static_cast<float>(value))))
            << series << " " << year << " is " << value;
      }
    }
  }
}

TEST(Pitfalls, ModelsAndProceduresGiveTheSameAloneTogetherAndInReverse) {
  const std::string a = "om.a.stock.m = { uniform = [0.2, 0.3] }\n",
                    b = "om.b.stock.sigma_r = 0.2\n";
  const std::string x = "mp.x = { rule = \"surplus_production\", r_prior = [0.4, 0.1] }\n",
                    y = "mp.y = { rule = \"index_slope\", interval = 3 }\n";
  const Projected together(small_study(a + b + x + y), 1), reversed(small_study(b + a + y + x), 0),
      alone(small_study("replicates = 3\n" + b + x));
  for (int year = 2021; year <= 2040; ++year) {
    EXPECT_EQ(together("ssb", year, 0, 2), reversed("ssb", year, 1, 2));
    EXPECT_EQ(together("ssb", year, 1, 2), reversed("ssb", year, 0, 2));
    EXPECT_EQ(together("ssb", year, 0, 2), alone("ssb", year, 0, 2));
  }
}

TEST(Pitfalls, ATacOfTenTimesB0StopsAtTheCapAndStaysNormal) {
  for (const char* shape : {"", "fleet.trawl.discard_rate = 0.1\n"}) {
    const Projected run(small_study(std::string(shape) +
                                    "projection.years = 300\n"
                                    "fleet.trawl.selectivity = 1\n"
                                    "mp.a = { rule = \"constant_catch\", tonnes = 3e4 }"));
    ASSERT_GT(3e4, 10 * run("ssb0", 2021));
    EXPECT_THAT(run("f", 2070), within(1e-6, 3));
    EXPECT_EQ(run.events(kernel::kFAtCap), 300);
    EXPECT_LT(run("ssb", 2320), 1e-6);
    expect_finite_and_not_negative(run);
  }
}

TEST(Pitfalls, VaryingBiologyMakesNoJumpBetweenHistoryAndProjection) {
  const std::string varying =
      "stock.m = { value = 0.2, trend = 0.01 }\n"
      "stock.weight = { a = { by_year = { 2001 = 1e-5, 2040 = 1.5e-5 } }, b = 3 }\n"
      "stock.sigma_r = 0\n"
      "conditioning.method = \"depletion\"\n"
      "stock.depletion = 0.12\n"
      "stock.target_years = [2020, 2020]\n"
      "mp.a = { rule = \"constant_catch\", tonnes = 0 }";
  const Projected projected(small_study(varying));
  const Projected in_history(small_study(
      varying,
      {{"catch.csv", small_files()["catch.csv"] + "2021,trawl,0\n2022,trawl,0\n2023,trawl,0\n"}}));
  EXPECT_GT(projected("f", 2020), 0.4);
  for (int year = 2019; year <= 2023; ++year)
    EXPECT_THAT(projected("ssb", year), within(1e-5, in_history("ssb", year)));
  expect_finite_and_not_negative(projected);
}

TEST(Pitfalls, ZeroCatchGivesAnFOfExactlyZeroAndZeroOverZeroIsZero) {
  std::string catches = small_files()["catch.csv"];
  catches.replace(catches.find("2010,trawl,120"), 14, "2010,trawl,0");
  for (const char* method : {"", "conditioning.method = \"sra\"\n"}) {
    const Projected run(
        small_study(std::string(method) +
                        "mp.a = { rule = \"constant_catch\", tonnes = 0 }\n"
                        "metric.aav = \"sum(abs(diff(catch)), 2025:2030) / sum(catch, 2025:2030)\"",
                    {{"catch.csv", catches}}));
    EXPECT_EQ(run("f", 2010), 0);
    EXPECT_EQ(run("f", 2025), 0);
    EXPECT_EQ(run.metric(0), 0);
  }
}

TEST(Pitfalls, ATwoYearlyIndexUsesTrueYearsAndSurvivesAMissingOrZeroLastValue) {
  const auto run = [](const std::string& last) {
    return Projected(
        small_study("mp.a = { rule = \"catch_slope\", years = 5, interval = 50 }",
                    {{"indices.csv", "year,survey\n2016,100\n2018,110\n2020," + last + "\n"}}));
  };
  EXPECT_THAT(run("NA")("tac", 2021), within(1e-6, 100 * (1 + std::log(1.1) / 2)));
  EXPECT_EQ(run("NA").events(kernel::kKeptLastTac), 0);
  EXPECT_EQ(run("0")("tac", 2021), 100);
  EXPECT_EQ(run("0").events(kernel::kKeptLastTac), 1);
}

TEST(Pitfalls, OtherUnitsGiveTheSameAdvice) {
  const auto scaled = [](const std::string& file, const std::string& column) {
    const Table table = table_in(source_path("scenarios/rex-sole/" + file), "year");
    std::string text = join(table.headers(), ",") + "\n";
    for (int row = 0; row < table.rows(); ++row) {
      for (int c = 0; c < count_of(table.headers()); ++c)
        text += table.text(row, c) + (table.headers()[c] == column ? "e6," : ",");
      text += "\n";
    }
    return text;
  };
  const Study base = scenario("rex-sole", {3, {}, {"ceq200"}, {}, {}});
  const Projected plain(base);
  for (const bool catches : {false, true}) {
    Inputs inputs = base.inputs;
    inputs.add(catches ? "catch.csv" : "indices.csv",
               catches ? scaled("catch.csv", "catch") : scaled("indices.csv", "value"));
    const Projected other(load_study(
        inputs, {3, {}, {"ceq200"}, {}, {catches ? "fleet.trawl.equilibrium_catch = 174e6" : ""}}));
    for (int p = 0; p < base.procedures.size(); ++p)
      EXPECT_THAT(other("tac", 2030, p), within(2e-3, (catches ? 1e6 : 1) * plain("tac", 2030, p)))
          << base.procedures.name(p);
  }
}

TEST(Pitfalls, ThePlusGroupsAgeDoesNotMatterWhereBiologyIsFlat) {
  const auto run = [](int oldest) {
    std::string table = "age,weight,maturity,selectivity\n";
    for (int age = 1; age <= oldest; ++age)
      table += fmt::format("{0},{1},{2},{2}\n", age, std::min(age, 5), std::min(age, 5) / 5.0);
    return Projected(small_study(fmt::format("stock.ages = [1, {}]\n"
                                             "stock.weight = {{ at_age = \"a.csv\" }}\n"
                                             "stock.maturity = {{ at_age = \"a.csv\" }}\n"
                                             "fleet.trawl.selectivity = {{ at_age = \"a.csv\" }}",
                                             oldest),
                                 {{"a.csv", table}}));
  };
  const Projected young = run(7), old = run(24);
  for (const std::string series : {"ssb0", "msy", "ssb_msy", "f_msy", "ssb"})
    EXPECT_THAT(young(series, 2040), within(1e-5, old(series, 2040))) << series;
}

TEST(Pitfalls, FishingAtFmsyForFiveHundredYearsReachesMsy) {
  for (const char* curve : {"beverton_holt", "ricker"}) {
    const Projected run(small_study(
        fmt::format("stock.stock_recruit = \"{}\"\n"
                    "stock.sigma_r = 0\n"
                    "projection.years = 500\n"
                    "mp.a = {{ rule = \"true_f\", f_msy_share = {{ each = [1, 0.97, 1.03, 0] }} }}",
                    curve)));
    EXPECT_THAT(run("ssb", 2520), within(2e-5, run("ssb_msy", 2520)));
    EXPECT_THAT(run("catch", 2520), within(2e-5, run("msy", 2520)));
    EXPECT_GT(run("catch", 2520), std::max(run("catch", 2520, 1), run("catch", 2520, 2)));
    EXPECT_THAT(run("ssb", 2520, 3), within(2e-5, run("ssb0", 2520)));
  }
}

TEST(Pitfalls, AnFmsyAtTheSearchBoundIsFlagged) {
  const Projected run(
      small_study("stock.steepness = 0.999\n"
                  "fleet.trawl.selectivity = { a50 = 9, a95 = 9.5 }\n"
                  "stock.depletion = 0.8"));
  EXPECT_EQ(run.derived_quantity("f_msy_at_bound"), 1);
  EXPECT_EQ(run("f_msy", 2021), 3);
  EXPECT_EQ(Projected(small_study()).derived_quantity("f_msy_at_bound"), 0);
}

TEST(Pitfalls, AnUnattainableHistoryNamesTheKeyAndWhatIsAttainable) {
  const std::string late = "stock.sigma_r = 0\nfleet.trawl.selectivity = { a50 = 9, a95 = 10 }\n";
  const std::string message =
      refusal([&] { Projected(small_study(late + "stock.depletion = 0.05")); });
  ASSERT_THAT(message, AllOf(HasSubstr("can reach stock.depletion = 0.05"),
                             HasSubstr(" to 1 is attainable")));
  const double least = std::stod(message.substr(message.find("about ") + 6));
  EXPECT_THAT(Projected(small_study(late + fmt::format("stock.depletion = {}", least + 0.01)))
                  .derived_quantity("depletion"),
              within(1e-5, least + 0.01));
  EXPECT_THAT(refusal([&] {
                Projected(small_study(late + fmt::format("stock.depletion = {}", least - 0.01)));
              }),
              HasSubstr("attainable"));
  EXPECT_THAT(refusal([] {
                Projected(small_study(
                    "conditioning.method = \"sra\"\nstock.sigma_r = 0",
                    {{"indices.csv", "year,survey,log_sd\n2002,1,0.1\n2010,2,0.1\n2020,3,0.1\n"}}));
              }),
              AllOf(HasSubstr("every draw of 'base' was rejected"), HasSubstr("stock.prior")));
}

TEST(Pitfalls, AMistakeInTheLastOfFiftyProceduresOrAShortTableIsRefused) {
  Files files = small_files();
  files["study.toml"] += "[mp]\n";
  for (int i = 0; i < 49; ++i)
    files["study.toml"] += fmt::format("p{} = {{ rule = \"index_target\" }}\n", i);
  const auto last = [&](const std::string& entry) {
    return refusal_of("", {{"study.toml", files["study.toml"] + entry}});
  };
  EXPECT_THAT(last("z = { rule = \"index_traget\" }"),
              AllOf(HasSubstr("study.toml:70:"), HasSubstr("Did you mean 'index_target'?")));
  EXPECT_THAT(last("z = { rule = \"index_target\", lamda = 0.1 }"),
              AllOf(HasSubstr("study.toml:70:"), HasSubstr("Did you mean 'lambda'?")));
  EXPECT_THAT(refusal_of("stock.ages = [1, 3]\nstock.m = { at_age = \"m.csv\" }",
                         {{"m.csv", "age,m\n1,0.2\n2,0.2\n"}}),
              HasSubstr("m.csv:3: there is no row for age 3"));
}

TEST(Pitfalls, CommittedTacsHoldUnderEveryProcedureAndLimitsStartFromTheLast) {
  const Projected run(
      small_study("projection.committed_tac = { 2021 = 70, 2022 = 50 }\n"
                  "mp.a = { rule = \"constant_catch\", max_increase = 0.1 }\n"
                  "mp.b = { rule = \"true_f\", f_msy_share = 0 }\n"
                  "mp.c = { rule = \"surplus_production\", r_prior = [0.4, 0.1] }"));
  for (int p = 0; p < 3; ++p)
    EXPECT_THAT((std::vector{run("catch", 2021, p), run("catch", 2022, p)}),
                testing::ElementsAre(70, 50));
  EXPECT_THAT(run("tac", 2023), within(1e-6, 55));
  EXPECT_EQ(run("catch", 2023, 1), 0);
  EXPECT_LE(run("tac", 2023, 2), 60.001);
}

TEST(Pitfalls, AShortHorizonIsTheStartOfALongOne) {
  const std::string study =
      "stock.m = { value = 0.2, log_sd = 0.1 }\n"
      "implementation.log_sd = 0.1\n"
      "mp.a = { rule = \"index_target\" }\n";
  const Projected brief(small_study(study)), longer(small_study(study + "projection.years = 50"));
  for (const std::string series : {"ssb", "catch", "tac", "f", "index.survey", "ssb_msy"})
    EXPECT_EQ(brief.across_replicates(series, 2040), longer.across_replicates(series, 2040));
}

// A random valid study, with any mix of options and rules.
std::string random_study(std::mt19937_64& random, bool two_fleets) {
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const auto maybe = [&](const std::string& line) { return random() % 3 == 0 ? line + "\n" : ""; };
  std::string text =
      fmt::format("seed = {}\nreplicates = {}\n", random() % 1000, 1 + random() % 19);
  text += fmt::format("projection.interval = {}\n", 1 + random() % 4);
  text += fmt::format("projection.data_lag = {}\n", random() % 4);
  text += fmt::format("stock.ages = [{}, 14]\n", random() % 3);
  text += fmt::format("stock.steepness = {}\n", between(0.3, 1));
  text += fmt::format("stock.depletion = {}\n", between(0.4, 0.6));
  text += fmt::format("stock.m = {{ value = {}, log_sd = 0.1 }}\n", between(0.05, 0.5));
  text += fmt::format("implementation.share = {}\n", between(0.5, 1.5));
  text += fmt::format("stock.sigma_r = {}\nconditioning.deviations = false\n", between(0, 1.2));
  for (const char* option :
       {"stock.stock_recruit = \"ricker\"", "projection.seasons = 3",
        "fleet.trawl.discard_rate = 0.3", "stock.autocorrelation = 0.8", "reporting.log_sd = 0.3",
        "fleet.trawl.selectivity = { a5 = 0, afs = 5, at_oldest = 0.3 }", "projection.max_f = 1.5",
        "index.survey.future = { every = 3, log_sd = 0.8, beta = 2 }"}) {
    text += maybe(option);
  }
  if (two_fleets)
    text += "fleet.line.selectivity = { a50 = 7, a95 = 9 }\n" +
            maybe("fleet.line.share = 1\nfleet.trawl.share = 2");
  int number = 0;
  for (const char* rule : {"index_ratio", "catch_slope", "index_slope", "index_change",
                           "iterative_target", "mortality_target", "surplus_production"}) {
    text += fmt::format("mp.p{} = {{ rule = \"{}\", damping = {} }}\n", ++number, rule,
                        between(0.3, 1));
  }
  return text + fmt::format(
                    "mp.greedy = {{ rule = \"index_target\", x = {} }}\nmetric.a = \"mean(catch)\"",
                    std::exp(between(0, 5)));
}

TEST(Properties, RandomStudiesAreFiniteKeepWithinTheTacAndAgreeAcrossBackends) {
  std::mt19937_64 random(20260101);
  std::string wide = "year,trawl,line\n";
  for (int year = 2001; year <= 2020; ++year)
    wide += fmt::format("{},{},{}\n", year, 60 + year % 7, year % 5 == 1 ? 0 : 20);
  for (int trial = 0; trial < 24; ++trial) {
    const std::string text = random_study(random, trial % 3 == 0);
    SCOPED_TRACE(text);
    const Projected run(small_study(text, trial % 3 == 0 ? Files{{"catch.csv", wide}} : Files{}));
    expect_finite_and_not_negative(run);
    const double share = run.parameter("implementation.share");
    for (int t = 0; t < 8 * run.study().replicates; ++t) {
      for (int year = 2021; year <= 2040 && run.om().status[t / 8] == FitStatus::kKept; ++year)
        ASSERT_LE(run("catch", year, t % 8, t / 8),
                  share * run("tac", year, t % 8, t / 8) * (1 + 2e-7));
    }
    for (const BackendCheck& check : compare_backends(run.study(), present_backends(), 2))
      EXPECT_TRUE(check.identical) << check.backend;
  }
}

}  // namespace
}  // namespace shoal::test

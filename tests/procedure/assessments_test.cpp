// Assessments in the loop and the named rules, against published answers and the truth.
#include "host/advice/advice.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

// The catches and index of one of the shared tables, under a stock that `advise` does not use.
Files real_files(const std::string& name, double discard_survival = 0) {
  const Table table = table_in(shared_path("data/rules/" + name), "year");
  Files files{{"catch.csv", "year,catch\n"}, {"indices.csv", "year,index,value,log_sd\n"}};
  for (int row = 0; row < table.rows(); ++row) {
    const double year = cell(table, row, "year"), index = cell(table, row, "index");
    const double dead =
        cell(table, row, "catch") -
        (discard_survival > 0 ? discard_survival * cell(table, row, "discards") : 0);
    if (dead >= 0) files["catch.csv"] += fmt::format("{},{}\n", year, dead);
    if (index > 0) files["indices.csv"] += fmt::format("{},survey,{},0.2\n", year, index);
  }
  return files;
}

void expect_steps(const Study& study, int procedure, const std::map<std::string, double>& steps,
                  double share) {
  const Advice::OfProcedure advice =
      advise(study, RealObservations(study, {}), {}).procedures.at(procedure);
  for (const auto& [name, value] : steps)
    EXPECT_THAT(advice.step(0, name), within(share, value)) << name;
}

TEST(NamedRules, PlaiceIn2023) {
  SKIP_WITHOUT_SHARED();
  Files files = real_files("plaice_2022.csv");
  const Table lengths = table_in(shared_path("data/rules/plaice_lengths.csv"), "year");
  files["lengths.csv"] = "year,series,lower,upper,count\n";
  for (int row = 0; row < lengths.rows(); ++row) {
    const double length = cell(lengths, row, "length_mm");
    files["lengths.csv"] += fmt::format("{},trawl,{},{},{}\n", cell(lengths, row, "year"),
                                        length - 5, length + 5, cell(lengths, row, "numbers"));
  }
  const Study study = small_study(R"(
projection.data_lag = 2
projection.committed_tac = { 2022 = 1742 }
data.length_compositions = "lengths.csv"
fleet.trawl.length_sample = { effective_size = 100, above = 260 }
mp.rfb = { rule = "rfb", lc = 264, linf = 585, k = 0.11 }
mp.rb = { rule = "rb" }
mp.chr = { rule = "chr", reference_length = 330 })",
                                  files);
  expect_steps(study, 0,
               {{"r", 0.73871806},
                {"trigger", 0.3924721},
                {"b", 1},
                {"mean length", 319.1974},
                {"f", 0.92722546},
                {"before the limit", 1133.5373},
                {"TAC", 1219.4}},
               1e-6);
  expect_steps(study, 1, {{"before the limit", 643.42343}, {"TAC", 1219.4}}, 1e-6);
  expect_steps(study, 2,
               {{"harvest rate", 2212.270208}, {"before the limit", 1137.5822}, {"TAC", 1219.4}},
               1e-6);
}

TEST(NamedRules, PlaiceIn2025) {
  SKIP_WITHOUT_SHARED();
  const Study study = small_study(R"(
projection.data_lag = 2
projection.committed_tac = { 2024 = 1219 }
[mp.chr]
rule = "chr"
interval = 2
index_years = 2
w = 3.7
trigger_years = [2007, 2007]
m = 1
harvest_years = [2003, 2023]
harvest_scale = 0.66
discard_share = 0.2643168
discard_survival = 0.5)",
                                  real_files("plaice_2024.csv", 0.5));
  expect_steps(study, 0,
               {{"index", 0.7164368},
                {"harvest rate", 1395.32308},
                {"b", 0.69070942},
                {"dead catch", 690.47514},
                {"TAC", 795.62347}},
               1e-6);
}

TEST(NamedRules, SwordfishIn2025) {
  SKIP_WITHOUT_SHARED();
  const Study study = small_study(
      "projection.data_lag = 3\nprojection.committed_tac = { 2023 = 13200, 2024 = 13200 }\nmp.a = "
      "{ rule = 'mcc11' }",
      real_files("swordfish.csv"));
  expect_steps(study, 0, {{"x", 1.6363894}, {"step", 1.55}, {"TAC", 14769.02}}, 1e-6);
}

TEST(NamedRules, StepsIncludeTheirLowerEdgeAndTheLimitLapsesBelowTheTrigger) {
  const auto study = [](double last, const std::string& procedure) {
    std::string index = "year,index,value,log_sd\n";
    for (int year = 2011; year <= 2020; ++year)
      index += fmt::format("{},survey,{},0.2\n", year, year < 2018 ? 1 : last);
    return small_study("projection.last_tac = 100\nmp.a = " + procedure, {{"indices.csv", index}});
  };
  for (const auto& [x, step] : {std::pair(0.49, 0.5),
                                {0.5, 0.75},
                                {0.75, 1},
                                {1.149, 1},
                                {1.15, 1.15},
                                {1.85, 1.85},
                                {9, 1.85}})
    expect_steps(study(x, "{ rule = 'mcc11', reference = [2011, 2015] }"), 0, {{"step", step}},
                 1e-6);
  expect_steps(study(0.4, "{ rule = 'rb', trigger = 0.3 }"), 0, {{"TAC", 70}}, 1e-6);
  expect_steps(study(0.4, "{ rule = 'rb', trigger = 0.8 }"), 0, {{"TAC", 100 * 0.5 * 0.5 * 0.5}},
               1e-6);
}

TEST(DelayDifference, MeetsTheWorkedCase) {
  SKIP_WITHOUT_SHARED();
  const Study study = small_study(R"toml(
[mp.a]
rule = "ramp"
assessment = { model = "delay_difference", m = 0.2, steepness = 0.75, recruit_age = 5, recruit_weight = 0.06, rho = 0.9, alpha = 0.03 }
[mp.b]
like = "a"
rule = "formula"
tac = "catch_at_f(estimated_f_msy * clamp((estimated_ssb / estimated_ssb0 - 0.1) / 0.3, 0, 1))"
)toml",
                                  real_files("swordfish.csv"));
  for (const int p : {0, 1})
    expect_steps(study, p,
                 {{"estimated SSB0", 271082.5},
                  {"SD of the residuals", 0.238454},
                  {"estimated biomass", 169258.6},
                  {"estimated FMSY", 0.260852},
                  {"estimated SSB_MSY", 77780},
                  {"estimated MSY", 16256.44},
                  {"TAC", 35375.96}},
                 1e-3);
}

// A stock with that growth, knife-edged at its first age, has the same biomass.
TEST(DelayDifference, RecoversAStockOfItsOwnKind) {
  std::string ages = "age,weight,all\n";
  double weight = 0.06;
  for (int age = 3; age <= 60; ++age, weight = 0.03 + 0.9 * weight)
    ages += fmt::format("{},{},1\n", age, weight);
  const Projected run(small_study(R"(
stock.ages = [3, 60]
stock.m = 0.2
stock.steepness = 0.75
stock.sigma_r = 0
stock.weight = { at_age = "ages.csv" }
stock.maturity = { at_age = "ages.csv", column = "all" }
fleet.trawl.selectivity = { at_age = "ages.csv", column = "all" }
index.weights = { q = 2, future = { from = 2001, log_sd = 0 } }
index.fish = { q = 3, measures = "numbers", future = { from = 2001, log_sd = 0, every = 3 } }
[mp.a]
rule = "ramp"
f_msy_share = { each = [1, 2.5] }
assessment = { model = "delay_difference", recruit_age = 3, recruit_weight = 0.06, rho = 0.9, alpha = 0.03, indices = { weights = {}, fish = {} } })",
                                  {{"ages.csv", ages}}));
  for (const int p : {0, 1}) {
    EXPECT_EQ(run.events(kernel::kFitFailed, p), 0);
    for (const int year : {2021, 2030, 2040})
      EXPECT_THAT(run("estimated_ssb", year, p), within(2e-3, run("ssb", year, p))) << year;
    EXPECT_THAT(run("estimated_f_msy", 2030, p), within(1e-3, run("f_msy", 2030)));
  }
}

TEST(Shortcut, WithNoErrorEqualsFishingOnTheTrueStock) {
  for (const std::string kernel : {"", "fleet.trawl.discard_rate = 0.2\n"}) {
    const Projected run(small_study(kernel + R"(
index.exploitable = { selectivity = "trawl", q = 1, future = { log_sd = 0 } }
mp.truth = { rule = "true_f" }
mp.by_age = { rule = "ramp", ramp = [0, 0], catch_by_age = true, assessment = { model = "shortcut", log_sd = 0 } }
mp.plain = { like = "by_age", catch_by_age = false })"));
    for (const int year : {2021, 2030, 2040}) {
      EXPECT_THAT(run("catch", year, 1), within(1e-4, run("catch", year, 0)));
      EXPECT_THAT(run("estimated_ssb", year, 2), within(1e-5, run("ssb", year, 2)));
      const double landed = kernel.empty() ? 1 : 0.8;
      EXPECT_THAT(run("tac", year, 2), within(1e-4, -std::expm1(-run("f_msy", year)) * landed *
                                                        run("index.exploitable", year, 2)));
    }
  }
}

TEST(Shortcut, HasAnErrorWithAMeanOfOneThatIsCorrelatedByTheYear) {
  constexpr int kCount = 3000;
  const Projected run(small_study(
      "replicates = 3000\nmp.a = { rule = 'ramp', assessment = 'shortcut', interval = 2 }"));
  std::vector<double> errors(kCount);
  double ratios = 0, products = 0;
  for (int r = 0; r < kCount; ++r) {
    const auto error = [&](int year) {
      return std::log(run("estimated_ssb", year, 0, r) / run("ssb", year, 0, r)) + 0.045;
    };
    ratios += std::exp((errors[r] = error(2021)) - 0.045) / kCount;
    products += error(2021) * error(2023) / kCount;
  }
  EXPECT_NEAR(ratios, 1, 0.02);
  EXPECT_NEAR(sd_of(errors), 0.3, 0.015);
  EXPECT_NEAR(products / 0.09, 0.49, 0.06);
}

TEST(Production, TakesSeveralIndices) {
  const Projected run(small_study(R"(
index.a = { selectivity = "trawl", q = 1, future = { from = 2001, log_sd = 0 } }
index.b = { selectivity = "trawl", q = 7, future = { from = 2001, log_sd = 0 } }
index.noisy = { q = 1, future = { from = 2001, log_sd = 0.3 } }
mp.one = { rule = "ramp", assessment = { model = "production", r_prior = [0.4, 0.05], indices = { a = {} } } }
mp.twice = { rule = "ramp", assessment = { model = "production", r_prior = [0.4, 0.05], indices = { a = { weight = 0.5 }, b = { weight = 0.5 } } } }
mp.other = { rule = "ramp", assessment = { model = "production", r_prior = [0.4, 0.05], indices = { a = {}, noisy = {} } } })"));
  EXPECT_THAT(run("estimated_biomass", 2021, 1), within(1e-3, run("estimated_biomass", 2021, 0)));
  EXPECT_THAT(run("estimated_biomass", 2021, 2),
              AllOf(within(0.5, run("estimated_biomass", 2021, 0)),
                    Not(within(1e-4, run("estimated_biomass", 2021, 0)))));
}

}  // namespace
}  // namespace shoal::test

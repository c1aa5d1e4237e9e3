#include <numbers>

#include "host/conditioning/sra.hpp"
#include "host/conditioning/sra_model.hpp"
#include "host/operating_model/state/simulator.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

constexpr const char* kSra = "conditioning.method = \"sra\"\nreplicates = 1\n";

// Two fleets and two indices, with every kind of sample. The figures need not be plausible.
Files rich_files(bool trawl_is_domed) {
  Files files{{"catch.csv", "year,trawl,line\n"},
              {"effort.csv", "year,line\n"},
              {"indices.csv", "year,survey,young\n"},
              {"ages.csv", "year,series,age,count\n"},
              {"lengths.csv", "year,series,lower,upper,count\n"},
              {"means.csv", "year,series,value,sd\n"}};
  for (int year = 2001; year <= 2020; ++year) {
    files["catch.csv"] +=
        fmt::format("{},{},{}\n", year, year == 2007 ? 0 : 80 + year % 9, 20 + year % 4);
    files["effort.csv"] += fmt::format("{},{}\n", year, 5 + year % 3);
    files["indices.csv"] +=
        fmt::format("{},{},{}\n", year, 2000 - 40 * (year - 2001) + 50 * (year % 3), 5 + year % 2);
    for (const std::string series : {"trawl", "line", "survey"}) {
      for (int i = 0; i < 8 && year % 5 == 0; ++i) {
        const int domed = static_cast<int>(10 + 400 * i * i * i * std::exp(-2 * i));
        files["ages.csv"] +=
            fmt::format("{},{},{},{}\n", year, series, 2 + 2 * i,
                        trawl_is_domed && series == "trawl" ? domed : 1 + 12 * i / (1 + i * i));
        files["lengths.csv"] +=
            fmt::format("{},{},{},{},{}\n", year, series, 15 + 5 * i, 20 + 5 * i, 1 + i * (7 - i));
      }
      if (year % 6 == 0) files["means.csv"] += fmt::format("{},{},38,2\n", year, series);
    }
  }
  return files;
}

const Names& sra_options() {
  static const Names options{
      "",
      R"(stock.stock_recruit = "ricker"
         stock.ages = [0, 15]
         fleet.trawl.equilibrium_catch = 30)",
      R"(stock.ages = [2, 15]
         fleet.trawl.equilibrium_catch = 30
         fleet.line.equilibrium_catch = 10
         conditioning.deviations = [2005, 2016])",
      R"(fleet.trawl.selectivity = { a5 = 1.2, afs = 5.3, at_oldest = 0.6, estimate = "dome" }
         fleet.line.selectivity = { l50 = 35, l95 = 42, estimate = true }
         fleet.line.equilibrium_catch = 10)",
      R"(index.survey.selectivity = { l5 = 15, lfs = 33, estimate = true }
         index.survey.beta = 0.7
         index.survey.catchability = { value = 1, trend = 0.01 }
         index.young.q = 0.004)",
      R"(fleet.line.conditioned_on = "effort"
         fleet.line.catchability = { value = 1, log_sd = 0.1 }
         fleet.line.equilibrium_f = 0.02
         fleet.trawl.selectivity = { a50 = 3, a95 = 5, estimate = true })",
      R"(fleet.trawl.retention = { l50 = 25, l95 = 32 }
         fleet.trawl.discard_rate = 0.1
         fleet.trawl.discard_mortality = 0.5
         fleet.trawl.selectivity = { a50 = 3, a95 = 5, estimate = true })",
      R"(stock.m = { lorenzen = -0.2, at_oldest = { value = 0.15, log_sd = 0.2 } }
         stock.growth.k = { value = 0.3, trend = 0.01 }
         fleet.line.selectivity = { l5 = 25, lfs = 40, estimate = true })",
      R"(stock.steepness = { by_year = { 2005 = 0.9, 2015 = 0.6 } }
         stock.r0_scale = { by_year = { 2001 = 1, 2010 = 1.3 }, between = "step" }
         stock.recruitment_multipliers = { 2012 = 0.5 })",
      R"(stock.prior = { depletion = 0.4, mean_ssb = 900, mean_biomass = 1500, log_sd = 0.3 }
         index.young.measures = "depletion"
         index.young.likelihood_weight = 3
         fleet.line.age_weight = 0.2)",
      R"(stock.m_log_sd = 0.2
         stock.steepness_sd = 0.1
         index.survey.q = 1
         index.survey.q_log_sd = 0.5
         fleet.trawl.equilibrium_catch = 30
         fleet.trawl.selectivity = { a50 = 3, a95 = 5, estimate = true, blocks = [2008, 2014] })",
      R"(stock.sexes = 2
         stock.ages = [0, 15]
         stock.stock_recruit = "flat_top"
         stock.spawning = { time = 0.4 }
         stock.m = { by_sex = { female = 0.2, male = 0.3 } }
         index.survey.time = 0.6
         fleet.trawl.selectivity = { by_sex = { female = { a50 = 3, a95 = 5, estimate = true }, male = { a50 = 4, a95 = 6, estimate = true } } })",
      R"(projection.seasons = 2
         stock.ages_in = "years"
         stock.settlement = { 1 = 1, 2 = 2 }
         stock.depensation = 0.02
         stock.m_log_sd = 0.1
         index.survey.season = "all"
         fleet.line.catch_in = "numbers")",
  };
  return options;
}

Study rich_study(const std::string& option) {
  Files files = rich_files(option.find("dome") != std::string::npos);
  std::string text = small_files()["study.toml"] +
                     "log_sd = 0.1\n"
                     "[index.young]\n"
                     "measures = \"numbers\"\n"
                     "log_sd = 0.3\n"
                     "[fleet.line]\n"
                     "selectivity = { a50 = 6, a95 = 8 }\n";
  text.insert(text.find("[stock]"),
              "effort = \"effort.csv\"\n"
              "age_compositions = \"ages.csv\"\n"
              "length_compositions = \"lengths.csv\"\n"
              "mean_lengths = \"means.csv\"\n");
  files["study.toml"] = text;
  return small_study(kSra + option, files);
}

TEST(Sra, FirstAndSecondDerivativesAgreeWithFiniteDifferences) {
  for (const std::string& option : sra_options()) {
    SCOPED_TRACE(option);
    const Study study = rich_study(option);
    Simulator simulator =
        sra::simulator_for({study.models[0].spec, study.models[0].layout, 1, ""}, 0, 1);
    std::shared_ptr<const sra::Schedule> schedule;
    sra::SraModel sra_model({simulator, 0, {0}, {}}, schedule);
    sra::Objective& objective = sra_model.objective();
    sra::Vector theta = sra_model.guess(1, 0.5);
    for (int p = 0; p < theta.size(); ++p) theta[p] += 0.1 * std::sin(3 * p + 1);
    objective.set_catch_weight(1e-3);
    ASSERT_TRUE(std::isfinite(objective.evaluate(theta)));
    const sra::Vector gradient = objective.gradient();
    const auto here = objective.derivatives(sra::Curvature::kHessian);
    for (int p = 0; p < theta.size(); ++p) {
      const sra::Vector step = 1e-6 * sra::Vector::Unit(theta.size(), p);
      const double above = objective.evaluate(theta + step);
      sra::Vector change = objective.gradient();
      const double slope = (above - objective.evaluate(theta - step)) / 2e-6;
      change = (change - objective.gradient()) / 2e-6;
      EXPECT_NEAR(gradient[p], slope, 1e-5 * (1 + std::abs(slope))) << p;
      EXPECT_NEAR(here.gradient[p], slope, 1e-5 * (1 + std::abs(slope))) << p;
      const Eigen::Index below = theta.size() - p;
      EXPECT_LT((here.curvature.col(p) - change).tail(below).norm(), 1e-5 * (1 + change.norm()))
          << p;
    }
  }
}

TEST(Sra, ABlockOfSelectivityNeedsSamples) {
  EXPECT_THAT(refusal([] {
                rich_study(
                    "fleet.trawl.selectivity = { a50 = 3, a95 = 5, estimate = true, blocks = "
                    "[2013, 2015] }");
              }),
              HasSubstr("no samples in its block from 2013"));
}

// The history is run again from the stored fit, by the kernel, and must give what the tape saw.
TEST(Sra, TheKernelReproducesTheFittedHistory) {
  for (const std::string& option : sra_options()) {
    SCOPED_TRACE(option);
    const Projected run(rich_study(option));
    double squares = 0;
    for (const auto& [year, seen] : run.study().models[0].spec.data->indices[0])
      squares += std::pow(std::log(seen.value / run("fitted.survey", year)) / 0.1, 2);
    EXPECT_THAT(run.derived_quantity("misfit.index.survey"), within(1e-4, squares / 2));
  }
}

// A stock is fished from its unfished state for 40 years, and the SRA is given what it showed.
class Recovery : public testing::Test {
 protected:
  static constexpr int kFirst = 2021, kLast = 2060;

  explicit Recovery(const std::string& changes = "") : truth_(true_study(changes)) {}

  static Study true_study(const std::string& changes) {
    std::string tacs, each_age, table = "age";
    for (int year = kFirst; year <= kLast; ++year)
      tacs += fmt::format("{}{} = {}", year > kFirst ? ", " : "", year,
                          year < 2045 ? 20 + 9 * (year - kFirst) : 130);
    for (int age = 1; age <= 15; ++age) {
      table += fmt::format(",n{}", age);
      each_age += fmt::format(
          "index.n{0} = {{ q = 1, measures = \"numbers\", selectivity = {{ at_age = \"one.csv\", "
          "column = \"n{0}\" }}, future = {{ log_sd = 0 }} }}\n",
          age);
    }
    for (int age = 1; age <= 15; ++age) {
      table += fmt::format("\n{}", age);
      for (int column = 1; column <= 15; ++column) table += column == age ? ",1" : ",0";
    }
    return small_study(fmt::format("replicates = 1\n"
                                   "conditioning.method = \"depletion\"\n"
                                   "conditioning.deviations = false\n"
                                   "projection.years = 40\n"
                                   "projection.committed_tac = {{ {} }}\n"
                                   "stock.sigma_r = 0.1\n"
                                   "stock.mean_ssb = 2020\n"
                                   "stock.age_sample = {{ effective_size = 2000 }}\n"
                                   "index.survey.future = {{ log_sd = 0.02 }}\n"
                                   "{}",
                                   tacs, each_age + changes),
                       {{"catch.csv", "year,catch\n2020,0\n"},
                        {"indices.csv", "year,survey\n2020,1\n"},
                        {"one.csv", table}});
  }

  // In the catch as it was sampled, or in a survey that is half selective at age 2.
  double fish_at(bool surveyed, int year, int age) const {
    return surveyed
               ? truth_(fmt::format("index.n{}", age), year) / (1 + std::pow(19, (2.0 - age) / 2))
               : truth_(fmt::format("catch_at_age_{}", age), year);
  }

  Files data(const std::string& series) const {
    Files files{{"catch.csv", "year,catch\n"},
                {"effort.csv", "year,effort\n"},
                {"indices.csv", "year,survey,log_sd\n"},
                {"ages.csv", "year,series,age,count,sample_size\n"},
                {"lengths.csv", "year,series,lower,upper,count,sample_size\n"},
                {"means.csv", "year,series,value,sd\n"},
                {"weights.csv", "year,series,value,sd\n"},
                {"at-age.csv", "year,index,age,value\n"}};
    const auto length = [](int age) { return 50 * (1 - std::exp(-0.3 * age)); };
    const auto shorter = [&](double edge, int age) {
      return 0.5 * std::erfc((length(age) - edge) / (0.1 * length(age) * std::numbers::sqrt2));
    };
    for (int year = kFirst; year <= kLast; ++year) {
      files["catch.csv"] += fmt::format("{},{}\n", year, truth_("catch", year));
      files["effort.csv"] += fmt::format("{},{}\n", year, truth_("f", year) / 0.002);
      files["indices.csv"] += fmt::format("{},{},0.02\n", year, truth_("index.survey", year));
      double total = 0, lengths = 0, weights = 0;
      for (int age = 1; age <= 15; ++age) {
        const double fish = fish_at(series == "survey", year, age);
        files["ages.csv"] += fmt::format("{},{},{},{},2000\n", year, series, age, fish);
        total += fish;
        lengths += fish * length(age);
        weights += fish * 1e-5 * std::pow(length(age), 3);
        if (age >= 2 && age <= 6)
          files["at-age.csv"] += fmt::format("{},trawled,{},{}\n", year, age,
                                             age * truth_(fmt::format("index.n{}", age), year));
      }
      files["weights.csv"] += fmt::format("{},{},{},0.006\n", year, series, weights / total);
      files["means.csv"] += fmt::format("{},{},{},0.15\n", year, series, lengths / total);
      for (int lower = 4; lower < 74; lower += 2) {
        double fish = 0;
        for (int age = 1; age <= 15; ++age)
          fish += fish_at(series == "survey", year, age) *
                  (shorter(lower + 2, age) - shorter(lower, age));
        files["lengths.csv"] +=
            fmt::format("{},{},{},{},{},2000\n", year, series, lower, lower + 2, fish);
      }
    }
    return files;
  }

  Projected expect_recovery(const std::string& changes, double tolerance,
                            const std::string& series = "trawl") const {
    Projected fitted(
        small_study(kSra + std::string("stock.sigma_r = 0.1\n") + changes, data(series)));
    EXPECT_THAT(fitted.derived_quantity("r0"), within(tolerance, truth_.derived_quantity("r0")));
    EXPECT_THAT(fitted.derived_quantity("depletion"), within(2 * tolerance, true_depletion()));
    return fitted;
  }

  double true_depletion() const { return truth_("ssb", kLast) / truth_("ssb0", kLast); }

  static void expect_ogive(const Projected& fitted, const std::string& owner, double a50,
                           double a95) {
    EXPECT_NEAR(fitted.derived_quantity(owner + ".selectivity.low"), a50, 0.1);
    EXPECT_NEAR(fitted.derived_quantity(owner + ".selectivity.high"), a95, 0.2);
  }

  Projected truth_;
};

constexpr const char* kWrongGear =
    "index.survey.likelihood_weight = 0\n"
    "fleet.trawl.selectivity = { a50 = 5, a95 = 9, estimate = true }\n";
constexpr const char* kWrongSurvey =
    "index.survey.likelihood_weight = 0\n"
    "index.survey.selectivity = { a50 = 4, a95 = 8, estimate = true }\n";

TEST_F(Recovery, FromAnIndex) {
  EXPECT_LT(true_depletion(), 0.55);
  expect_recovery("", 0.04);
}
TEST_F(Recovery, FromAgesInTheCatch) {
  expect_ogive(
      expect_recovery(kWrongGear + std::string("data.age_compositions = \"ages.csv\""), 0.04),
      "fleet.trawl", 3, 5);
}
TEST_F(Recovery, FromLengthsInTheCatch) {
  expect_ogive(
      expect_recovery(kWrongGear + std::string("data.length_compositions = \"lengths.csv\""), 0.04),
      "fleet.trawl", 3, 5);
}
TEST_F(Recovery, FromAgesInASurvey) {
  expect_ogive(expect_recovery(kWrongSurvey + std::string("data.age_compositions = \"ages.csv\""),
                               0.04, "survey"),
               "index.survey", 2, 4);
}
TEST_F(Recovery, FromLengthsInASurvey) {
  expect_ogive(
      expect_recovery(kWrongSurvey + std::string("data.length_compositions = \"lengths.csv\""),
                      0.04, "survey"),
      "index.survey", 2, 4);
}

class DomeRecovery : public Recovery {
 protected:
  DomeRecovery() : Recovery("fleet.trawl.selectivity = { a5 = 1.5, afs = 5.5, at_oldest = 0.4 }") {}
};
TEST_F(DomeRecovery, FromAgesInTheCatch) {
  const Projected fitted = expect_recovery(
      "index.survey.likelihood_weight = 0\n"
      "data.age_compositions = \"ages.csv\"\n"
      "fleet.trawl.selectivity = { a5 = 2.5, afs = 7.5, at_oldest = 0.7, estimate = \"dome\" }",
      0.06);
  expect_ogive(fitted, "fleet.trawl", 1.5, 5.5);
  EXPECT_NEAR(fitted.derived_quantity("fleet.trawl.selectivity.tail"), 0.4, 0.05);
}

TEST_F(Recovery, ADomeOnDataWithNoneFallsBackToAFlatTop) {
  const Projected fitted = expect_recovery(
      "data.age_compositions = \"ages.csv\"\n"
      "fleet.trawl.selectivity = { a5 = 1.5, afs = 6.5, at_oldest = 0.7, estimate = \"dome\" }",
      0.06);
  EXPECT_EQ(fitted.derived_quantity("fleet.trawl.selectivity.tail"), 1);
  EXPECT_THAT(fitted.om().warnings, testing::Contains(testing::Key(HasSubstr("has a flat top"))));
}

TEST_F(Recovery, OfMAndOfSelectivityInBlocks) {
  const Projected fitted = expect_recovery(
      "data.age_compositions = \"ages.csv\"\nstock.m = 0.3\nstock.m_log_sd = 0.5\n"
      "fleet.trawl.selectivity = { a50 = 5, a95 = 9, estimate = true, blocks = [2040] }",
      0.1);
  EXPECT_THAT(fitted.derived_quantity("m"), within(0.05, 0.2));
  expect_ogive(fitted, "fleet.trawl", 3, 5);
  EXPECT_NEAR(fitted.derived_quantity("fleet.trawl.selectivity.low.2040"), 3, 0.1);
}

TEST_F(Recovery, FromMeanWeights) {
  expect_recovery("index.survey.likelihood_weight = 0\ndata.mean_weights = \"weights.csv\"", 0.05);
}

TEST_F(Recovery, FromIndicesAtAge) {
  const Projected fitted = expect_recovery(
      "index.survey.likelihood_weight = 0\ndata.indices = \"at-age.csv\"\nindex.trawled = { ages = "
      "[2, 6], log_sd = 0.02 }",
      0.04);
  EXPECT_THAT(fitted.derived_quantity("q.trawled_4"), within(0.05, 4));
}

TEST_F(Recovery, APriorOnQPullsTheScale) {
  const double q = truth_.derived_quantity("q.survey");
  const auto prior = [&](double log_sd) {
    return fmt::format("index.survey.q = {}\nindex.survey.q_log_sd = {}", q / 2, log_sd);
  };
  EXPECT_THAT(expect_recovery(prior(5), 0.04).derived_quantity("q.survey"), within(0.06, q));
  EXPECT_THAT(
      Projected(small_study(kSra + prior(0.01), data("trawl"))).derived_quantity("q.survey"),
      within(0.05, q / 2));
}

TEST_F(Recovery, FromMeanLengths) {
  expect_recovery("index.survey.likelihood_weight = 0\ndata.mean_lengths = \"means.csv\"", 0.05);
}

TEST_F(Recovery, FromEffortAndCatch) {
  const Projected fitted = expect_recovery(
      "index.survey.likelihood_weight = 0\n"
      "data.effort = \"effort.csv\"\n"
      "fleet.trawl.conditioned_on = \"effort\"\n"
      "fleet.trawl.catch_log_sd = 0.01",
      0.04);
  EXPECT_THAT(fitted.derived_quantity("catchability.trawl"), within(0.08, 0.002));
}

TEST_F(Recovery, FromCatchesAloneWithAPrior) {
  expect_recovery(
      fmt::format(
          "index.survey.likelihood_weight = 0\nstock.prior = {{ depletion = {}, log_sd = 0.01 }}",
          true_depletion()),
      0.06);
  std::vector<double> biomass;
  for (int year = kFirst; year <= kLast; ++year) biomass.push_back(truth_("biomass", year));
  expect_recovery(fmt::format("index.survey.likelihood_weight = 0\n"
                              "stock.prior = {{ mean_biomass = {}, log_sd = 0.01 }}",
                              mean(biomass)),
                  0.06);
}

TEST_F(Recovery, ByTheDepletionMethodFromCatchOrEffort) {
  const std::string target =
      fmt::format("conditioning.deviations = false\nstock.depletion = {}\n", true_depletion());
  const Projected by_catch(small_study(target, data("trawl")));
  EXPECT_THAT(by_catch.derived_quantity("depletion"), within(1e-5, true_depletion()));
  EXPECT_THAT(by_catch.derived_quantity("r0"), within(0.06, truth_.derived_quantity("r0")));
  const Projected by_effort(small_study(
      target +
          "data.effort = \"effort.csv\"\nfleet.trawl.conditioned_on = \"effort\"\nstock.r0 = 700",
      data("trawl")));
  EXPECT_THAT(by_effort.derived_quantity("depletion"), within(1e-5, true_depletion()));
  EXPECT_THAT(by_effort.derived_quantity("catchability.trawl"), within(0.15, 0.002));
}

TEST(Sra, DeviationsAreEstimatedOnlyInTheirSpan) {
  const Study study = small_study(kSra + std::string("conditioning.deviations = [2005, 2010]"));
  const Fit fit = unpack_fits(study.models[0].spec, condition_draws(study, {0, 0}))[0];
  for (int y = 0; y < 20; ++y) EXPECT_EQ(fit.deviations[y] != 0, y >= 4 && y <= 9) << y;
}

TEST(Sra, InsideYelloweyeIsNearItsPublishedStatus) {
  SKIP_WITHOUT_SHARED();
  const Folder folder;
  ASSERT_EQ(Child({python(), source_path("scripts/inside_yelloweye.py"),
                   shared_path("data/yelloweye-inside"), folder / "study"})
                .wait()
                .status,
            0);
  const Projected run(load_study(Inputs::from_disk(folder / "study/study.toml")));
  const auto median = [&](const auto& of_replicate) {
    std::vector<double> values(run.study().replicates);
    for (int r = 0; r < count_of(values); ++r) values[r] = of_replicate(r);
    sort_present(values);
    EXPECT_GE(values.size(), 240U);
    return quantile_of_sorted<double>(values, 0.5);
  };
  // The published series gives the start of 2020 as 2019.
  const double first = median([&](int r) { return run("ssb", 1918, 0, r); });
  const double middle = median([&](int r) { return run("ssb", 1981, 0, r); });
  const double last = median([&](int r) { return run("ssb", 2020, 0, r); });
  const double depletion =
      median([&](int r) { return run("ssb", 2020, 0, r) / run("ssb", 1918, 0, r); });
  const double status =
      median([&](int r) { return run("ssb", 2020, 0, r) / run("ssb_msy", 2020, 0, r); });
  fmt::print("SSB {:.0f}, {:.0f} and {:.0f}; depletion {:.3f}; B/BMSY {:.3f}\n", first, middle,
             last, depletion, status);
  EXPECT_THAT(first, within(0.06, 5055));
  EXPECT_THAT(last, within(0.06, 1728));
  EXPECT_THAT(depletion, within(0.06, 0.342));
  EXPECT_THAT(status, within(0.06, 1.15));
}

}  // namespace
}  // namespace shoal::test

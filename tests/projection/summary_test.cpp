#include <random>

#include "host/run/resources.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

// `value(model, procedure, replicate, column)` stands for the projections.
template <class Value>
Summary summary_of(const Study& study, int procedures, const Value& value) {
  const int width = study.metrics.columns();
  const ColumnSource source = [&](int model) {
    std::vector<float> columns(static_cast<std::size_t>(procedures) * study.replicates * width);
    for (int i = 0; i < count_of(columns); ++i)
      columns[i] = static_cast<float>(
          value(model, i / width / study.replicates, i / width % study.replicates, i % width));
    ModelColumns own{columns, std::vector<bool>(study.replicates)};
    for (int r = 0; r < study.replicates; ++r)
      own.kept[r] = !std::isnan(columns[static_cast<std::size_t>(r) * width]);
    return own;
  };
  return summarise(study, source, procedures, ModelSet::reference(study), Coverage::kEveryModel);
}

constexpr const char* kThreeModels =
    "om.a.weight = 3\nom.b.weight = 1\nom.c.set = \"robustness\"\n";

TEST(Summary, MeansQuantilesAndWorstCasesAreExact) {
  const Study study =
      small_study(kThreeModels + std::string(R"(metric.mean = { value = "1", above = 1.9 }
      metric.median = { value = "1", summary = "median", better = "lower" }
      metric.low = { value = "1", quantile = 0.2 }
      metric.pooled = { value = "1", quantile = 0.8, pooled = true })"));
  const std::vector<std::vector<double>> values{
      {4, 0, 2, 1, 3}, {20, kMissing, 40, 10, 30}, {-9, -9, -9, -9, -9}};
  const Summary summary =
      summary_of(study, 2, [&](int model, int procedure, int replicate, int /*column*/) {
        return values[model][replicate] - 0.2 * procedure;
      });
  EXPECT_EQ(summary.of_model(1, 0, 0).value, 25);
  EXPECT_DOUBLE_EQ(summary.of_model(0, 0, 0).se, std::sqrt(2.5 / 5));
  EXPECT_EQ(summary.of_model(1, 0, 1).value, 25);
  EXPECT_EQ(summary.of_model(0, 0, 2).value, 0.5);
  EXPECT_EQ(summary.mean[0].value, 0.75 * 2 + 0.25 * 25);
  EXPECT_EQ(summary.worst[0].value, 2);
  EXPECT_EQ(summary.worst[1].value, 25);
  EXPECT_EQ(summary.mean[3].value, 10);
  EXPECT_THAT(summary.satisfactory, testing::ElementsAre(1, 0));
}

TEST(Summary, TheWorstYearIsChosenAfterAveragingTheReplicates) {
  const Study study = small_study(
      "metric.risk = { value = \"ssb < 1\", summary = \"worst_year\", years = [2030, 2032] }");
  const std::vector<std::vector<double>> by_year{{1, 1, 0, 0, 0}, {0, 0, 1, 1, 1}, {0, 0, 0, 0, 1}};
  EXPECT_DOUBLE_EQ(summary_of(study, 1,
                              [&](int /*model*/, int /*procedure*/, int replicate, int column) {
                                return by_year[std::max(column - 1, 0)][replicate];
                              })
                       .mean[0]
                       .value,
                   0.6);
}

// Models and procedures share their noise, and so do the futures of one draw.
TEST(Summary, StandardErrorsMatchTheSpreadOverRepeatedStudies) {
  const Study study =
      small_study("replicates = 400\nfutures_per_draw = 4\n" + std::string(kThreeModels) +
                  "metric.a = \"1\"\n"
                  "metric.b = { value = \"1\", summary = \"median\" }\n"
                  "metric.c = { value = \"1\", quantile = 0.25, pooled = true }");
  std::mt19937_64 random(3);
  std::normal_distribution<double> normal;
  std::vector<std::vector<double>> values(4), errors(4);
  for (int trial = 0; trial < 400; ++trial) {
    std::vector<double> shared(100), own(800);
    for (double& value : shared) value = normal(random);
    for (double& value : own) value = normal(random);
    const Summary summary =
        summary_of(study, 2, [&](int model, int procedure, int r, int /*column*/) {
          return shared[r / 4] + own[r] + 0.5 * model + 0.1 * procedure * own[400 + r];
        });
    for (int m = 0; m < 4; ++m) {
      const Estimate estimate = m < 3 ? summary.mean[m] : paired_difference(summary, 0, 1, 0);
      values[m].push_back(estimate.value);
      errors[m].push_back(estimate.se);
    }
  }
  for (int m = 0; m < 4; ++m) EXPECT_THAT(mean(errors[m]), within(0.12, sd_of(values[m]))) << m;
  EXPECT_LT(mean(errors[3]), 0.1 * mean(errors[0]));
}

TEST(Sweep, FuturesOfOneDrawShareTheirHistory) {
  const Projected run(small_study(
      "futures_per_draw = 3\nstock.m = { value = { uniform = [0.1, 0.3] }, log_sd = 0.1 }"));
  EXPECT_EQ(run("ssb", 2020, 0, 0), run("ssb", 2020, 0, 2));
  EXPECT_NE(run("ssb", 2020, 0, 2), run("ssb", 2020, 0, 3));
  EXPECT_NE(run("ssb", 2030, 0, 0), run("ssb", 2030, 0, 2));
}

TEST(Sweep, PiecesCoverEveryTrajectoryOnceAndMemoryDoesNotGrowWithThem) {
  const auto sweep = [](int replicates, int steps) {
    return small_study(fmt::format(
        "replicates = {}\n"
        "{}metric_sets = [\"dfo\"]\n"
        "mp.a = {{ rule = \"index_target\", x = {{ from = 0.5, to = 2, steps = {} }} }}",
        replicates, kThreeModels, steps));
  };
  for (const auto& [replicates, steps] :
       std::map<int, int>{{1, 1}, {250, 100'000}, {100'000, 20}, {1'000'003, 201}}) {
    const Study study = sweep(replicates, steps);
    const Plan plan(study, {});
    double covered = 0;
    for (std::size_t number = 0; number < plan.pieces(); ++number)
      covered += static_cast<double>(plan.piece(number).replicates.count) *
                 plan.piece(number).procedures.count;
    EXPECT_EQ(covered, plan.trajectories());
    EXPECT_LT(Resources(study, plan).memory(2), 5e8) << replicates << " x " << steps;
  }
}

TEST(Sweep, ThreadsGiveWayToAMemoryLimit) {
  const Study study = scenario("rex-sole");
  const Resources needs(study, Plan(study, {}));
  Engine engine({"cpu", 64});
  fit_in_memory(needs, needs.memory(3) + 1, engine);
  EXPECT_EQ(engine.threads(), 3);
  EXPECT_THAT(refusal([&] { fit_in_memory(needs, 1e6, engine); }), HasSubstr("may use 1 MB"));
}

}  // namespace
}  // namespace shoal::test

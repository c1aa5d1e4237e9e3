#include "host/tuning/tune.hpp"

#include "host/tuning/plane.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

Study tunable(const std::string& more = "") {
  return small_study(more + R"toml(
      replicates = 200
      mp.a = { rule = "index_target" }
      metric.safe = { value = "mean(ssb > ssb_msy, 2031:2040)", above = 0.7 }
      metric.yield = "mean(catch)"
      metric.first = "tac[2021]"
      metric.hump = "100 - abs(tac[2021] - 150)")toml");
}

Tuning tuned(const Study& study, const Names& vary, const Names& targets) {
  return tune(study, {"a", vary, targets, "", "", {}}, {});
}

TEST(Tune, MeetsSeveralTargetsAndChecksThemOnFreshReplicates) {
  const Tuning tuning = tuned(tunable(), {"x=0.5:3"}, {"safe=0.5,0.6", "safe=0.7"});
  ASSERT_EQ(tuning.results.size(), 3U);
  for (int i = 0; i < 3; ++i) {
    const Tuned& result = tuning.results[i];
    EXPECT_TRUE(result.met);
    EXPECT_NEAR(result.metrics[0].value, 0.5 + 0.1 * i, 0.002);
    EXPECT_NEAR(result.fresh[0].value, 0.5 + 0.1 * i, 5 * result.fresh[0].se);
    EXPECT_NE(result.fresh[1].value, result.metrics[1].value);
  }
  EXPECT_GT(tuning.results[0].parameters[0].value, tuning.results[2].parameters[0].value);
}

TEST(Tune, ItsStandardErrorMatchesTheSpreadOverSeeds) {
  std::vector<double> values, errors;
  for (int seed = 0; seed < 24; ++seed) {
    const Estimate x = tuned(tunable(fmt::format("seed = {}", seed)), {"x=0.5:3"}, {"safe=0.6"})
                           .results[0]
                           .parameters[0];
    values.push_back(x.value);
    errors.push_back(x.se);
  }
  EXPECT_THAT(mean(errors), within(0.4, sd_of(values)));
}

TEST(Tune, TwoParametersMeetTwoTargets) {
  const Study study = tunable();
  InMemoryRun in_memory(study, {});
  const Summary known = in_memory.score(
      small_study("mp.a = { rule = \"index_target\", x = 1.6, delta = 1.3 }").procedures,
      ModelSet::reference(study));
  const Tuned result = tuned(study, {"x=0.5:3", "delta=0.7:2.5"},
                             {fmt::format("yield={}", known.mean[1].value),
                              fmt::format("first={}", known.mean[2].value)})
                           .results[0];
  EXPECT_THAT(result.metrics[1].value, within(2e-3, known.mean[1].value));
  EXPECT_THAT(result.metrics[2].value, within(2e-3, known.mean[2].value));
  EXPECT_TRUE(result.met);
  EXPECT_GT(result.parameters[1].se, 0);
}

TEST(Tune, FindsTheMostOfAMetricWithinLimits) {
  const Study study = tunable();
  const Tuned limited = tune(study, {"a", {"x=0.5:3"}, {}, "yield", "", {}}, {}).results[0];
  EXPECT_THAT(limited.metrics[0].value, AllOf(testing::Gt(0.7), testing::Lt(0.705)));
  EXPECT_GT(limited.parameters[0].se, 0);
  EXPECT_NEAR(
      tune(study, {"a", {"x=0.5:3"}, {}, "hump", "", {"safe>0"}}, {}).results[0].metrics[2].value,
      150, 0.2);
  EXPECT_FALSE(tune(study, {"a", {"x=0.5:3"}, {}, "", "yield", {"safe>1.5"}}, {}).results[0].met);
}

TEST(Tune, ReportsWhatIsAttainableAndResponsesThatTurn) {
  const Study study = tunable();
  EXPECT_THAT(tuned(study, {"x=0.5:0.8"}, {"safe=0.2"}).text,
              AllOf(HasSubstr("cannot be reached"), HasSubstr("safe runs from 0.9"),
                    Not(HasSubstr("Paste"))));
  EXPECT_THAT(tuned(study, {"x=0.5:3"}, {"hump=80"}).text,
              AllOf(HasSubstr("hump is not monotone in x, and also meets the target near"),
                    HasSubstr("Paste")));
  EXPECT_THAT(refusal([&] { tuned(study, {"lamda=0.1:0.3"}, {"safe=0.5"}); }),
              HasSubstr("Did you mean 'lambda'?"));
  EXPECT_THAT(refusal([&] { tuned(study, {"x=0.5:3"}, {"sfae=0.5"}); }),
              HasSubstr("Did you mean 'safe'?"));
}

TEST(Tune, APlaneGivesTheStepThatClosesBothGaps) {
  tuning::Matrix offsets, gaps, flat;
  for (const double x : {-1.0, 0.5, 2.0}) {
    for (const double y : {-3.0, 1.0}) {
      offsets.push_back({x, y});
      gaps.push_back({2 * y - 4, 3 * x + y + 1});
      flat.push_back({0, x});
    }
  }
  const tuning::Plane plane = tuning::fit_plane(offsets, gaps);
  EXPECT_NEAR(plane.step_to_zero(0), -1, 1e-12);
  EXPECT_NEAR(plane.step_to_zero(1), 2, 1e-12);
  EXPECT_TRUE(plane.is_invertible());
  EXPECT_FALSE(tuning::fit_plane(offsets, flat).is_invertible());
}

}  // namespace
}  // namespace shoal::test

#include "host/tuning/tune.hpp"

#include "shoal/shoal.hpp"
#include "tests/support/support.hpp"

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

TEST(Tune, APlainRunOfThePrintedEntryMeetsTheTarget) {
  const Folder folder;
  const std::string study = source_path("scenarios/rex-sole/study.toml"),
                    conditioned = scenario_results("rex-sole");
  const std::string out =
      output_of({"tune", study, "--conditioned", conditioned, "--mp", "Itarget_base", "--vary",
                 "x=0.5:2", "--target", "LT_USR=0.8"});
  const std::string entry = out.substr(out.find("Itarget_base_tuned ="));
  output_of({"run", study, "--conditioned", conditioned, "--set", "mp." + entry, "--mp",
             "Itarget_base_tuned", "-o", folder / "tuned.h5"});
  EXPECT_NEAR(Results(folder / "tuned.h5")
                  .performance("reference_mean", "Itarget_base_tuned", "LT_USR")
                  .value,
              0.8, 0.005);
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
  Trial trial(study, {});
  const Summary known = trial.score(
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

}  // namespace
}  // namespace shoal::test

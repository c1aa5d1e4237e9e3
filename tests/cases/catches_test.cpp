// Catches and controls where features meet. The right values are by hand or from a separate model.
#include "tests/cases/case.hpp"

namespace shoal::test {
namespace {

TEST(CatchCases, TwentyFleetsCatchNoMoreThanThereIs) {
  const Case study("catch-exceeds-biomass");
  study.run();
  EXPECT_EQ(study.value("p", "over"), 0);
  EXPECT_NEAR(study.value("p", "fleets_over_total"), 1, 1e-4);
}

TEST(CatchCases, FleetsAddUpToTheCatchOfACollapsingStock) {
  const Case study("fleet-catches-exceed-total");
  study.run(
      "metric.beyond_tac = 'max((fleet_catch.a + fleet_catch.b + fleet_catch.c + fleet_catch.d + "
      "fleet_catch.e) / tac) > 1.0001'");
  for (const char* metric : {"gap", "over", "beyond_tac"})
    EXPECT_EQ(study.value("p", metric), 0) << metric;
}

TEST(CatchCases, AClosureNeverInflatesAFixedCatch) {
  const Case study("closure-inflates-fixed-catch");
  study.run("mp.far_half_shut = { like = 'all_open', open.far = 0.5, reallocation = 0.5 }");
  for (const auto& [mp, line, net] : {std::tuple("all_open", 40, 60),
                                      {"near_half_shut", 40, 60},
                                      {"near_mostly_shut", 40, 60},
                                      {"near_shut", 0, 60},
                                      {"far_shut", 40, 0},
                                      {"far_half_shut", 40, 45}}) {
    EXPECT_NEAR(study.value(mp, "by_line"), line, 0.01) << mp;
    EXPECT_NEAR(study.value(mp, "by_net"), net, 0.01) << mp;
    EXPECT_NEAR(study.value(mp, "total"), line + net, 0.01) << mp;
  }
}

TEST(CatchCases, AFleetWithNoShareGetsNoneWhenTheOthersAreShutOut) {
  const Case study("closure-inflates-fixed-catch");
  study.say("run", {"--precision", "double"});
  EXPECT_NEAR(study.value("near_shut", "by_net"), 60, 0.01);
}

TEST(CatchCases, ALimitOnOneFleetsEffortLeavesTheOthersItsPart) {
  const Case study("effort-cap-lifts-other-fleet");
  study.run();
  EXPECT_NEAR(study.value("line_capped", "by_net"), 180, 0.01);
  study.run("projection.allocation = 'f_ratio'");
  EXPECT_NEAR(study.value("line_capped", "by_net"), study.value("quota", "by_net"), 0.02);
  EXPECT_LT(study.value("line_capped", "by_line"), 0.5 * study.value("quota", "by_line"));
}

TEST(CatchCases, ARestatedSizeLimitChangesNothing) {
  const Case study("size-limit-restated");
  EXPECT_THAT(study.run(), HasSubstr("read fish by fish"));
  const double landed = study.value("as_now", "landed");
  EXPECT_THAT(study.value("same_limit", "landed"), within(1e-3, landed));
  EXPECT_GT(study.value("lower_limit", "landed"), 1.02 * landed);
  const double discards = study.value("as_now", "dead_discards");
  study.run("stock.sort_by_length = true\nmp = { as_now = { rule = 'formula', effort = 1 } }");
  EXPECT_THAT(study.value("as_now", "dead_discards"), within(1e-4, discards));
}

TEST(CatchCases, ASlotLandsOnlyLegalFishAtTheirOwnWeights) {
  const Case study("slot-lands-illegal-sizes");
  study.run("replicates = 32");
  EXPECT_NEAR(study.value("from_65", "length"), 69.6, 0.1);
  EXPECT_NEAR(study.value("from_30_to_40", "length"), 36.7, 0.1);
  EXPECT_NEAR(study.value("from_65", "landed"), 27.2, 0.05);
  EXPECT_NEAR(study.value("from_30_to_40", "landed"), 3.41, 0.005);
}

// A logistic is summed numerically and a size limit has a closed form, so each checks the other.
TEST(CatchCases, ASteepLogisticRetentionIsASizeLimit) {
  const Case study("slot-lands-illegal-sizes");
  study.run(
      "replicates = 32\nfleet.net.retention = { l50 = 65, l95 = 65.01 }\nmp.as_now = { rule = "
      "'formula', effort = 1 }");
  EXPECT_THAT(study.value("as_now", "landed"), within(1e-3, study.value("from_65", "landed")));
  EXPECT_NEAR(study.value("as_now", "length"), 69.6, 0.1);
}

TEST(CatchCases, OneDomeIsOneCurveForBothSexes) {
  const Case study("dome-differs-by-sex");
  study.run();
  EXPECT_NEAR(study.value("as_now", "landed"), 173.0, 0.05);
  const std::string dome = "{ l5 = 25, lfs = 35, at_linf = 0.1 }";
  study.run(
      fmt::format("fleet.net.selectivity = {{ by_sex = {{ female = {0}, male = {0} }} }}", dome));
  EXPECT_NEAR(study.value("as_now", "landed"), 147.4, 0.05);
}

TEST(CatchCases, AControlThatIsOnlyAParameterIsNoted) {
  EXPECT_THAT(Case("control-taken-as-parameter").say("check"),
              HasSubstr("mp.b.size_limit is named in a formula, so it is only a parameter"));
}

TEST(CatchCases, OvercatchReachesIcessAdvice) {
  const Case study("ices-ignores-overcatch");
  study.run("metric.first_catch = 'catch[first]'");
  EXPECT_THAT(study.value("ices", "first_catch", "overcatch"),
              within(1e-4, 2 * study.value("ices", "first_catch", "base")));
  EXPECT_GT(study.value("ices", "risk3", "overcatch"), 0.05);
  EXPECT_THAT(
      study.run("mp.effort = { rule = 'formula', effort = 1 }"),
      HasSubstr("mp.effort.rule sets no TAC, so the error in [implementation] does not reach it"));
}

TEST(CatchCases, ANewGearIsNotedAgainstTheOldOnesFmsy) {
  EXPECT_THAT(
      Case("size-limit-restated")
          .run("mp = { mesh = { rule = 'formula', selectivity_lfs = 50, selectivity_l5 = 40 } }"),
      HasSubstr("reference points stay those of the usual gear"));
}

}  // namespace
}  // namespace shoal::test

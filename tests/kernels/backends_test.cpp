#include "host/run/run.hpp"
#include "host/selftest/selftest.hpp"
#include "tests/support/support.hpp"

namespace shoal::test {
namespace {

void expect_identical_backends(const Study& study) {
  for (const int threads : {1, 3}) {
    Names backends = present_backends();
    if (threads == 1) backends.erase(backends.begin());
    for (const BackendCheck& check : compare_backends(study, backends, threads))
      EXPECT_TRUE(check.identical) << study.name << " on " << check.backend;
  }
}

TEST(Backends, GiveTheSameBitsWithEveryRuleAndOption) {
  EXPECT_GE(present_backends().size(), 3U) << "no vector back end runs here";
  const std::vector<Study> studies = selftest_studies();
  ASSERT_EQ(studies.size(), 5U);
  for (const Study& study : studies) expect_identical_backends(study);
}

TEST(Backends, TheBuiltInStudiesUseEveryRule) {
  std::string entries;
  for (const Study& study : selftest_studies()) {
    for (const Family& family : study.procedures.families()) entries += to_toml(family.entry);
  }
  for (const RuleKind& kind : rule_kinds())
    EXPECT_THAT(entries, HasSubstr(fmt::format("rule = \"{}\"", kind.name)));
}

TEST(Backends, GiveTheSameBitsOnEveryScenario) {
  expect_identical_backends(scenario("rex-sole", {19, {}, {"no_cpue", "rising_m"}, {}, {}}));
  expect_identical_backends(
      scenario("yelloweye-outside", {5, {}, {"base"}, {"HBLL3", "idxSmuv"}, {}}));
  expect_identical_backends(
      scenario("bluefin",
               {5, {}, {"recruitment=reverting/biology=B/scale=high_high"}, {"B360", "F260"}, {}}));
  expect_identical_backends(
      scenario("skipjack", {5,
                            {},
                            {"areas=two/steepness=h70/catchability=rising+overcatch40"},
                            {"MP9", "Res1602"},
                            {}}));
  expect_identical_backends(scenario("snow-crab", {37, {}, {}, {}, {}}));
}

TEST(Backends, WriteTheSameFileOnOneThreadAndOnThree) {
  const Folder folder;
  const Study study = scenario("rex-sole", {21, {}, {"ceq200", "no_cpue"}, {}, {}});

  for (const std::string& backend : present_backends()) {
    for (const int threads : {1, 3}) {
      RunOptions options;
      options.engine = {backend, threads};
      const std::string file = folder / fmt::format("{}-{}.h5", backend, threads);
      run_study(study, file, options);
      EXPECT_THAT(differences(folder / "scalar-1.h5", file), testing::IsEmpty()) << file;
    }
  }
}

TEST(Backends, DoublePrecisionIsTheSameAtEveryWidthAndDiffersFromSingle) {
  for (const Study& study : selftest_studies()) {
    const Projected scalar(study, 0, {"scalar", 2, true});
    EXPECT_TRUE(scalar.outcome().same_as(Projected(study, 0, {"cpu", 2, true}).outcome()))
        << study.name;
    EXPECT_FALSE(scalar.outcome().same_as(Projected(study).outcome())) << study.name;
  }
}

TEST(Backends, TheDeviceShrinksItsBatchesToFitItsMemory) {
  const Study study =
      small_study("mp.grid = { rule = \"index_target\", x = { from = 0.5, to = 2, steps = 23 } }");
  setenv("SHOAL_EMULATED_MEMORY", "150000", 1);  // room for two procedures
  const Projected squeezed(study, 0, {"emulated", 1});
  setenv("SHOAL_EMULATED_MEMORY", "1000", 1);
  EXPECT_THROW(Projected(study, 0, {"emulated", 1}), kernel::DeviceError);
  unsetenv("SHOAL_EMULATED_MEMORY");
  EXPECT_TRUE(squeezed.outcome().same_as(Projected(study).outcome()));
}

TEST(Backends, OneProcessDrivesEveryGpuAndRanksDealThemOut) {
  setenv("SHOAL_EMULATED_DEVICES", "4", 1);
  EXPECT_THAT(Engine({"emulated", 1}).devices(), testing::ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(Engine({"emulated", 1}, {1, 2}).devices(), testing::ElementsAre(1, 3));
  EXPECT_THAT(Engine({"emulated", 1}, {2, 4}).devices(), testing::ElementsAre(2));
  EXPECT_THAT(Engine({"emulated", 1}, {5, 8}).devices(), testing::ElementsAre(1));
  const std::vector<BackendCheck> checks = compare_backends(selftest_studies()[2], {"emulated"}, 4);
  unsetenv("SHOAL_EMULATED_DEVICES");
  EXPECT_TRUE(checks[0].identical);
}

}  // namespace
}  // namespace shoal::test

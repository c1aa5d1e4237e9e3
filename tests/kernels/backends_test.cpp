#include "host/run/run.hpp"
#include "host/selftest/selftest.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

TEST(Backends, GiveTheSameBitsWithEveryRuleAndOption) {
  EXPECT_GE(present_backends().size(), has_emulated_gpu() ? 3U : 1U)
      << "no vector back end runs here";
  const std::vector<Study> studies = selftest_studies();
  ASSERT_EQ(studies.size(), 6U);
  for (const Study& study : studies) expect_identical_backends(study);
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
  SKIP_WITHOUT_EMULATED_GPU();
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
  SKIP_WITHOUT_EMULATED_GPU();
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

#include "host/advice/advice.hpp"
#include "tests/support/stored.hpp"

namespace shoal::test {
namespace {

TEST_F(Stored, TheCircumstancesCheckUsesTheStoredTrajectoriesAndWidensWithMoreYears) {
  const ResultsFile results(
      run("a.h5", {}, "\nfactor.m.high.weight = 0\nfactor.noise.calm.weight = 0"));
  const Study& study = results.study();
  Engine engine({"cpu", 2});
  const auto check = [&](const std::string& rows) {
    return check_circumstances(
        results, study.models[0].spec,
        real_data(study, {{}, {}, {}, folder_.write("new.csv", "year,survey\n" + rows)}).data,
        {"twin"}, 0.5, engine);
  };
  const Trajectories stored =
      Results(folder_ / "a.h5").projection("index.survey", "m=low/noise=rough", "twin");
  std::vector<double> values(40);
  for (int r = 0; r < 40; ++r) values[r] = stored.at(r, 2025);
  sort_present(values);
  const Circumstance one = check("2025,1000\n")[0];
  EXPECT_DOUBLE_EQ(one.low, quantile_of_sorted<double>(values, 0.25));
  const std::vector<Circumstance> two =
      check("2025,1000\n2026,1\n");  // 2026 is a year with no simulated survey
  EXPECT_DOUBLE_EQ(two[0].high, quantile_of_sorted<double>(values, 0.5 + std::sqrt(0.5) / 2));
  EXPECT_TRUE(two[1].exceptional());
}

}  // namespace
}  // namespace shoal::test

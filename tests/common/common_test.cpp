#include <atomic>
#include "host/common/parallel.hpp"
#include "host/common/root_search.hpp"
#include "host/common/text.hpp"
#include "tests/support/basics.hpp"

namespace shoal::test {
namespace {

TEST(Numbers, AQuantileIsAValueOrTheMidpointOfTwo) {
  const std::vector<double> sorted{1, 2, 4, 8};
  EXPECT_EQ(quantile_of_sorted<double>(sorted, 0.5), 3);
  EXPECT_EQ(quantile_of_sorted<double>(sorted, 0.6), 4);
  EXPECT_EQ(quantile_of_sorted<double>(sorted, 0), 1);
  EXPECT_EQ(quantile_of_sorted<double>(sorted, 1), 8);
  EXPECT_TRUE(std::isnan(quantile_of_sorted<double>({}, 0.5)));
}

TEST(Text, OnlyAWholeFiniteNumberIsRead) {
  EXPECT_EQ(to_number("1.5e3"), 1500);
  for (const char* text : {"", "1,5", "12 t", "nan", "inf"}) EXPECT_FALSE(to_number(text)) << text;
}

TEST(Text, ANumberInACsvReadsBackTheSame) {
  for (const double value : {0.1, 1.0 / 3, 1e-300, -12345.678})
    EXPECT_EQ(to_number(csv_number(value)), value);
  EXPECT_EQ(csv_number(kMissing), "");
}

TEST(RootSearch, FindsARootOrSaysThatItLiesBeyondTheRange) {
  const auto cube_root = [](double of) {
    RootSearch search(0, -5, 5, 1e-9);
    while (search.open()) search.report(std::pow(search.x(), 3) - of);
    return search;
  };
  EXPECT_NEAR(cube_root(20).x(), std::cbrt(20), 1e-9);
  EXPECT_FALSE(cube_root(20).failed());
  EXPECT_TRUE(cube_root(200).failed());
}

TEST(Parallel, EveryTaskRunsOnceAndAFailureReachesTheCaller) {
  std::vector<std::atomic<int>> runs(1000);
  parallel_for(4, runs.size(), [&](std::size_t task) { ++runs[task]; });
  EXPECT_EQ(std::ranges::count(runs, 1, [](const auto& count) { return count.load(); }), 1000);
  const auto fail_once = [](std::size_t task) {
    if (task == 17) throw InputError("the seventeenth");
  };
  EXPECT_EQ(refusal([&] { parallel_for(4, 100, fail_once); }), "the seventeenth");
}

}  // namespace
}  // namespace shoal::test


#include "host/output/replay.hpp"
#include "tests/support/stored.hpp"

namespace shoal::test {
namespace {

TEST_F(Stored, WhatIsStoredChangesNoValue) {
  const std::string whole = run("a.h5"), some = run("b.h5", {true, {"catch"}, 7, 0});
  const auto csv = [](TableOptions& options) { options.csv = true; };
  EXPECT_EQ(table(whole, csv), table(some, csv));
  EXPECT_THAT(ResultsFile(some).projected_series(), testing::ElementsAre("catch"));
  const Trajectories few = Results(some).projection("catch", "m=high/noise=calm", "twin"),
                     all = Results(whole).projection("catch", "m=high/noise=calm", "twin");
  EXPECT_EQ(few.values,
            std::vector(all.values.begin(), all.values.begin() + std::ptrdiff_t{7} * 20));
}

// Promise 2. Each fixture was written by the release of its format, and is never made again.
TEST(Results, TheFileOfEveryFormatStillOpensWhole) {
  for (int version = 1; version <= kFormatVersion; ++version) {
    const std::string file = source_path(fmt::format("tests/fixtures/format-{}.h5", version));
    EXPECT_EQ(output_of({"table", file, "--csv"}),
              contents(source_path(fmt::format("tests/fixtures/format-{}.csv", version))));
    const ResultsFile results(file);
    const kernel::DecisionTrace traced = replay(results, {0, 1, 2});
    const int row =
        results.study().models[0].layout.find("ssb")->row + results.study().time().years - 1;
    // This file's survey took a small step when it was projected, which a replay no longer does.
    EXPECT_THAT(traced.record[row],
                within(2e-3, results.projection("ssb", 0, {1, 1}, {2, 1}).back()));
    EXPECT_THAT(describe_replay(results, {0, 1, 2}), HasSubstr("made by other numerics"));
    const Folder folder;
    output_of({"report", file, "-o", folder / "report.html"});
    EXPECT_THAT(output_of({"export", file}), HasSubstr(",ssb,"));
  }
}

}  // namespace
}  // namespace shoal::test

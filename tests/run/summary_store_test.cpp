#include "host/results/reader.hpp"
#include "tests/support/program.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

constexpr const char* kStudy = R"toml(
[mp]
grid = { rule = "index_target", x = { from = 0.5, to = 2, steps = 45 } }
[om]
usual.weight = 2
steep = { stock.steepness = 0.9 }
test = { set = "robustness", stock.steepness = 0.5 }
[metric]
yield = { value = "mean(catch, first:last)" }
risk = { value = "ssb < ssb_msy", summary = "worst_year" }
low = { value = "ssb[last]", summary = "quantile", quantile = 0.1, pooled = true }
)toml";

class SummaryStore : public testing::Test {
 protected:
  std::string run(const std::string& name, const std::string& store, const Names& more = {}) {
    Names words{"run", study_, "--replicates", "70", "--store", store, "-o", folder_ / name};
    words.insert(words.end(), more.begin(), more.end());
    output_of(words);
    return folder_ / name;
  }

  Folder folder_;
  std::string study_ = folder_.write_small_study(kStudy);
};

TEST_F(SummaryStore, HoldsWhatAMetricsFileHoldsLessEachReplicatesValues) {
  const std::string metrics = run("metrics.h5", "metrics");
  for (const char* backend : {"cpu", has_emulated_gpu() ? "emulated" : "scalar"}) {
    const std::string summary = run(backend, "summary", {"--backend", backend});
    EXPECT_THAT(differences(metrics, summary),
                testing::Each(testing::AnyOf("/events", "/metrics")));
    EXPECT_FALSE(ResultsFile(summary).file().has("/events/count"));
  }
}

TEST_F(SummaryStore, GivesTheSameTablesAndExports) {
  for (const std::string precision : {"single", "double"}) {
    const std::string metrics = run("m" + precision, "metrics", {"--precision", precision}),
                      summary = run("s" + precision, "summary", {"--precision", precision});
    for (Names words : {Names{"table"},
                        {"table", "--csv"},
                        {"table", "--om", "steep"},
                        {"table", "--compare", "grid[x=0.5]", "grid[x=2]"},
                        {"export", "--metrics"}}) {
      words.insert(words.begin() + 1, metrics);
      const std::string expected = output_of(words);
      words[1] = summary;
      EXPECT_EQ(output_of(words), expected) << words[0];
    }
    output_of({"report", summary, "-o", folder_ / (precision + ".html")});
    EXPECT_THAT(
        output_of({"replay", summary, "--om", "usual", "--mp", "grid[x=2]", "--replicate", "1"}),
        HasSubstr("only summaries"));
  }
}

TEST_F(SummaryStore, MergesFromShards) {
  Names merge{"merge", "-o", folder_ / "merged.h5"};
  for (int part = 1; part <= 4; ++part)
    merge.push_back(run(std::to_string(part), "summary", {"--shard", fmt::format("{}/4", part)}));
  output_of(merge);
  EXPECT_THAT(differences(run("whole.h5", "summary"), folder_ / "merged.h5"), testing::IsEmpty());
}

TEST_F(SummaryStore, ResumesOnAnotherBackEnd) {
  SKIP_WITHOUT_EMULATED_GPU();
  const Names large{"--set", "mp.grid.x.steps = 900"};
  const Exit failed =
      Child({"env", "SHOAL_EMULATED_FAIL_AFTER=3", program(), "run", study_, "--replicates", "70",
             "--store", "summary", large[0], large[1], "--backend", "emulated", "--threads", "1",
             "-o", folder_ / "resumed.h5"})
          .wait();
  EXPECT_EQ(failed.status, 1);
  EXPECT_THAT(differences(run("whole.h5", "summary", large), run("resumed.h5", "summary", large)),
              testing::IsEmpty());
}

TEST_F(SummaryStore, NeedsMetrics) {
  const Folder other;
  const Exit exit = run_program({"run", other.write_small_study("[mp]\na.rule = \"index_target\""),
                                 "--store", "summary", "-o", other / "a.h5"});
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, HasSubstr("has no metrics"));
}

}  // namespace
}  // namespace shoal::test

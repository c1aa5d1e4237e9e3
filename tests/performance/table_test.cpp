#include "tests/support/stored.hpp"

namespace shoal::test {
namespace {

TEST_F(Stored, TheTableRanksMarksTiesAndShowsOnlyTheBestOfMany) {
  const std::string file = run("a.h5", metrics_only());
  const std::string text = table(file, [](TableOptions& /*options*/) {});
  EXPECT_THAT(text, AllOf(HasSubstr("These are the best 20 of 103"),
                          HasSubstr("safe > 0.8 in the worst case"),
                          HasSubstr("Robustness test overcatch: weighted mean of 4")));
  const Results results(file);
  std::string best;
  for (const std::string& mp : results.mps()) {
    EXPECT_EQ(results.is_satisfactory(mp),
              results.performance("reference_worst", mp, "safe").value > 0.800001);
    const auto yield = [&](const std::string& name) {
      return results.performance("reference_mean", name, "yield").value;
    };
    if (results.is_satisfactory(mp) && (best.empty() || yield(mp) > yield(best))) best = mp;
  }
  EXPECT_THAT(text, HasSubstr("\n1   " + best + " "));
  EXPECT_THAT(table(file,
                    [](TableOptions& options) {
                      options.selection.mps = {"twin", "=SUM(A1)"};
                    }),
              testing::ContainsRegex("twin +(yes|no) +\\* += 1 "));
  const auto on_yield = [](TableOptions& options) {
    std::tie(options.selection.mps, options.metrics) =
        std::pair(Names{"grid[x=0.5]", "grid[x=0.6]"}, Names{"yield"});
  };
  EXPECT_THAT(table(file, on_yield), AllOf(testing::ContainsRegex("x=0.6\\] +yes +\\*"),
                                           testing::ContainsRegex("x=0.5\\] +yes +[0-9]")));
  EXPECT_THAT(table(file,
                    [](TableOptions& options) {
                      options.compare = {"grid[x=1]", "grid[x=1.02]"};
                    }),
              testing::ContainsRegex("yield .* no\n"));
}

TEST_F(Stored, TheTableGroupsAndFiltersByFactorsAndParameters) {
  const std::string file = run("a.h5", metrics_only());
  const std::string all = table(file, [](TableOptions& options) { options.csv = true; });
  EXPECT_THAT(all, testing::StartsWith("om,mp,metric,value,se\n"));
  const double expected = 0.75 * value_in(all, "m=low/noise=rough,twin,safe") +
                          0.25 * value_in(all, "m=high/noise=rough,twin,safe");
  EXPECT_NEAR(value_in(table(file,
                             [](TableOptions& options) {
                               std::tie(options.csv, options.group_by) = std::pair(true, "noise");
                             }),
                       "reference_mean[noise=rough],twin,safe"),
              expected, 1e-12);
  EXPECT_NEAR(value_in(table(file,
                             [](TableOptions& options) {
                               std::tie(options.csv, options.selection.where) =
                                   std::pair(true, Names{"noise=rough"});
                             }),
                       "reference_mean,twin,safe"),
              expected, 1e-12);
  EXPECT_THAT(table(file, [](TableOptions& options) { options.selection.where = {"x=1:1.02"}; }),
              AllOf(HasSubstr("grid[x=1.02]"), HasSubstr("of 2 candidates")));
  EXPECT_THAT(refusal([&] {
                table(file,
                      [](TableOptions& options) { options.selection.where = {"noise=ruff"}; });
              }),
              HasSubstr("'rough'"));
}

TEST_F(Stored, NewMetricsFromStoredSeriesEqualThoseOfANewRun) {
  const std::string metric =
      "\n"
      "metric.swing = { value = \"mean(if(decision, abs(diff(tac)), missing), 2020:2040) + min(ssb "
      "/ dynamic_ssb0, 2010:2030)\", quantile = 0.9 }";
  const std::string source = folder_.write("new.toml", metric);
  const auto rescored = [&](TableOptions& options) {
    std::tie(options.csv, options.new_metrics) = std::pair(true, source);
  };
  EXPECT_EQ(table(run("a.h5"), rescored),
            table(run("b.h5", metrics_only(), metric), [](TableOptions& options) {
              std::tie(options.csv, options.metrics) = std::pair(true, Names{"swing"});
            }));
  EXPECT_THAT(refusal([&] { table(folder_ / "b.h5", rescored); }),
              HasSubstr("holds no trajectories"));
  EXPECT_THAT(refusal([&] {
                table(run("c.h5", {true, {"ssb"}, {}, 1}), rescored);
              }),
              HasSubstr("need the series 'decision'"));
  EXPECT_THAT(table(folder_ / "a.h5", [](TableOptions& options) { options.new_metrics = "ices"; }),
              HasSubstr("risk3"));
}

}  // namespace
}  // namespace shoal::test

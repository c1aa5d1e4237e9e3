#include <sstream>

#include "host/advice/advice.hpp"
#include "host/output/export.hpp"
#include "host/output/replay.hpp"
#include "host/performance/diagnostics.hpp"
#include "host/performance/performance_table.hpp"
#include "host/run/run.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/support.hpp"

namespace shoal::test {
namespace {

constexpr const char* kSweep = R"toml(replicates = 40
  metric.safe = { value = "mean(ssb > ssb_msy)", above = 0.8 }
  metric.yield = { value = "mean(catch)", summary = "median" }
  metric.risk = { value = "ssb < 0.3 * ssb0", summary = "worst_year" }
  factor.m = { low = { stock.m = 0.15, weight = 3 }, high = { stock.m = 0.25 } }
  factor.noise = { calm = {}, rough = { index.survey.future = { every = 2, log_sd = 0.5 } } }
  robustness.overcatch = { implementation.share = 1.3 }
  mp.grid = { rule = "index_target", x = { from = 0.5, to = 2.48, steps = 100 } }
  mp."=SUM(A1)" = { rule = "index_slope" }
  mp.twin = { rule = "index_slope" }
  mp.none = { rule = "true_f", f_msy_share = 0 })toml";

class Stored : public testing::Test {
 protected:
  std::string run(const std::string& name, const StorageOptions& storage = {},
                  const std::string& more = "") {
    RunOptions options;
    options.storage = storage;
    const Study study = small_study(kSweep);
    StudyOptions changed = study.options;
    changed.settings.push_back(more);
    run_study(load_study(study.inputs, changed), folder_ / name, options);
    return folder_ / name;
  }

  static std::string table(const std::string& file,
                           const std::function<void(TableOptions&)>& choose) {
    TableOptions options;
    choose(options);
    std::ostringstream out;
    Results(file).write_table(out, options);
    return out.str();
  }

  static double value_in(const std::string& csv, const std::string& key) {
    return std::stod(csv.substr(csv.find("\n" + key + ",") + key.size() + 2));
  }

  Folder folder_;
};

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

TEST_F(Stored, AReplayFromMetricsAloneIsTheStoredTrajectory) {
  const ResultsFile brief(run("a.h5", metrics_only()));
  const Trajectories stored =
      Results(run("b.h5")).projection("ssb", brief.study().models[5].name, "grid[x=1.5]");
  const kernel::Traced traced = replay(brief, {5, 50, 33});
  for (int year = 2021; year <= 2040; ++year)
    EXPECT_EQ(traced.record[brief.study().models[5].layout.find("ssb")->row + year - 2001],
              stored.at(33, year));
  EXPECT_THAT(
      output_of({"replay", folder_ / "a.h5", "--om", "m=low/noise=calm", "--mp", "twin",
                 "--replicate", "40"}),
      AllOf(HasSubstr("decision on data to 2039: last TAC"), HasSubstr("slope of log index"),
            HasSubstr("matches the stored metrics exactly")));
  EXPECT_THAT(refusal([&] { replay(brief, {0, 0, 40}); }), HasSubstr("from 1 to 40"));
}

TEST_F(Stored, ExportWritesTidyRowsThatStayTextInASpreadsheet) {
  const std::string file = run("a.h5"), om = "m=low/noise=calm";
  const Trajectories stored = Results(file).projection("catch", om, "=SUM(A1)");
  const Names chosen{"export", file, "--om", om, "--mp", "=SUM(A1)"};
  const auto exported = [&](const Names& flags) {
    Names command = chosen;
    command.insert(command.end(), flags.begin(), flags.end());
    return output_of(command);
  };
  const std::string series = exported({"--series", "catch"});
  EXPECT_THAT(
      series,
      AllOf(
          testing::StartsWith("om,mp,replicate,year,series,value\n" + om + ",,1,2001,catch,110\n"),
          HasSubstr(fmt::format("\n{},\"'=SUM(A1)\",3,2030,catch,{}\n", om, stored.at(2, 2030)))));
  EXPECT_EQ(std::count(series.begin(), series.end(), '\n'), 1 + 40 * 40);
  float highest = 0;
  for (int r = 0; r < 40; ++r) highest = std::max(highest, stored.at(r, 2040));
  EXPECT_THAT(exported({"--quantiles", "0.5,1"}),
              HasSubstr(fmt::format(",1,2040,catch,{}\n", highest)));
  EXPECT_THAT(exported({"--metrics"}), HasSubstr("\"'=SUM(A1)\",40,yield,"));
  for (const char* text : {"+1", "-1", "@x", " =1", "\t=1"})
    EXPECT_THAT(csv_text(text), testing::StartsWith("\"'"));
}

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
  sort_seen(values);
  const Circumstance one = check("2025,1000\n")[0];
  EXPECT_DOUBLE_EQ(one.low, quantile_of_sorted<double>(values, 0.25));
  const std::vector<Circumstance> two =
      check("2025,1000\n2026,1\n");  // 2026 is a year with no simulated survey
  EXPECT_DOUBLE_EQ(two[0].high, quantile_of_sorted<double>(values, 0.5 + std::sqrt(0.5) / 2));
  EXPECT_TRUE(two[1].exceptional());
}

TEST(Results, ARejectedReplicateKeepsItsPlaceAndCountsInNoMetric) {
  const ResultsFile results(scenario_results("rex-sole"));
  const int model = results.study().find_model("no_cpue");
  const std::vector<float> status = results.by_replicate("/fit/status", model, {0, 250}),
                           ssb = results.projection("ssb", model, {0, 1}, {0, 250});
  const std::vector<float> columns = read_columns(results.file(), results.study(), model, {0, 1});
  std::vector<double> kept;
  for (std::size_t r = 0; r < 250; ++r) {
    EXPECT_EQ(std::isnan(ssb[r * 50]), status[r] != 0);
    if (status[r] == 0) kept.push_back(columns[r * 6 + 1]);
  }
  EXPECT_THAT(kept.size(), AllOf(testing::Gt(150U), testing::Lt(250U)));
  EXPECT_NEAR(results.summary({0, 1}).of_model(model, 0, 1).value, mean(kept), 1e-12);
  EXPECT_THAT(describe_conditioning(results, {}),
              AllOf(HasSubstr("rejected because the history needs F at the cap"),
                    HasSubstr("ssb_over_ssb_msy"), HasSubstr("index.cpue")));
}

// Promise 2. Each fixture was written by the release of its format, and is never made again.
TEST(Results, TheFileOfEveryFormatStillOpensWhole) {
  for (int version = 1; version <= kFormatVersion; ++version) {
    const std::string file = source_path(fmt::format("tests/fixtures/format-{}.h5", version));
    EXPECT_EQ(output_of({"table", file, "--csv"}),
              contents(source_path(fmt::format("tests/fixtures/format-{}.csv", version))));
    const ResultsFile results(file);
    const kernel::Traced traced = replay(results, {0, 1, 2});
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

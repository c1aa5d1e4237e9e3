// Against answers computed with DLMtool and MSEtool, and against the published table.
#include "host/performance/diagnostics.hpp"
#include "host/results/reader.hpp"
#include "host/run/assemble.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

Table reference(const std::string& name, const std::string& anchor = "case") {
  return table_in(source_path("tests/data/rex-sole/" + name + ".csv"), anchor);
}

std::string part_of(const Table& table, const std::string& name) {
  std::string text = join(table.headers(), ",") + "\n";
  for (const int row : rows_where(table, {{"case", name}})) {
    for (int column = 0; column < count_of(table.headers()); ++column)
      text += table.text(row, column) + ",";
    text += "\n";
  }
  return text;
}

Study rex_with(const std::string& settings, const Files& files) {
  Inputs inputs = Inputs::from_disk(source_path("scenarios/rex-sole/study.toml"));
  for (const auto& [name, text] : files) inputs.add(name, text);
  const std::string text = inputs.files().at("study.toml");
  inputs.add("study.toml", text.substr(0, text.find("[om.")) + text.substr(text.find("[mp]")));
  return load_study(inputs, {1,
                             {},
                             {},
                             {},
                             {"stock.weight = { at_age = \"at-age.csv\" }\n"
                              "stock.maturity = { at_age = \"at-age.csv\" }\n" +
                              settings}});
}

TEST(RexSole, ConditioningMeetsTheReferenceFits) {
  const Table cases = reference("fit-cases"), by_year = reference("fit-by-year");
  ASSERT_EQ(cases.rows(), 4);
  for (int c = 0; c < cases.rows(); ++c) {
    const std::string& name = cases.text(c, 0);
    SCOPED_TRACE(name);
    const double sigma_r = cell(cases, c, "sigma_r");
    const Projected run(
        rex_with(fmt::format("stock.m = {}\n"
                             "stock.steepness = {}\n"
                             "stock.sigma_r = {}\n"
                             "fleet.trawl.equilibrium_catch = {}\n"
                             "index.cpue.likelihood_weight = {}\n"
                             "fleet.trawl.selectivity = {{ at_age = \"at-age.csv\" }}",
                             cell(cases, c, "m"), cell(cases, c, "steepness"), sigma_r,
                             cell(cases, c, "equilibrium_catch"),
                             cases.text(c, cases.column("uses_cpue")) == "yes" ? 1 : 0),
                 {{"at-age.csv", part_of(reference("fit-at-age"), name)}}));
    EXPECT_THAT(run.derived_quantity("r0"), within(0.005, cell(cases, c, "r0")));
    EXPECT_THAT(run("ssb0", 1996), within(0.005, cell(cases, c, "ssb0")));
    EXPECT_THAT(run.derived_quantity("equilibrium_f.trawl"),
                within(0.02, cell(cases, c, "equilibrium_f")));
    EXPECT_NEAR(run.derived_quantity("autocorrelation"), cell(cases, c, "autocorrelation"), 0.02);
    const Fit fit =
        unpack_fits(run.study().models[0].spec, condition_draws(run.study(), {0, 0}))[0];
    ASSERT_EQ(rows_where(by_year, {{"case", name}}).size(), 24U);
    for (const int row : rows_where(by_year, {{"case", name}})) {
      const int year = static_cast<int>(cell(by_year, row, "year"));
      EXPECT_THAT(run("ssb", year), within(0.005, cell(by_year, row, "ssb"))) << year;
      EXPECT_THAT(run("f", year), within(0.02, cell(by_year, row, "f"))) << year;
      EXPECT_NEAR(fit.deviations[year - 1996] + sigma_r * sigma_r / 2,
                  cell(by_year, row, "log_deviation"), 0.02)
          << year;
    }
  }
}

// The reference's own multipliers stand in for the random ones.
Study loop_study(const Table& cases, int c) {
  const Table by_year = reference("loop-by-year");
  std::string m = fmt::format("2019 = {}", cell(cases, c, "historical_m")), q = "2019 = 1",
              deviations = "year,log_deviation\n";
  for (const int row : rows_where(by_year, {{"case", cases.text(c, 0)}})) {
    const double year = cell(by_year, row, "year"),
                 survey = cell(by_year, row, "survey_multiplier");
    m += fmt::format(", {} = {}", year, cell(by_year, row, "m"));
    if (!std::isnan(survey)) q += fmt::format(", {} = {}", year, survey);
    deviations += fmt::format("{},{}\n", year, std::log(cell(by_year, row, "recruit_multiplier")));
  }
  return rex_with(fmt::format(R"(conditioning.method = "given"
      stock.r0 = {}
      stock.steepness = {}
      stock.m = {{ by_year = {{ {} }} }}
      stock.numbers = {{ at_age = "at-age.csv", column = "numbers_2020" }}
      stock.deviations = {{ table = "deviations.csv" }}
      fleet.trawl = {{ selectivity = {{ at_age = "at-age.csv", column = "fleet_selectivity" }} }}
      index.survey.selectivity = {{ at_age = "at-age.csv", column = "survey_selectivity" }}
      index.survey.q = 1
      index.survey.catchability = {{ by_year = {{ {} }} }}
      index.survey.future = {{ from = 2020, every = 2, log_sd = 0 }})",
                              cell(cases, c, "r0"), cell(cases, c, "steepness"), m, q),
                  {{"at-age.csv", part_of(reference("loop-at-age"), cases.text(c, 0))},
                   {"deviations.csv", deviations}});
}

TEST(RexSole, TheClosedLoopMeetsTheReferenceTrajectories) {
  const Table cases = reference("loop-cases"), expected = reference("loop-expected");
  int compared = 0;
  for (int c = 0; c < cases.rows(); ++c) {
    const Projected run(loop_study(cases, c));
    for (const char* point : {"f_msy", "ssb_msy", "msy"}) {
      if (std::isnan(cell(cases, c, point))) continue;
      EXPECT_THAT(run(point, 2020), within(0.001, cell(cases, c, point))) << point;
    }
    for (const int row : rows_where(expected, {{"case", cases.text(c, 0)}})) {
      const std::string& mp = expected.text(row, expected.column("mp"));
      const int year = static_cast<int>(cell(expected, row, "year"));
      for (const std::string& series :
           mp == "NFref" ? Names{"ssb"} : Names{"ssb", "tac", "catch"}) {
        ASSERT_THAT(run(series, year, run.study().procedures.find(mp)),
                    within(0.005, cell(expected, row, series)))
            << cases.text(c, 0) << " " << mp << " " << series << " " << year;
      }
      ++compared;
    }
  }
  EXPECT_EQ(compared, 600);
}

TEST(RexSole, TheComparableCellsOfThePublishedTableAreMet) {
  const Results results(scenario_results("rex-sole"));
  const Table published = reference("published-performance", "mp");
  const std::vector<int> rows = rows_where(published, {{"comparable", "yes"}});
  EXPECT_GE(rows.size(), 80U);
  for (const int row : rows) {
    EXPECT_NEAR(
        results.performance("reference_mean", published.text(row, 0), published.text(row, 1)).value,
        cell(published, row, "mean"), 0.05)
        << published.text(row, 0) << " " << published.text(row, 1);
  }
}

// In this model some searches run off toward an endless stock.
TEST(RexSole, NoFitOnAPlateauIsKept) {
  const Results results(scenario_results("rex-sole"));
  const Trajectories ssb = results.projection("ssb", "lightly_fished", "NFref");
  std::vector<float> kept;
  std::ranges::copy_if(ssb.values, std::back_inserter(kept),
                       [](float x) { return !std::isnan(x); });
  EXPECT_GE(kept.size(), ssb.values.size() * 9 / 10);
  EXPECT_THAT(kept, testing::Each(AllOf(testing::Gt(0), testing::Lt(1e7))));
}

// A production fit near its bound may fail in one precision and not in the other.
TEST(RexSole, DoublePrecisionMovesNoReferenceMeanByMuch) {
  const Folder folder;
  const fs::path single = scenario_results("rex-sole");
  output_of({"run", source_path("scenarios/rex-sole/study.toml"), "--conditioned", single,
             "--precision", "double", "--store", "metrics", "-o", folder / "double.h5"});
  const Results in_single(single), in_double(folder / "double.h5");
  for (const std::string& mp : in_single.mps()) {
    for (const std::string& metric : in_single.metrics()) {
      EXPECT_NEAR(in_double.performance("reference_mean", mp, metric).value,
                  in_single.performance("reference_mean", mp, metric).value,
                  mp.starts_with("SP") ? 0.01 : 0.005)
          << mp << " " << metric;
    }
  }
}

TEST(RexSole, TheRealSurveysAfter2019AreCheckedWithOneCommand) {
  const Folder folder;
  const auto check = [](const std::string& indices) {
    return output_of({"advise", source_path("scenarios/rex-sole/study.toml"), "--mp",
                      "Itarget_base", "--new-indices", indices, "--results",
                      scenario_results("rex-sole")});
  };
  EXPECT_THAT(check(source_path("scenarios/rex-sole/indices-after-2019.csv")),
              AllOf(HasSubstr("Advice for 2025"), testing::ContainsRegex("survey +2021 +4,895 "),
                    testing::ContainsRegex("survey +2024 +5,316 "),
                    HasSubstr("no sign of exceptional circumstances")));
  EXPECT_THAT(
      check(folder.write("crash.csv", "year,index,value\n2021,survey,4000\n2022,survey,300\n")),
      HasSubstr("1 of 2 are outside"));
}

TEST(RexSole, TheOtherStudiesAreValidAndShareTheirConditionings) {
  const Study factorial = scenario("rex-sole", {}, "factorial.toml");
  EXPECT_THAT(factorial.factors,
              testing::ElementsAre("m", "steepness", "equilibrium_catch", "survey"));
  EXPECT_LE(2 * factorial.conditionings.size(), factorial.models.size());
  const Study grid = scenario("rex-sole", {}, "tuning-grid.toml");
  EXPECT_EQ(grid.procedures.size(), 10'000);
  EXPECT_NO_THROW(stored_fits(
      std::make_shared<const h5::File>(scenario_results("rex-sole"), h5::File::Mode::kRead), grid));
}

TEST(RexSole, ARejectedReplicateKeepsItsPlaceAndCountsInNoMetric) {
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

TEST(RexSole, TheSummaryFitsAScreenAndEndsOnWhatPasses) {
  const Names lines = split(trim(Results(scenario_results("rex-sole")).summary()), '\n');
  EXPECT_LE(lines.size(), 50U);
  EXPECT_THAT(lines, AllOf(testing::Contains(HasSubstr(" NFref ")),
                           testing::Contains(testing::StartsWith("Robustness test ")).Times(2),
                           testing::Contains(testing::StartsWith("Events")).Times(1)));
  EXPECT_THAT(lines.back(),
              AllOf(testing::StartsWith("9 of 34 candidates do"), HasSubstr("CC1.2")));
}

TEST(RexSole, APlainRunOfATunedEntryMeetsTheTarget) {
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

}  // namespace
}  // namespace shoal::test

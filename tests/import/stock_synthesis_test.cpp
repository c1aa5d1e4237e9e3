#include "tests/import/support.hpp"

namespace shoal::test {
namespace {

class StockSynthesis : public testing::TestWithParam<std::string> {};

TEST_P(StockSynthesis, GivesItsHistoryBenchmarksAndForecast) {
  SKIP_WITHOUT_SHARED();
  const Expected expected("data/ss3/" + GetParam());
  const Imported imported = import_assessments({shared_path("data/ss3/" + GetParam())}, {});
  const Projected run = replayed(imported);
  expected.hold(run, "ssb", "ssb", 2e-3);
  expected.hold(run, "catch", "retained_catch", 2e-3);
  for (const auto& [series, quantity] : {std::pair("ssb0", "ssb_virgin"),
                                         {"ssb_msy", "ssb_msy"},
                                         {"msy", "msy_dead"},
                                         {"unfished_ssb", "ssb_unfished"}})
    EXPECT_THAT(run(series, run.study().time().first_future()), within(2e-3, expected[quantity]))
        << series;
  const Gap forecast = gap_of(imported, "Forecast SSB, from each fleet's catch");
  EXPECT_THAT(forecast.ours,
              within(5e-3, expected.by_year("forecast_ssb")
                               .at(std::stoi(forecast.where.substr(forecast.where.size() - 4)))));
  // Skipjack's forecast moves its catch between the seasons, where a TAC keeps their shares.
  EXPECT_LT(gap_of(imported, "Forecast SSB, from its total catch").share,
            GetParam() == "skipjack" ? 0.011 : 0.005);
  expect_to_run_and_report(imported);
}

INSTANTIATE_TEST_SUITE_P(Runs, StockSynthesis,
                         testing::Values("simple", "bothnian-herring", "lingcod-north", "swordfish",
                                         "skipjack", "aleutian-cod", "petrale", "chilean-hake"));

TEST(Import, DrawsFromCovariancesAndFromAChain) {
  SKIP_WITHOUT_SHARED();
  for (const auto& [folder, draws] : {std::pair("simple", "covar"), {"chilean-hake", "mcmc"}}) {
    ImportOptions options;
    options.draws = draws;
    const Imported imported =
        import_assessments({shared_path(std::string("data/ss3/") + folder)}, options);
    EXPECT_LT(gap_of(imported, "The draws' last SSB").share,
              draws == std::string("covar") ? 0.1 : 0.3);
    const Projected run = replayed(imported, {}, 20);
    std::vector<double> ssb = run.across_replicates("ssb", run.study().time().history().last);
    sort_present(ssb);
    EXPECT_GT(sd_of(ssb), 0.03 * mean(ssb));
  }
}

TEST(Import, RunsOfOtherYearsAndFleetsMakeAGrid) {
  SKIP_WITHOUT_SHARED();
  ImportOptions options;
  options.weights = {1, 3};
  const Imported imported = import_assessments(
      {shared_path("data/ss3/simple"), shared_path("data/ss3/chilean-hake")}, options);
  const Study study = load_study({"study.toml", imported.files}, {1, {}, {}, {}, {}});
  EXPECT_EQ(study.models.at(1).weight, 3);
  Expected("data/ss3/simple").hold(Projected(study, 0), "ssb", "ssb", 2e-3);
  Expected("data/ss3/chilean-hake").hold(Projected(study, 1), "ssb", "ssb", 2e-3);
  EXPECT_THAT(imported.text, HasSubstr("It ends in 2020"));
}

// It is in the oldest layout, with no benchmarks, an M that changes and an unstated time of
// spawning.
std::string invented_report(const std::string& from = "", const std::string& to = "") {
  std::string text = contents(source_path("tests/import/invented/Report.sso"));
  return text.replace(text.find(from), from.size(), to);
}

TEST(Import, AnInventedRunByTheCommand) {
  const Folder folder;
  const Names command{"import", folder.write("Report.sso", invented_report()), "-o",
                      folder / "study"};
  EXPECT_THAT(output_of(command),
              AllOf(HasSubstr("Z - F"), HasSubstr("no benchmarks"), Not(HasSubstr("warning"))));
  EXPECT_THAT(
      contents(folder / "study/study.toml"),
      AllOf(HasSubstr("time = 0.25"), HasSubstr("\"ricker\""), HasSubstr("[index.Survey]")));
  EXPECT_THAT(run_program(command).err, HasSubstr("--force"));
  const Imported imported = import_assessments({folder / "Report.sso"}, {});
  for (const Gap& gap : imported.models[0].gaps) EXPECT_LT(gap.share, 1e-4) << gap.what;
  expect_to_run_and_report(imported);
}

TEST(Import, WarnsOfAGap) {
  const Folder folder;
  const Imported imported = import_assessments(
      {folder.write("Report.sso", invented_report("SSB_Virgin ", "SSB_Virgin 9"))}, {});
  EXPECT_THAT(imported.text, HasSubstr("warning: Virgin SSB"));
}

TEST(Import, NamesWhatIsWrongWithAReport) {
  const auto refused = [](const std::string& text) {
    return refusal([&] { read_stock_synthesis({"Report.sso", text}, {}); });
  };
  EXPECT_THAT(refused("#V3.24z\n"), HasSubstr("version 3.24"));
  EXPECT_THAT(refused(invented_report("AGE_SELEX", "OTHER")),
              HasSubstr("AGE_SELEX is missing. Switch it on"));
  EXPECT_THAT(refused(invented_report("Function: 2", "Function: 8")), HasSubstr("Shepherd"));
  EXPECT_THAT(refused(invented_report(" F:_1", " Hrate:_1")), HasSubstr("Pope"));
  EXPECT_THAT(refused(invented_report("SR_regime", "Herm_Infl_age")), HasSubstr("sex change"));
  EXPECT_THAT(refused(invented_report("\n 1 -1 1", "\n 4 -1 1")), HasSubstr("predator"));
  const std::string whole = invented_report();
  for (std::size_t size = 20; size < whole.find("Dynamic_Bzero") - 2; size += 37)
    EXPECT_THAT(refused(whole.substr(0, size)), HasSubstr("cut off")) << size;
}

}  // namespace
}  // namespace shoal::test

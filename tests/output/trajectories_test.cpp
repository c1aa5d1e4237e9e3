#include "host/output/export.hpp"
#include "host/output/replay.hpp"
#include "tests/support/stored.hpp"

namespace shoal::test {
namespace {

TEST_F(Stored, AReplayFromMetricsAloneIsTheStoredTrajectory) {
  const ResultsFile brief(run("a.h5", metrics_only()));
  const Trajectories stored =
      Results(run("b.h5")).projection("ssb", brief.study().models[5].name, "grid[x=1.5]");
  const kernel::DecisionTrace traced = replay(brief, {5, 50, 33});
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

}  // namespace
}  // namespace shoal::test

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
    Names notes;
    return check_circumstances(
        results,
        RealObservations(study, {{}, {}, {}, folder_.write("new.csv", "year,survey\n" + rows)}),
        {"twin"}, 0.5, engine, notes);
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

class Checked : public testing::Test {
 protected:
  // The results of a study in which 100 t is taken in every year.
  Advice check(AdviceRequest request, const std::string& more = "") {
    const LoadedStudy study(folder_.write_small_study(""),
                            {60,
                             {},
                             {},
                             {},
                             {"conditioning.method = 'depletion'\nstock.depletion = 0.5\nmp.steady "
                              "= { rule = 'constant_catch', tonnes = 100 }\n" +
                              more}});
    RunOptions options;
    options.force = true;
    study.run(request.results = folder_ / "r.h5", options);
    return study.advise(request);
  }

  Folder folder_;
};

TEST_F(Checked, ACatchOfTwiceTheTacIsExceptional) {
  AdviceRequest request;
  request.year = 2024;
  request.new_catch = folder_.write("new.csv", "year,catch\n2021,104\n2022,200\n2023,200\n");
  request.past_tacs = {"2021=100", "2022=100"};
  const Advice advice = check(request);
  ASSERT_EQ(advice.circumstances.size(), 3U);
  const Circumstance &unknown_tac = advice.circumstances[0], &near = advice.circumstances[1],
                     &twice = advice.circumstances[2];
  EXPECT_EQ(twice.index, "catch / TAC");
  EXPECT_TRUE(twice.observed == 2 && twice.exceptional() && !near.exceptional());
  EXPECT_TRUE(unknown_tac.index == "catch" && unknown_tac.exceptional());
  EXPECT_THAT(advice.figure, AllOf(HasSubstr("<svg"), HasSubstr("catch / TAC, under steady")));
  EXPECT_FALSE(check(request, "implementation = { share = 1.8, log_sd = 0.2 }")
                   .circumstances[2]
                   .exceptional());
}

TEST_F(Checked, EveryKindOfObservationIsChecked) {
  AdviceRequest request;
  request.new_data = {
      "mean_lengths=" + folder_.write("l.csv", "year,series,value\n2021,trawl,12\n"),
      "age_compositions=" + folder_.write("a.csv", "year,series,age,count\n2021,trawl,1,30\n"),
      "environment=" + folder_.write("e.csv", "year,heat\n2021,-0.2\n2022,8\n")};
  const Advice advice =
      check(request,
            "fleet.trawl.length_sample.effective_size = 50\nstock.age_sample.effective_size = 50\n"
            "fleet.trawl.catch_numbers.log_sd = 0.2\nenvironment.heat.sd = 1\n");
  const auto is_exceptional = [&](const std::string& series, int year) {
    const auto found = std::ranges::find_if(advice.circumstances, [&](const Circumstance& one) {
      return one.index == series && one.year == year;
    });
    return found == advice.circumstances.end() ? -1 : found->exceptional() ? 1 : 0;
  };
  for (const char* series : {"mean_length", "mean_age", "catch_at_age_1"})
    EXPECT_EQ(is_exceptional(series, 2021), 1) << series;
  EXPECT_EQ(is_exceptional("environment.heat", 2021), 0);
  EXPECT_EQ(is_exceptional("environment.heat", 2022), 1);
  request.new_data = {"catch_numbers=" + folder_.write("n.csv", "year,age,numbers\n2021,6,1e6\n")};
  EXPECT_TRUE(
      check(request, "fleet.trawl.catch_numbers.log_sd = 0.2").circumstances.at(0).exceptional());
  EXPECT_THAT(join(check(request).notes), HasSubstr("are not used"));
}

}  // namespace
}  // namespace shoal::test

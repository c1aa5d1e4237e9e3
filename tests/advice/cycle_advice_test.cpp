// Advice from procedures that forecast, remember or bank.
#include "host/advice/advice.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {

namespace {

constexpr const char* kPlan = R"toml(stock.sigma_r = 0
  projection.data_lag = 2
  mp.a = { rule = "ices_advice", assessment = { model = "shortcut", bias = 2 }, f_msy = 0.2, b_trigger = 100 })toml";

Advice advice_for(const Study& study, int year, const Names& past_tacs) {
  AdviceRequest request;
  request.year = year;
  request.past_tacs = past_tacs;
  return advise(study, RealObservations(study, request), request);
}

TEST(Advice, AShortcutForecastsFromTheModelsStockThroughTheRealTacsWithNoError) {
  const Advice advice = advice_for(small_study(kPlan), 2023, {"2021=300", "2022=40"});
  const Advice::OfProcedure& own = advice.procedures.at(0);
  const Projected run(
      small_study("stock.sigma_r = 0\nprojection.committed_tac = { 2021 = 300, 2022 = 40 }\nmp.a = "
                  "{ rule = 'ices_advice', f_msy = 0.2, f_cv = 0 }"));
  EXPECT_THAT(own.tac(0), within(1e-4, run("catch", 2023)));
  EXPECT_THAT(own.step(0, "forecast SSB"), within(1e-4, run("ssb", 2023)));
  EXPECT_THAT(own.step(0, "forecast F in y - 2"), within(1e-4, run("f", 2021)));
  EXPECT_THAT(join(advice.notes), HasSubstr("The shortcut fits nothing"));
}

TEST(Advice, AForecastGivesNoneWithoutATacBetween) {
  const Advice advice = advice_for(small_study(kPlan), 2023, {"2022=40"});
  EXPECT_TRUE(advice.procedures.at(0).keeps_last_tac(0));
  EXPECT_THAT(join(advice.notes), HasSubstr("needs the TAC or the catch of 2021"));
  EXPECT_THAT(refusal([] { advice_for(small_study(kPlan), 2023, {"2023=5"}); }),
              HasSubstr("YEAR=TONNES"));
}

TEST(Advice, BetweenDecisionsItGivesTheTacThatWasSetForTheYear) {
  const Study study = small_study(
      "stock.sigma_r = 0\nreference.spr = 0.4\nmp.a = { rule = 'west_coast', interval = 3, "
      "assessment = { model = 'shortcut', log_sd = 0 } }");
  EXPECT_THAT(advice_for(study, 2023, {}).procedures.at(0).tac(0),
              within(1e-4, Projected(study)("tac", 2023)));
}

TEST(Advice, MemoryAndBankingFollowTheRealTacs) {
  const Study study = small_study(
      "mp.a = { rule = 'formula', let.total = { value = 'lag(total) + last_tac', first = 0 }, tac "
      "= 'total', bank = 0.1 }");
  const Advice::OfProcedure own =
      advice_for(study, 2023, {"2020=1", "2021=10", "2022=200"}).procedures.at(0);
  EXPECT_EQ(own.tac(0), 211);
  EXPECT_NEAR(own.step(0, "available TAC"), 0.9 * 211 + 20, 1e-4);
}

}  // namespace

}  // namespace shoal::test

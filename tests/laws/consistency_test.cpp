// The history, the projection, the assessments and the advice all rest on one model.
#include "host/advice/advice.hpp"
#include "tests/laws/random_study.hpp"

namespace shoal::test {
namespace {

constexpr int kFirst = RandomStudy::kFirstFuture;

// A year at the same effort is the same, whether it ends the history or starts the projection.
TEST_P(Law, NoSeriesTakesAStepIntoTheProjection) {
  const std::string steady = study_.uncommitted() + study_.without_environment() +
                             study_.for_fleets("conditioned_on = 'f'") +
                             study_.for_stocks("sigma_r = 0") +
                             "data = { f = 'f.csv' }\nprojection.effort_power = 0\nreporting = "
                             "{}\nindex.survey.q = 1\nindex.survey.future.log_sd = 0\n";
  const auto run = [&](int last_year) {
    return study_.run(steady, "mp.same = { rule = 'formula', effort = 1 }",
                      {{"f.csv", study_.f_table(last_year)}});
  };
  const Projected projected = run(kFirst - 1), past = run(kFirst);
  Names series{"ssb", "biomass", "recruits", "catch", study_.has("stocks") ? "f.cod" : "f"};
  for (const std::string& unit : study_.units())
    series.push_back(study_.of_unit("reported_catch", unit));
  for (const std::string& name : series)
    EXPECT_THAT(projected(name, kFirst), within(1e-5, past(name, kFirst))) << name;
  EXPECT_THAT(projected("index.survey", kFirst), within(1e-5, past("fitted.survey", kFirst)));
}

TEST_P(Law, AnOvercatchMultipliesTheCatchOfIcessAdvice) {
  const auto run = [&](double share) {
    return study_.run(
        study_.uncommitted() + fmt::format("implementation = {{ share = {} }}", share),
        "mp.ices = { rule = 'ices_advice', f_msy = 0.1, f_cv = 0" + study_.stock_key() + " }");
  };
  const Projected exact = run(1), over = run(1.5);
  if (over.events(kernel::kFAtCap) > 0) GTEST_SKIP() << "F meets its cap";
  for (const std::string& unit : study_.units()) {
    const std::string reported = study_.of_unit("reported_catch", unit),
                      tac = study_.of_unit("tac", unit);
    // Each unit reckons as if the others overfished as it does, which matters where recruits follow
    // F.
    EXPECT_THAT(
        over(reported, kFirst),
        within(study_.has("units") && (study_.has("seasons") || study_.has("age 0")) ? 0.01 : 1e-4,
               1.5 * exact(reported, kFirst)));
    EXPECT_THAT(over(tac, kFirst), within(1e-5, exact(tac, kFirst)));
  }
}

TEST_P(Law, AdviceIsTheFirstTacOfTheProjection) {
  const Projected run = study_.run(study_.uncommitted() + "assessment = {}\n" +
                                   (study_.has("lag") ? "projection.data_lag = 2" : ""));
  if (run.om().status[0] != FitStatus::kKept) GTEST_SKIP() << "the history needs F above the cap";
  Study fitted = run.study();
  std::vector<int> on_data = counting(0, fitted.procedures.size());
  std::erase_if(on_data, [&](int p) { return study_.procedures()[p].has("assessment shortcut"); });
  fitted.procedures = fitted.procedures.only(on_data);
  AdviceRequest request;
  request.year = kFirst;
  const Advice advice = advise(fitted, RealObservations(fitted, request), request);
  EXPECT_GT(advice.procedures.size(), 20U);
  for (const Advice::OfProcedure& own : advice.procedures) {
    for (int u = 0; u < count_of(study_.units()) && own.sets_tac; ++u) {
      const double tested = run(study_.of_unit("tac", study_.units()[u]), kFirst,
                                run.study().procedures.find(own.name));
      EXPECT_NEAR(own.tac(u), tested, 1e-3 * tested + 1e-9) << own.name;
    }
  }
}

TEST(Laws, EveryPairOfFeaturesMeetsInTheQuickSet) {
  std::set<std::pair<std::string, std::string>> met;
  for (const int seed : quick_seeds()) {
    const RandomStudy study(seed);
    for (const RandomProcedure& procedure : study.procedures()) {
      Features both = study.features();
      both.insert(procedure.features.begin(), procedure.features.end());
      for (const std::string& a : both) {
        for (const std::string& b : both) met.emplace(a, b);
      }
    }
  }
  for (const std::string& a : all_features()) {
    for (const std::string& b : all_features())
      EXPECT_TRUE(a >= b || !can_meet(a, b) || met.contains({a, b})) << a << " and " << b;
  }
}

TEST(Laws, FeaturesThatCannotMeetAreRefusedByName) {
  EXPECT_THAT(refusal_of("mp.a = { rule = 'true_f', size_limit = 30 }"), HasSubstr("size_limit"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'ices_advice', effort = 1 }"), HasSubstr("effort"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'index_target', assessment = 'shortcut' }"),
              HasSubstr("assessment"));
  EXPECT_THAT(
      refusal_of("mp.a = { rule = 'ramp', assessment = 'production', catch_by_age = true }"),
      HasSubstr("catch_by_age is for the shortcut"));
  EXPECT_THAT(
      refusal_of("reference.spr = 0.4\nmp.a = { rule = 'tier3', assessment = 'production' }"),
      HasSubstr("must make a forecast for the rule tier3"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'ramp', assessment = 'production', yearly_tacs = true }"),
              HasSubstr("yearly_tacs needs an assessment that makes a forecast"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'true_f', bank = 0.1 }"), HasSubstr("bank"));
}

}  // namespace
}  // namespace shoal::test

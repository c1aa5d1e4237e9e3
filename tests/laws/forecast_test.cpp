// With no error and no noise, a forecast comes true.
#include <fmt/core.h>

#include "host/advice/advice.hpp"
#include "tests/laws/random_study.hpp"

namespace shoal::test {

namespace {

constexpr int kFirstProjected = RandomStudy::kFirstFuture;

class Forecasts {
 public:
  explicit Forecasts(const RandomStudy& study) : study_(study) {}

  int first_decision() const { return kFirstProjected + (study_.has("committed TAC") ? 1 : 0); }
  std::string of_stock(const std::string& series) const {
    return study_.has("stocks") ? series + ".cod" : series;
  }

  // One procedure for each lag from 1 to 3. Biology that changes is known to them.
  Projected run(const std::string& keys, const std::string& changes = "") const {
    return study_.run(
        study_.without_environment() + study_.for_stocks("sigma_r = 0") +
            "implementation = {}\nassessment = {}\n" + changes,
        fmt::format("mp.a = {{ rule = 'formula', data_lag = {{ each = [1, 2, 3] }}, assessment = "
                    "{{ model = 'shortcut', log_sd = 0{} }}, {}{} }}\n",
                    study_.stock_key(),
                    study_.has("changing growth")
                        ? "forecast.biology_years = 0, forecast.selectivity_years = 0, "
                        : "",
                    keys));
  }

  static bool is_free(const Projected& run, int procedure) {
    return run.om().status[0] == FitStatus::kKept && run.events(kernel::kFAtCap, procedure) == 0;
  }

 private:
  const RandomStudy& study_;
};

// The F asked for changes from year to year, so that the TACs between matter.
TEST_P(Law, TheCatchAtAnFRealisesThatF) {
  const Forecasts forecasts(study_);
  const Names controls{"", ", size_limit = 34, discard_mortality = 0.3",
                       study_.has("areas") ? ", open.south = 0.4" : ""};
  const Projected run = forecasts.run(
      "yearly_tacs = true, tac = 'catch_at_f(0.05 + 0.1 * (y % 3))'" + controls[GetParam() % 3]);
  // The first area to decide does not yet know of the others' new controls.
  const int first =
      forecasts.first_decision() + (GetParam() % 3 > 0 && study_.units().size() > 1 ? 3 : 0);
  for (int p = 0; p < 3; ++p) {
    for (int year = first; year <= RandomStudy::kLastYear && Forecasts::is_free(run, p); ++year)
      EXPECT_THAT(run(forecasts.of_stock("f"), year, p), within(1e-3, 0.05 + 0.1 * (year % 3)))
          << "lag " << p + 1 << ", " << year;
  }
}

// The fishery closes after that catch, as the forecast is told.
TEST_P(Law, TheCatchThatLeavesAnSsbLeavesIt) {
  const Forecasts forecasts(study_);
  const int year = forecasts.first_decision() + GetParam() % 3;
  const std::string spawning =
      study_.has("age 0") || GetParam() % 2 == 0 ? "" : study_.for_stocks("spawning.time = 0.4");
  const auto run = [&](const std::string& tac) {
    return forecasts.run(fmt::format("interval = 1, forecast.next_year = 'closed', tac = 'if(y < "
                                     "{0}, catch_at_f(0.15), if(y == {0}, {1}, 0))'",
                                     year, tac),
                         spawning);
  };
  const Projected closed = run("0");
  if (!Forecasts::is_free(closed, 0)) GTEST_SKIP() << "F meets its cap";
  const double wanted = 0.9 * closed(forecasts.of_stock("ssb"), year + 1);
  const Projected left = run(fmt::format("catch_leaving({})", wanted));
  for (int p = 0; p < 3; ++p) {
    if (!Forecasts::is_free(left, p)) continue;
    EXPECT_THAT(left(forecasts.of_stock("ssb"), year + 1, p), within(1e-3, wanted))
        << "lag " << p + 1;
  }
}

TEST_P(Law, EachQuestionOfAForecastUndoesItsInverse) {
  const Forecasts forecasts(study_);
  const Projected run = forecasts.run(
      "let.c = 'catch_at_f(0.2)', tac = 'c * (abs(f_at_catch(c) / 0.2 - 1) < 0.005) * "
      "(abs(catch_leaving(ssb_after(c)) / c - 1) < 0.005)'");
  for (int p = 0; p < 3; ++p) {
    if (!Forecasts::is_free(run, p)) continue;
    EXPECT_THAT(run(forecasts.of_stock("f"), forecasts.first_decision(), p), within(1e-3, 0.2))
        << "lag " << p + 1;
  }
}

TEST_P(Law, AShortcutsAdviceIsItsFirstTac) {
  const Forecasts forecasts(study_);
  const Projected run = forecasts.run("tac = 'catch_at_f(0.2)'");
  if (run.om().status[0] != FitStatus::kKept) GTEST_SKIP() << "the history needs F above the cap";
  AdviceRequest request;
  request.year = forecasts.first_decision();
  const Advice advice = advise(run.study(), RealObservations(run.study(), request), request);
  for (int p = 0; p < 3; ++p) {
    for (int u = 0; u < count_of(study_.units()); ++u)
      EXPECT_THAT(advice.procedures.at(p).tac(u),
                  within(1e-3, run(study_.of_unit("tac", study_.units()[u]), *request.year, p)));
  }
}

// No fleet is held back, so the pattern of F is the reference one.
TEST_P(Law, TheSprIsTheTargetAtItsFAndOneWithNoFishing) {
  const Forecasts names(study_);
  const Projected run =
      study_.run(study_.uncommitted() + "metric.left = 'mean(" + names.of_stock("spr") + ")'\n",
                 fmt::format("mp.target = {{ rule = 'true_f', point = 'f_spr'{} }}\nmp.none = {{ "
                             "rule = 'constant_catch', tonnes = 0 }}\n",
                             study_.stock_key()));
  if (!Forecasts::is_free(run, 0)) GTEST_SKIP() << "F meets its cap";

  for (const int year : {kFirstProjected, RandomStudy::kLastYear})
    EXPECT_THAT(run(names.of_stock("spr"), year, 0), within(1e-4, 0.4));
  EXPECT_THAT(run(names.of_stock("spr"), kFirstProjected + 1, 1), within(1e-5, 1));
}

TEST_P(Law, TheSsbIfClosedIsThatOfAClosedFishery) {
  const Projected run = study_.run("metric.left = 'mean(ssb_if_closed)'\n",
                                   "mp.none = { rule = 'constant_catch', tonnes = 0 }\n");
  for (int r = 0; r < RandomStudy::kReplicates && run.om().status[r] == FitStatus::kKept; ++r)
    EXPECT_THAT(run("ssb_if_closed", kFirstProjected + 3, 0, r),
                within(1e-5, run("ssb", kFirstProjected + 3, 0, r)));
}

}  // namespace

}  // namespace shoal::test

// The examples of the agencies' rules, and real assessments' own forecasts and reference points.
#include <fmt/core.h>

#include "host/advice/advice.hpp"
#include "host/tuning/eqsim.hpp"
#include "host/tuning/eqsim_curves.hpp"
#include "tests/import/support.hpp"

namespace shoal::test {

namespace {

// The run's forecast takes 1,000.3 t and 997.9 t, and then fishes at 0.36556 of the F at an SPR of
// 45%. Its OFLCatch is from the same stock.
TEST(Lingcod, TheCatchAtTheSprIsTheRunsOwnOflAndForecastCatch) {
  SKIP_WITHOUT_SHARED();
  const std::vector ofl{4800.38, 4868.82, 4908.68, 4936.76, 4959.32,
                        4978.52, 4995.25, 5009.89, 5022.65, 5033.68},
      forecast{1834.37, 1861.51, 1876.89, 1887.48, 1895.96,
               1903.2,  1909.53, 1915.09, 1919.94, 1924.13};
  const Study study =
      load_study({"study.toml", import_assessments({shared_path("data/ss3/lingcod-north")}).files},
                 {1, {}, {}, {"a"}, {R"toml(
      stock.sigma_r = 0
      reference.spr = 0.45
      projection.data_lag = 3
      projection.committed_tac = { 2017 = 1000.3, 2018 = 997.896 }
      [mp.a]
      rule = "formula"
      assessment = { model = "shortcut", log_sd = 0 }
      interval = 10
      yearly_tacs = true
      let.ofl = "catch_at_f(estimated_f_spr)"
      tac = "min(ofl, catch_at_f(0.36556 * estimated_f_spr))")toml"}});
  const Advice::OfProcedure advice =
      advise(study, RealObservations(study, {}), {}).procedures.at(0);
  for (int ahead = 0; ahead < 10; ++ahead) {
    const std::string when = ahead == 0 ? "" : fmt::format(" in y + {}", ahead);
    EXPECT_THAT(advice.step(0, "ofl" + when), within(0.02, ofl[ahead]));
    EXPECT_THAT(advice.step(0, "TAC" + when), within(0.02, forecast[ahead]));
  }
}

// The stored figures are one run of 1,000 replicates. They are set against the mean of five.
TEST(Saithe, TheReferencePointsAreEqSims) {
  SKIP_WITHOUT_SHARED();
  const Expected expected("data/ices/saithe");
  ImportOptions options;
  options.fbar_ages = "3:6";
  const Files files =
      import_assessments({shared_path("data/ices/saithe/flstock.csv")}, options).files;
  ReferencePointRequest request{expected["eqsim_input_blim"], expected["eqsim_input_bpa"],
                                expected["eqsim_input_fcv"], expected["eqsim_input_fphi"]};
  request.f_max = 1.2, request.steps = 40, request.curves = {"ricker", "segmented"};
  constexpr int kRuns = 5;
  std::map<std::string, std::vector<double>> runs;
  for (int seed = 1; seed <= kRuns; ++seed) {
    const Study study =
        load_study({"study.toml", files}, {{}, {}, {}, {}, {fmt::format("seed = {}", seed)}});
    const ReferencePoints::Curves found =
        simulate_reference_points(study, request, {}).models.at(0).constant_f;
    runs["eqsim_f05"].push_back(found.points[kFp05Place].f.value);
    runs["eqsim_f50"].push_back(found.points[kFLimPlace].f.value);
    runs["error of f05"].push_back(found.points[kFp05Place].f.se);
    runs["error of f50"].push_back(found.points[kFLimPlace].f.se);
    // EqSim's FMSY is a point of the grid.
    EXPECT_NEAR(found.points[kFMsyPlace].f.value, expected["eqsim_fmsy"], found.f[1] / 2);
    EXPECT_THAT(found.yield[10], within(0.015, expected["eqsim_msy_catch"]));
    EXPECT_THAT(found.ssb[10], within(0.015, expected["eqsim_msy_ssb"]));
  }
  // The gap between the stored run and the mean of the others has 1 + 1 / kRuns times that
  // variance.
  for (const auto& [quantity, error] : {std::pair("eqsim_f05", mean(runs["error of f05"])),
                                        {"eqsim_f50", mean(runs["error of f50"])}})
    EXPECT_NEAR(mean(runs[quantity]), expected[quantity], 3 * error * std::sqrt(1 + 1.0 / kRuns))
        << quantity;
}

class Example : public testing::Test {
 protected:
  // Runs it and writes its report. Returns the table as CSV.
  std::string table_of(const std::string& name) {
    summary_ = output_of({"run", source_path("examples/" + name + "/study.toml"), "--replicates",
                          "96", "--store", "metrics", "-o", folder_ / "r.h5"});
    output_of({"report", folder_ / "r.h5", "-o", folder_ / "r.html"});
    return csv_ = output_of({"table", folder_ / "r.h5", "--csv"});
  }
  double value(const std::string& om, const std::string& mp, const std::string& metric) const {
    const std::string key = fmt::format("\n{},{},{},", om, csv_text(mp), metric);
    return std::stod(csv_.substr(csv_.find(key) + key.size()));
  }

  Folder folder_;
  std::string summary_, csv_;
};

TEST_F(Example, InTheIcesPlanABiasRaisesTheRiskAndBankingTheVariation) {
  table_of("ices-plan");
  const std::string at = "[f_msy=0.3,b_trigger=70000]";
  EXPECT_GT(value("optimistic", "plan" + at, "risk1"), 2 * value("base", "plan" + at, "risk1"));
  EXPECT_LT(value("base", "stable" + at, "AAV"), value("base", "plan" + at, "AAV"));
  EXPECT_GT(value("base", "flexible" + at, "AAV"), value("base", "plan" + at, "AAV"));
  EXPECT_THAT(summary_, HasSubstr("Ranked by catch_long"));
}

TEST_F(Example, TheCapOnFLowersTheRiskOfEscapement) {
  table_of("escapement");
  EXPECT_LT(value("base", "capped[escapement=120000,f_cap=0.5]", "risk1"),
            0.5 * value("base", "uncapped", "risk1"));
}

TEST_F(Example, TminIsTheYearOfRecoveryWithNoFishing) {
  table_of("rebuilding");
  const double t_min = value("base", "default[p_star=0.45]", "Tmin");
  EXPECT_EQ(t_min, value("base", "no_fishing", "year_rebuilt"));
  EXPECT_GT(t_min, 2037);
  EXPECT_EQ(value("base", "no_fishing", "Tmax"),
            t_min + std::round(value("base", "no_fishing", "generation")));
  EXPECT_GT(value("base", "default[p_star=0.45]", "year_rebuilt"),
            value("base", "default[p_star=0.25]", "year_rebuilt"));
  EXPECT_THAT(summary_, Not(HasSubstr("2,0")));
}

}  // namespace

}  // namespace shoal::test

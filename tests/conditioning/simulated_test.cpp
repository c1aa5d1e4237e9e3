// The SRA on stocks that were simulated from its own model.
#include <fmt/format.h>

#include <random>

#include "host/operating_model/spec/distribution.hpp"
#include "host/projection/retrospective.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

// A history of 40 years under known Fs and recruitment, and the data that it would have given.
class SimulatedStock {
 public:
  static constexpr int kFirst = 1981, kLast = 2020;

  struct Setting {
    std::string biology;  // every key that the truth and the fit share
    std::string scale;    // the truth's own
    Names stocks{""}, fleets{"trawl"}, indices{"survey"};
    double mean_f = 0.3, sigma_r = 0.5, index_sd = 0.2;
    int seasons = 1;
  };

  SimulatedStock(Setting setting, int seed)
      : setting_(std::move(setting)), random_(seed), truth_(true_study()) {
    files_["catch.csv"] = "year,fleet,catch\n";
    files_["indices.csv"] = "year,index,value,log_sd\n";
    for (const std::string& index : setting_.indices) {
      std::vector<double> errors;
      for (int year = kFirst; year <= kLast; ++year)
        files_["indices.csv"] +=
            fmt::format("{},{},{},{}\n", year, index,
                        truth_("fitted." + index, year) *
                            std::exp(setting_.index_sd * errors.emplace_back(normal())),
                        setting_.index_sd);
      for (const double error : errors) objective_ += 0.5 * std::pow(error - mean(errors), 2);
    }
    for (const std::string& fleet : setting_.fleets) {
      for (int year = kFirst; year <= kLast; ++year)
        files_["catch.csv"] +=
            fmt::format("{},{},{}\n", year, fleet, truth_("fleet_catch." + fleet, year));
    }
  }

  const Projected& truth() const { return truth_; }
  double true_objective() const { return objective_; }
  Files& files() { return files_; }
  Study study(const std::string& changes = "") const {
    return load("data.catch = \"catch.csv\"\ndata.indices = \"indices.csv\"", changes);
  }

 private:
  double normal() { return normal_quantile((static_cast<double>(random_()) + 0.5) / 4294967296.0); }

  Study load(const std::string& data, const std::string& changes) const {
    StudyOptions options;
    options.settings = {data, changes};
    return load_study({"study.toml", files_}, options);
  }

  Study true_study() {
    files_["study.toml"] =
        fmt::format("replicates = 1\nprojection.years = 1\nprojection.seasons = {}\n{}",
                    setting_.seasons, setting_.biology);
    std::string own = fmt::format("conditioning = {{ method = \"given\", start_year = {} }}\n{}\n",
                                  kFirst, setting_.scale);
    files_["f.csv"] = "year,fleet,f\n";
    for (const std::string& fleet : setting_.fleets) {
      own += fmt::format("fleet.{}.conditioned_on = \"f\"\n", fleet);
      for (int year = kFirst; year <= kLast; ++year)
        files_["f.csv"] += fmt::format(
            "{},{},{}\n", year, fleet,
            setting_.mean_f * std::min(1.1, (year - kFirst + 1) / 8.0) * std::exp(0.15 * normal()));
    }
    for (const std::string& stock : setting_.stocks) {
      own += fmt::format("stock{}{}.deviations = {{ table = \"deviations{}.csv\" }}\n",
                         stock.empty() ? "" : ".", stock, stock);
      std::string& table = files_["deviations" + stock + ".csv"] = "year,log_deviation\n";
      for (int year = kFirst; year <= kLast; ++year) {
        const double z = normal();
        table += fmt::format("{},{}\n", year, setting_.sigma_r * (z - setting_.sigma_r / 2));
        objective_ += 0.5 * z * z;
      }
    }
    return load("data.f = \"f.csv\"", own);
  }

  Setting setting_;
  std::mt19937 random_;
  Files files_;
  double objective_ = 0;
  Projected truth_;
};

std::string invented_stock(const std::string& path, double sigma_r, const std::string& more = "") {
  return fmt::format(
      "[{}]\nages = [1, 8]\nsteepness = 0.8\nsigma_r = {}\ngrowth = {{ linf = 60, k = 0.3, t0 = 0 "
      "}}\n"
      "weight = {{ a = 1e-5, b = 3 }}\nmaturity = {{ a50 = 2, a95 = 3 }}\n{}{}\n",
      path, sigma_r, more.find("m = ") == std::string::npos ? "m = 0.3\n" : "", more);
}

SimulatedStock::Setting one_stock(double mean_f, double sigma_r, double index_sd,
                                  const std::string& more = "") {
  SimulatedStock::Setting setting;
  setting.biology = invented_stock("stock", sigma_r, more) +
                    "[fleet.trawl]\nselectivity = { a50 = 2, a95 = 3.5 "
                    "}\n[index.survey]\nselectivity = \"trawl\"\n";
  setting.scale = "stock.r0 = 5000";
  std::tie(setting.mean_f, setting.sigma_r, setting.index_sd) =
      std::tuple(mean_f, sigma_r, index_sd);
  return setting;
}

TEST(SimulatedFits, AreKeptAtAnyFAndAreNoWorseThanTheTruth) {
  int kept = 0, seed = 0;
  for (const double f : {0.2, 0.45, 0.7, 1.0}) {
    for (int i = 0; i < 12; ++i) {
      const SimulatedStock stock(one_stock(f, 0.5, 0.2), ++seed);
      const Projected fitted(stock.study());
      if (fitted.om().status[0] != FitStatus::kKept) continue;
      ++kept;
      EXPECT_LT(fitted.derived_quantity("objective"), stock.true_objective())
          << "F " << f << ", seed " << seed;
    }
  }
  fmt::print("{} of 48 are kept\n", kept);
  EXPECT_GE(kept, 46);
}

void expect_recovered(const SimulatedStock& stock, const Names& series,
                      const std::string& changes = "") {
  const Projected fitted(stock.study(changes));
  EXPECT_LT(fitted.derived_quantity("objective"), stock.true_objective());
  for (const std::string& name : series) {
    for (const int year : {1985, 2000, 2018})
      EXPECT_THAT(fitted(name, year), within(0.1, stock.truth()(name, year)))
          << name << " in " << year;
  }
}

TEST(SimulatedFits, RecoverATwoSexStock) {
  expect_recovered(
      {one_stock(0.5, 0.1, 0.02, "sexes = 2\nm = { by_sex = { female = 0.25, male = 0.45 } }"), 1},
      {"ssb", "f", "ssb0"});
}

TEST(SimulatedFits, RecoverASeasonalStock) {
  SimulatedStock::Setting setting = one_stock(
      0.5, 0.1, 0.02,
      "ages_in = \"years\"\nspawning = { season = 2, time = 0.5 }\nsettlement = { 1 = 2, 3 = 1 }");
  setting.seasons = 3;
  setting.biology += "season = 3\n";
  expect_recovered({setting, 2}, {"ssb", "f", "ssb0"});
}

SimulatedStock::Setting mixing_stocks() {
  SimulatedStock::Setting setting = one_stock(0.45, 0.1, 0.02);
  setting.biology = "area = { east = {}, west = {} }\n" +
                    invented_stock("stock.big", 0.1, "areas = { east = 0.85, west = 0.15 }") +
                    invented_stock("stock.small", 0.1, "areas = { east = 0.1, west = 0.9 }") +
                    "[fleet]\neast = { area = \"east\", selectivity = { a50 = 2, a95 = 3.5 } }\n"
                    "west = { area = \"west\", selectivity = \"east\" }\n"
                    "[index]\nbig = { stock = \"big\", measures = \"ssb\" }\nsmall = { stock = "
                    "\"small\", measures = \"ssb\" }\n"
                    "west = { area = \"west\" }\n";
  setting.scale = "stock.big.r0 = 9000\nstock.small.r0 = 2000";
  setting.stocks = {"big", "small"};
  setting.fleets = {"east", "west"};
  setting.indices = {"big", "small", "west"};
  return setting;
}

TEST(SimulatedFits, RecoverTwoMixingStocks) {
  expect_recovered({mixing_stocks(), 3}, {"ssb.big", "ssb.small", "f.small"});
}

TEST(SimulatedFits, FollowTheSharesOfStocksInACatch) {
  SimulatedStock stock(mixing_stocks(), 3);
  const auto small_share = [&](int small) {
    stock.files()["origins.csv"] =
        fmt::format("year,series,stock,count\n2000,west,small,{}\n2000,west,big,{}\n", 1000 * small,
                    1000 * (100 - small));
    const Study study = stock.study("data.stock_shares = \"origins.csv\"");
    return unpack_fits(study.models[0].spec, condition_draws(study, {0, 0}))[0].compositions[1];
  };
  EXPECT_NEAR(small_share(45), 0.45, 0.01);
  EXPECT_NEAR(small_share(65), 0.65, 0.01);
}

// Fits to fresh data scatter about the truth as widely as one fit's draws do about it.
TEST(SimulatedFits, DrawsFromTheHessianSpreadAsFitsToNewDataDo) {
  std::vector<double> errors;
  for (int seed = 1; seed <= 30; ++seed) {
    const SimulatedStock stock(one_stock(0.7, 0.5, 0.2), seed);
    errors.push_back(std::log(Projected(stock.study())("ssb", 2020) / stock.truth()("ssb", 2020)));
  }
  const SimulatedStock stock(one_stock(0.7, 0.5, 0.2), 1);
  const Projected drawn(stock.study("replicates = 100\nconditioning.uncertainty = \"hessian\""));
  std::vector<double> logs = drawn.across_replicates("ssb", 2020);
  for (double& ssb : logs) ssb = std::log(ssb);
  EXPECT_THAT(sd_of(logs), within(0.35, sd_of(errors)));
  for (const double caught : drawn.across_replicates("fleet_catch.trawl", 2010))
    EXPECT_THAT(caught, within(1e-6, stock.truth()("catch", 2010)));
}

TEST(SimulatedFits, ARetrospectiveEqualsFitsToShorterData) {
  const SimulatedStock stock(one_stock(0.45, 0.5, 0.2), 5);
  const Study study = stock.study();
  const std::vector<Retrospective> found =
      retrospectives(study, [&](DrawSet set) { return condition_draws(study, set); }, 3, {});
  const Projected full(study);
  double rho = 0;
  for (const int last : {2019, 2018, 2017})
    rho += (Projected(stock.study(fmt::format("projection.first_year = {}\nprojection.years = 4",
                                              last + 1)))("ssb", last) /
                full("ssb", last) -
            1) /
           3;
  EXPECT_GT(std::abs(rho), 0.002);
  EXPECT_NEAR(found.at(0).mohns_rho()[0], rho, 1e-4);
  const Folder folder;
  const std::string file = folder.write_small_study("");
  EXPECT_THAT(output_of({"condition", file, "-o", folder / "fits.h5", "--retrospective", "2",
                         "--set", "conditioning.method = \"sra\""}),
              HasSubstr("Mohn's rho"));
}

TEST(SimulatedFits, RejectionsThatCutIntoADistributionAreNamed) {
  const Folder folder;
  const std::string setting =
      "conditioning.method = \"depletion\"\nstock.depletion = { uniform = [0.3, 2] }\nstock.m = { "
      "uniform = [0.15, 0.25] }";
  const std::string said = output_of({"condition", folder.write_small_study(""), "-o",
                                      folder / "fits.h5", "--replicates", "80", "--set", setting});
  EXPECT_THAT(said,
              AllOf(HasSubstr("no longer span stock.depletion"), Not(HasSubstr("span stock.m"))));
}

}  // namespace
}  // namespace shoal::test

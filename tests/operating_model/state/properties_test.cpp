// What must hold of the population model on any stock. The stocks are random, with fixed seeds.
#include <fmt/format.h>

#include <random>

#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

class RandomStock : public testing::TestWithParam<int> {
 protected:
  double between(double least, double most) {
    return least + (most - least) * static_cast<double>(random_() % 1001) / 1000;
  }
  int one_of(int count) { return static_cast<int>(random_() % count); }

  void SetUp() override {
    seasons_ = 1 + one_of(3);
    yearly_ = seasons_ > 1 && one_of(3) > 0;
    const int first_age = one_of(3);
    const Names curves{"beverton_holt", "ricker", "flat_top", "segmented"};
    stock_ = fmt::format(
        "replicates = 2\nprojection.seasons = {}\nconditioning = {{ method = \"given\", start_year "
        "= 2001 }}\n"
        "mp.steady = {{ rule = \"constant_catch\" }}\nmp.at_msy = {{ rule = \"true_f\" }}\n"
        "[stock]\nages = [{}, {}]\nages_in = \"{}\"\nplus_group = {}\nm = {}\nsteepness = "
        "{}\nstock_recruit = \"{}\"\n"
        "spawning = {{ f_before = {}, m_before = {} }}\ngrowth.t0 = -0.5\nr0 = 20000\n{}",
        seasons_, first_age, 12 + one_of(10), yearly_ ? "years" : "steps", one_of(4) > 0,
        between(0.2, 0.45), between(0.5, 0.9), curves[one_of(4)],
        first_age > 0 ? one_of(2) * between(0, 1) : 0, one_of(2) * between(0, 1),
        !yearly_ ? "" : fmt::format("settlement = {{ 1 = 1, 2 = {} }}\n", between(0.1, 2)));
  }

  // The small study with this stock, and then these changes.
  Projected run(const std::string& changes, const Files& more = {}) const {
    Files files = more;
    files.merge(small_files());
    StudyOptions options;
    options.settings = {stock_, changes};
    return Projected(load_study({"study.toml", files}, options), 0, {"cpu", 2, true});
  }

  static void expect_alike(const Projected& a, const Projected& b, const Names& series,
                           double ratio = 1) {
    for (const std::string& name : series) {
      for (const int year : {2001, 2010, 2021, 2040}) {
        for (int procedure = 0; procedure < 2; ++procedure)
          EXPECT_THAT(a(name, year, procedure, 1),
                      within(2e-5, ratio * b(name, year, procedure, 1)))
              << name << " in " << year;
      }
    }
  }

  // A second area, with a fleet that takes nothing.
  static constexpr const char* kTwoAreas =
      "area = { east = {}, west = { managed_with = \"east\" } }\nfleet.trawl.area = \"east\"\n";

  int seasons_ = 1;
  bool yearly_ = false;

 private:
  std::mt19937 random_{static_cast<unsigned>(GetParam())};
  std::string stock_;
};

TEST_P(RandomStock, TwoLikeSexesEqualOne) {
  const double share = between(0.3, 0.7);
  const Projected one = run(""),
                  two = run(fmt::format("stock.sexes = 2\nstock.female_share = {}", share));
  expect_alike(two, one, {"biomass", "catch", "f", "recruits", "msy", "f_msy"});
  expect_alike(two, one, {"ssb", "ssb_msy", "ssb0"}, share);
}

TEST_P(RandomStock, MovementConservesFish) {
  std::string none = "year,fleet,catch\n";
  for (int year = 2001; year <= 2020; ++year) none += fmt::format("{},trawl,0\n", year);
  const std::string unfished =
      "mp = { steady = { rule = \"constant_catch\" }, at_msy = { like = \"steady\" } }\n";
  const Projected moving =
      run(unfished + kTwoAreas +
              fmt::format("stock.recruit_areas = {{ east = {}, west = \"rest\" }}\nstock.movement "
                          "= {{ east.west = {}, west.east = {} }}",
                          between(0.1, 0.9), between(0, 0.9), between(0, 0.9)),
          {{"catch.csv", none}});
  expect_alike(moving, run(unfished, {{"catch.csv", none}}),
               {"biomass", "ssb", "recruits", "ssb0"});
}

TEST_P(RandomStock, AreasThatMixCompletelyEqualStatedShares) {
  const double east = between(0.5, 0.9);
  const Projected mixing =
      run(kTwoAreas + fmt::format("stock.recruit_areas = {{ east = {0}, west = \"rest\" }}\n"
                                  "stock.movement = {{ east.west = {1}, west.east = {0} }}",
                                  east, 1 - east));
  expect_alike(mixing,
               run(kTwoAreas + fmt::format("stock.areas = {{ east = {}, west = \"rest\" }}", east)),
               {"biomass", "ssb", "catch", "f", "msy", "ssb_msy"});
}

TEST_P(RandomStock, FishingAtEachReferenceFReachesItsEquilibrium) {
  const Names points{"target", "spr", "01"};
  std::string changes =
      "projection.years = 300\nreference = { depletion = 0.45, spr = 0.5, points = [\"f_01\"] }\n"
      "stock.sigma_r = 0\nstock.sexes = 2\nstock.fbar_ages = [4, 8]\n"
      "fleet.trawl.retention = { a50 = 4, a95 = 6 }\nfleet.trawl.discard_mortality = 0.5\n";
  changes += kTwoAreas + fmt::format(
                             "stock.recruit_areas = {{ east = 0.8, west = \"rest\" "
                             "}}\nstock.movement = {{ east.west = {}, west.east = {} }}\n",
                             between(0, 0.1), between(0.3, 0.9));
  for (const std::string& point : points)
    changes += fmt::format("mp.at_{0} = {{ rule = \"true_f\", point = \"f_{0}\" }}\n", point);
  const Projected fished = run(changes);
  int checked = 0;
  for (int i = 0; i < 4; ++i) {
    const std::string point = i == 0 ? "msy" : points[i - 1];
    const double ssb = fished("ssb_" + point, 2320);
    // MSY on a curve with a corner may lie on the very edge of collapse.
    if (!(ssb > 0) || (i == 0 && fished("ssb", 2320, 1) < 0.99 * fished("ssb", 2300, 1))) continue;
    ++checked;
    EXPECT_THAT(fished("ssb", 2320, i + 1), within(2e-3, ssb)) << point;
    EXPECT_THAT(fished("catch", 2320, i + 1),
                within(2e-3, fished(i == 0 ? "msy" : "catch_" + point, 2320)))
        << point;
    EXPECT_THAT(fished("f", 2320, i + 1), within(2e-3, fished("f_" + point, 2320))) << point;
  }
  EXPECT_GE(checked, 2);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomStock, testing::Range(1, 13));

}  // namespace
}  // namespace shoal::test

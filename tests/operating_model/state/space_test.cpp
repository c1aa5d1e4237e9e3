
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

std::string stock_in(const std::string& name, const std::string& where, double m) {
  return fmt::format(
      "[stock.{}]\n"
      "{}\n"
      "ages = [1, 12]\n"
      "m = {{ lognormal = [{}, 0.1] }}\n"
      "steepness = 0.7\n"
      "sigma_r = 0.4\n"
      "growth = {{ linf = 50, k = 0.3, t0 = 0 }}\n"
      "weight = {{ a = 1e-5, b = 3 }}\n"
      "maturity = {{ a50 = 4, a95 = 6 }}\n",
      name, where, m);
}

// Each named area has a fleet of the same name, with this share of the small study's catch.
Study fishery(const std::map<std::string, double>& shares, const std::string& rest,
              const std::string& settings = "") {
  std::string text = "replicates = 5\n[projection]\nyears = 20\n[data]\ncatch = \"catch.csv\"\n",
              catches = "year,fleet,catch\n";
  for (const auto& [area, share] : shares) {
    text += fmt::format(
        "[area.{0}]\n[fleet.{0}]\narea = \"{0}\"\nselectivity = {{ a50 = 3, a95 = 5 }}\n", area);
    for (int year = 2001; year <= 2020; ++year)
      catches += fmt::format("{},{},{}\n", year, area, share * (100 + 10 * (year % 4)));
  }
  return load_study({"study.toml", {{"study.toml", text + rest}, {"catch.csv", catches}}},
                    {{}, {}, {}, {}, {settings}});
}

constexpr const char* kDepletion = "[conditioning]\nmethod = \"depletion\"\n";

TEST(Space, TwoStocksThatDoNotMixEqualTwoSeparateRuns) {
  for (const bool sra : {false, true}) {
    const auto part = [&](const std::string& name, double m) {
      return stock_in(name,
                      fmt::format("area = \"{}\"\n{}", name,
                                  sra ? "prior = { depletion = 0.5 }" : "depletion = 0.5"),
                      m) +
             fmt::format("[index.{0}]\narea = \"{0}\"\nfuture = {{ from = 2005, log_sd = 0.2 }}\n",
                         name);
    };
    const std::string common = std::string(sra ? "" : kDepletion) +
                               "[mp]\na = { rule = \"index_target\" }\nb = { rule = \"true_f\" }\n";
    const Projected both(
        fishery({{"north", 1}, {"south", 0.3}}, common + part("north", 0.2) + part("south", 0.3)));
    const Projected north(fishery({{"north", 1}}, common + part("north", 0.2))),
        south(fishery({{"south", 0.3}}, common + part("south", 0.3)));
    for (int trajectory = 0; trajectory < 10; ++trajectory) {
      for (const int year : {2010, 2021, 2040}) {
        const auto value = [&](const Projected& run, const std::string& series) {
          return run(series, year, trajectory / 5, trajectory % 5);
        };
        for (const std::string series : {"ssb", "catch", "f", "ssb_msy"}) {
          EXPECT_THAT(value(both, series + ".north"), within(1e-4, value(north, series)))
              << series << year;
          EXPECT_THAT(value(both, series + ".south"), within(1e-4, value(south, series)))
              << series << year;
        }
        EXPECT_THAT(value(both, "ssb"), within(1e-4, value(north, "ssb") + value(south, "ssb")));
      }
    }
  }
}

TEST(Space, IdenticalAreasEqualOneArea) {
  const std::string rest = std::string(kDepletion) +
                           "[index.survey]\n"
                           "future = { from = 2005, log_sd = 0.2 }\n"
                           "[mp]\n"
                           "a = { rule = \"index_target\", x = 1.3 }\n"
                           "b = { rule = \"true_f\" }\n";
  const Projected one(fishery({{"a", 1}}, rest + stock_in("fish", "depletion = 0.5", 0.2)));
  const std::string spread =
      rest + stock_in("fish", "depletion = 0.5\nareas = { a = 0.25, b = \"rest\" }", 0.2);
  for (const char* management :
       {"", "area.b.managed_with = \"a\"",
        "area.b.managed_with = \"a\"\nfleet.a.share = 1\nfleet.b.share = 3"}) {
    const Projected two(fishery({{"a", 0.25}, {"b", 0.75}}, spread, management));
    for (const std::string series : {"ssb", "catch", "tac", "f", "f_msy", "msy"}) {
      for (const int procedure : {0, 1})
        EXPECT_THAT(two(series, 2040, procedure), within(1e-4, one(series, 2040, procedure)))
            << series << " " << management;
    }
  }
}

TEST(Space, CatchSummedByStockEqualsCatchSummedByAreaAndByFleet) {
  const Projected run(scenario(
      "bluefin", {4, {}, {"recruitment=shifted/biology=A/scale=high_high"}, {"B260"}, {}}));
  for (int year = 1950; year <= 2052; ++year) {
    const double by_area = run("area_catch.east", year) + run("area_catch.west", year);
    EXPECT_THAT(run("catch.east", year) + run("catch.west", year), within(1e-5, by_area));
    EXPECT_THAT(run("fleet_catch.east", year) + run("fleet_catch.west", year),
                within(1e-5, by_area));
  }
  EXPECT_LT(run("catch.west", 2030),
            0.9 * run("area_catch.west", 2030));  // the rest is eastern fish
}

TEST(Space, FleetsShareATacByTheirLastRatioOfFOrByAmounts) {
  std::string catches = "year,trawl,line\n";
  for (int year = 2001; year <= 2020; ++year)
    catches += fmt::format("{},{},30\n", year, year < 2020 ? 100 : 60);
  const auto run = [&](const std::string& keys) {
    return Projected(
        small_study("mp.a = { rule = \"constant_catch\", tonnes = { each = [110, 5, 1e5] } }\n"
                    "fleet.line.selectivity = \"trawl\"\n" +
                        keys,
                    {{"catch.csv", catches}}));
  };
  const Projected by_ratio = run("");
  EXPECT_THAT(by_ratio("fleet_catch.trawl", 2030),
              within(1e-5, 2 * by_ratio("fleet_catch.line", 2030)));
  EXPECT_EQ(by_ratio("catch", 2030), 110);
  EXPECT_THAT(by_ratio("f", 2021, 2), within(1e-6, 3));
  const Projected by_amounts =
      run("fleet.line.fixed_catch = 10\nfleet.line.share = 1\nfleet.trawl.share = 3");
  EXPECT_THAT(by_amounts("fleet_catch.line", 2030), within(1e-5, 35));
  EXPECT_THAT(by_amounts("fleet_catch.trawl", 2030), within(1e-5, 75));
  EXPECT_THAT(by_amounts("fleet_catch.line", 2030, 1), within(1e-5, 5));
  EXPECT_EQ(by_amounts("fleet_catch.trawl", 2030, 1), 0);
  EXPECT_EQ(by_amounts.events(kernel::kFAtCap, 2), 20);
}

TEST(Space, WithSeasonsFishingAtFmsyOrTheTargetLeadsToTheirEquilibria) {
  const Projected run(
      small_study("projection.seasons = 4\n"
                  "projection.years = 120\n"
                  "stock.ages = [2, 30]\n"
                  "stock.sigma_r = 0\n"
                  "stock.maturity = { l50 = 25, l95 = 32 }\n"
                  "reference.depletion = 0.4\n"
                  "fleet.trawl.selectivity = { l5 = 15, lfs = 30 }\n"
                  "fleet.trawl.season_shares = [1, 2, 2, 1]\n"
                  "mp.a = { rule = \"true_f\", f_msy_share = { each = [1, 0] } }"));
  EXPECT_THAT(run("f", 2140), within(1e-5, run("f_msy", 2140)));
  EXPECT_THAT(run("ssb", 2140), within(1e-3, run("ssb_msy", 2140)));
  EXPECT_THAT(run("catch", 2140), within(1e-3, run("msy", 2140)));
  EXPECT_THAT(run("ssb", 2140, 1), within(1e-4, run("ssb0", 2140)));
  EXPECT_THAT(run("ssb_target", 2140), within(1e-6, 0.4 * run("ssb0", 2140)));
  EXPECT_THAT(run("catch_target", 2140),
              AllOf(testing::Lt(run("msy", 2140)), testing::Gt(0.8 * run("msy", 2140))));
}

}  // namespace
}  // namespace shoal::test

// Fish are conserved, the parts add up to the whole, and no fleet takes more than it may.
#include "tests/laws/random_study.hpp"

namespace shoal::test {
namespace {

// Results are stored in single precision, whatever they were worked out in.
constexpr double kRounding = 2e-5;

// One year of one trajectory.
struct Year {
  const Projected& run;
  const RandomProcedure& procedure;
  int number, replicate, year;

  double operator()(const std::string& series, int later = 0) const {
    return run(series, year + later, number, replicate);
  }
  double discards() const {
    return run.study().models[0].layout.model.shape == kernel::Shape::kGeneral ? (*this)("discards")
                                                                               : 0;
  }
  double implementation_error(int unit) const {
    return run.om().at(run.study().models[0].layout.model.unit[unit].implementation.at(
                           year - RandomStudy::kFirstYear),
                       replicate);
  }
  bool takes_tac() const { return !procedure.has("no TAC"); }
  std::string tac_series() const {
    return run.study().models[0].spec.needs.banking ? "available_tac" : "tac";
  }
};

// It stops at the first year that fails, since the later ones would fail too.
template <class Check>
void each_year(const RandomStudy& study, const Projected& run, const Check& check) {
  if (std::ranges::count(run.om().status, FitStatus::kKept) == 0)
    GTEST_SKIP() << "the history needs F above the cap";
  for (int p = 0; p < count_of(study.procedures()); ++p) {
    for (int r = 0; r < RandomStudy::kReplicates; ++r) {
      for (int year = RandomStudy::kFirstFuture; year <= RandomStudy::kLastYear; ++year) {
        if (run.om().status[r] != FitStatus::kKept || testing::Test::HasFailure()) break;
        SCOPED_TRACE(fmt::format("{}, replicate {}, {}", study.procedures()[p].name, r, year));
        check(Year{run, study.procedures()[p], p, r, year});
      }
    }
  }
}

void expect_sum(const Year& at, const std::string& whole, const Names& parts) {
  double total = 0;
  for (const std::string& part : parts) {
    EXPECT_GE(at(part), 0) << part;
    total += at(part);
  }
  EXPECT_NEAR(total, at(whole), kRounding * total + 1e-12) << join(parts, " + ");
}

void expect_parts_to_add_up(const RandomStudy& study, const Year& at) {
  std::map<std::string, Names> by_unit;
  Names fleets;
  for (const RandomFleet& fleet : study.fleets())
    by_unit[fleet.unit].push_back(fleets.emplace_back("fleet_catch." + fleet.name));
  expect_sum(at, "catch", fleets);
  for (const auto& [unit, own] : by_unit)
    expect_sum(at, unit.empty() ? "catch" : "area_catch." + unit, own);
  for (const std::string series : {"catch", "ssb", "biomass", "recruits"})
    expect_sum(at, series,
               study.has("stocks") ? Names{series + ".cod", series + ".ling"} : Names{series});
}

// A closure moves the shares among the fleets, but never adds to a fixed catch or to the whole.
void expect_no_more_than_allowed(const RandomStudy& study, const Year& at, int u) {
  const std::string& unit = study.units()[u];
  const double allowed = at(study.of_unit(at.tac_series(), unit)) * at.implementation_error(u);
  double fixed = 0, shares = 0,
         taken = study.has("dead TAC") && study.units().size() == 1 ? at.discards() : 0;
  for (const RandomFleet& fleet : study.fleets()) {
    if (fleet.unit == unit)
      fixed += fleet.fixed, shares += fleet.share, taken += at("fleet_catch." + fleet.name);
  }
  EXPECT_LE(taken, allowed * (1 + kRounding)) << unit;
  const bool is_free = !at.procedure.has("effort") && !at.procedure.has("fleet's effort") &&
                       !at.procedure.has("closure");
  if (is_free && at.run.events(kernel::kFAtCap, at.number, at.replicate) == 0 &&
      !(study.has("dead TAC") && study.has("units"))) {
    EXPECT_GE(taken, allowed * (1 - kRounding)) << unit;
  }
  for (const RandomFleet& fleet : study.fleets()) {
    if (fleet.unit != unit || !study.has("shares")) continue;
    const double share = at.procedure.has("closure") && fleet.share > 0 ? 1 : fleet.share / shares;
    const double part =
        allowed < fixed ? fleet.fixed * allowed / fixed : fleet.fixed + share * (allowed - fixed);
    EXPECT_LE(at("fleet_catch." + fleet.name), part + kRounding * allowed) << fleet.name;
  }
}

// A class of the sample counts at its middle.
void expect_legal_sizes(const Year& at) {
  const double length = at("mean_length");
  EXPECT_FALSE(length < at.procedure.least_size - RandomStudy::kClassWidth / 2) << length;
  EXPECT_FALSE(length > at.procedure.most_size + RandomStudy::kClassWidth / 2) << length;
}

TEST_P(Law, CatchesAddUpAndKeepToTheirLimits) {
  const Projected run = study_.run();
  each_year(study_, run, [&](const Year& at) {
    expect_parts_to_add_up(study_, at);
    for (int u = 0; u < count_of(study_.units()) && at.takes_tac(); ++u)
      expect_no_more_than_allowed(study_, at, u);
    if (study_.has("length sample") &&
        !(study_.has("committed TAC") && at.year == RandomStudy::kFirstFuture))
      expect_legal_sizes(at);
  });
}

// With every weight at 1, biomass and catch are numbers of fish. Those that survive a year are then
// fewest if the fleets took theirs at its end, and most if at its start.
TEST_P(Law, FishAreConserved) {
  const Projected run = study_.run(study_.without_environment() + study_.for_stocks("weight = 1") +
                                   study_.for_fleets("landed_weight = 1"));
  const double survival = std::exp(-study_.m());
  each_year(study_, run, [&](const Year& at) {
    const double fish = at("biomass"), killed = at("catch") + at.discards(),
                 slack = kRounding * fish + 1e-6;
    const bool recruits_within_year = study_.has("ages in steps") || study_.has("age 0");
    EXPECT_LE(killed, fish + (recruits_within_year ? at("recruits") : 0) + slack);
    if (recruits_within_year || at.year == RandomStudy::kLastYear) return;
    const double survivors = at("biomass", 1) - at("recruits", 1),
                 rounding = slack + kRounding * at("recruits", 1);
    EXPECT_GE(survivors, fish * survival - killed - rounding);
    EXPECT_LE(survivors, (fish - killed) * survival + rounding);
  });
}

// What has been made available, and what is still banked or owed, add up to what has been advised.
TEST_P(Law, BankedAndBorrowedTonnesAreConserved) {
  const Projected run = study_.run();
  each_year(study_, run, [&](const Year& at) {
    for (const std::string& unit : at.tac_series() == "tac" ? Names{} : study_.units()) {
      double advised = 0, available = 0;
      for (int back = 0; back <= at.year - RandomStudy::kFirstFuture; ++back) {
        advised += at(study_.of_unit("tac", unit), -back);
        available += at(study_.of_unit("available_tac", unit), -back);
      }
      const double banked = at(study_.of_unit("banked", unit));
      EXPECT_NEAR(available + banked, advised, kRounding * advised);
      EXPECT_GE(at(study_.of_unit("available_tac", unit)), 0);
      EXPECT_TRUE(at.procedure.has("banking") || banked == 0);
    }
  });
}

// Within one step, what a held fleet leaves is not taken by another.
TEST_P(Law, ALimitOnOneFleetLiftsNoOther) {
  const Projected run =
      study_.run("projection.seasons = 1\n" + study_.for_stocks("ages_in = 'steps'"),
                 "mp.free = { rule = 'constant_catch', scale = 3 }\nmp.held = { like = 'free', "
                 "fleet.f0.effort = 0.5 }");
  const int year = RandomStudy::kFirstFuture + (study_.has("committed TAC") ? 1 : 0);
  for (int r = 0; r < RandomStudy::kReplicates; ++r) {
    if (run.om().status[r] != FitStatus::kKept || run.events(kernel::kFAtCap, 0, r) > 0) continue;
    EXPECT_LT(run("fleet_catch.f0", year, 1, r),
              run("fleet_catch.f0", year, 0, r) * (1 + kRounding));
    // Under a dead TAC, or where recruits follow the step's F, the landings within a part may
    // shift.
    const double leeway = study_.has("dead TAC") || study_.has("age 0") ? 0.05 : kRounding;
    for (const RandomFleet& fleet : std::span(study_.fleets()).subspan(1))
      EXPECT_THAT(run("fleet_catch." + fleet.name, year, 1, r),
                  within(leeway, run("fleet_catch." + fleet.name, year, 0, r)))
          << fleet.name;
  }
}

}  // namespace
}  // namespace shoal::test

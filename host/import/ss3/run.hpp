// What a Stock Synthesis run estimated, in Shoal's terms. Rows start at age 0. The readers throw
// InputError, and name any feature that they cannot represent.
#pragma once

#include "host/import/assessment.hpp"
#include "host/import/ss3/report.hpp"

namespace shoal {

using YearAndSeason = std::pair<int, int>;

// What a fleet met, killed and kept in one step.
struct Ss3Catch {
  double f = 0;
  double met_fish = 0, dead_fish = 0, kept_fish = 0;
  double dead_tonnes = 0, kept_tonnes = 0;
};

struct Ss3Fleet {
  int number = 0, area = 1;
  std::string name;
  bool fishes = true;
  AgeRows selectivity, weight;
  AgeRows retention, discard_weight;  // if it discards; `selectivity` is then of the fish that die
  std::map<YearAndSeason, Ss3Catch> catches;
  std::vector<double> benchmark_f;  // by season
  // For the year after the last, by AGE_SELEX's name for each.
  std::map<std::string, AgeRows, std::less<>> fates;

  bool discards() const { return !retention.rows().empty(); }
};

struct Ss3Index {
  std::string name, measures;
  int fleet = 0;  // its place in Ss3Run::fleets
  int season = 1;
  double time = 0;
  struct Seen {
    double value, log_sd, residual, q;
  };
  std::map<int, Seen> seen;
};

struct Ss3Morph {
  int sex = 1, settlement = 1;
};

struct Ss3Run {
  YearSpan years;
  int forecast_end = 0;
  int seasons = 1, areas = 1, sexes = 1, first_age = 0, oldest = 0;
  int spawning_season = 1;
  double spawning_time = kMissing;
  std::string curve;
  double r0 = 0, steepness = 0, power = 1, sigma_r = 0, autocorrelation = 0;
  bool has_benchmarks = false;
  std::optional<double> msy_spr;

  std::map<int, Ss3Morph> morphs;    // by the report's numbers
  AgeRows numbers, total_mortality;  // at the start of each step; a yearly rate
  AgeRows mortality, weight, fecundity;
  // By year, and then by season of settlement and area. The benchmark year has only shares.
  std::map<int, std::map<std::pair<int, int>, double>> recruits;
  double female_share = 1;
  std::map<std::pair<int, int>, AgeRows> movement;  // from and to
  std::vector<Ss3Fleet> fleets;
  std::vector<Ss3Index> indices;

  AnnualValues ssb;
  std::vector<std::pair<std::string, double>> estimates;  // parameters, then derived quantities
  Names notes;

  // The report files its benchmarks' mean biology under this year.
  int benchmark_year() const { return years.first - 3; }
  bool wants(int year) const {
    return (has_benchmarks && year == benchmark_year()) ||
           (year >= years.first && year <= forecast_end);
  }
  // By any of the labels that versions have given it, in any case. Missing if absent.
  double estimate(const Names& labels) const;
  // The year, season and morph of a row, in the first area.
  AgeRows::Key key_of(const ReportTable& table, const ReportLine& row) const;
};

// The oldest versions have SPB for SSB.
inline std::string current_label(std::string_view label) {
  return label.starts_with("SPB_") ? "SSB_" + std::string(label.substr(4)) : std::string(label);
}

Ss3Run read_ss3_run(const Source& source);

// fleets.cpp
void read_fleets(const Ss3Report& report, const Source& source, Ss3Run& run);
// discards.cpp
void read_discards(const Ss3Report& report, Ss3Run& run);
// spawning.cpp: finds the time of spawning if it is not stated, and mends wrong rows of fecundity.
void check_spawning(const Source& source, Ss3Run& run);
// indices.cpp
void read_indices(const Ss3Report& report, Ss3Run& run);

// draws.cpp: each draw's value of some labels, over the best fit's.
using Ss3Draws = std::map<std::string, std::vector<double>>;
Ss3Draws read_ss3_draws(const Source& source, const Ss3Run& run, const ImportOptions& options,
                        Names& notes);

}  // namespace shoal

// What a Stock Synthesis run estimated, in Shoal's terms.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/import/age_rows.hpp"
#include "host/import/ss3_report.hpp"

namespace shoal {

struct Ss3Fleet {
  int number = 0, area = 1;
  std::string name;
  AgeRows selectivity, weight;
  std::map<std::pair<int, int>, double> f, caught;  // by year and season
  std::vector<double> benchmark_f;                  // by season
};

struct Ss3Run {
  int first_year = 0, last_year = 0;
  int seasons = 1, areas = 1, sexes = 1, oldest = 0;
  int spawning_season = 1;
  double spawning_time = 0;
  std::string curve;
  double r0 = 0, steepness = 0, power = 1, sigma_r = 0;

  AgeRows numbers, mortality, weight, fecundity;
  // By year, and then by season of settlement and area. The benchmark year has only shares.
  std::map<int, std::map<std::pair<int, int>, double>> recruits;
  double female_share = 1;
  std::map<std::pair<int, int>, AgeRows> movement;  // from and to
  std::vector<Ss3Fleet> fleets;

  // The report files its benchmarks' mean biology under this year.
  int benchmark_year() const { return first_year - 3; }
};

// Throws InputError, and names any feature that it cannot represent.
Ss3Run read_ss3_run(const Ss3Report& report);

}  // namespace shoal

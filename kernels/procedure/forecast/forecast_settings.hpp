// The assumptions of a short-term forecast.
#pragma once

#include "kernels/operating_model/model/terms.hpp"

namespace shoal::kernel {

struct ForecastSettings {
  enum class Recruits { kCurve, kGeometricMean, kMedian, kMean };

  bool is_made = false;
  int stock = 0;  // whose F and SSB it gives
  Recruits recruits = Recruits::kCurve;
  Years recruit_years{0, INT32_MAX};             // as far as they have been seen...
  int latest_recruits = INT32_MAX;               // ...and at most so many
  int biology_years = 3, selectivity_years = 3;  // in a mean; with 0, each year has its true own
  int regime_delay = 0;                          // years before a new stock-recruit curve is known
  bool at_last_f = false;                        // in the years between, in place of their TACs
  bool goes_on_fishing = true;                   // in the year after the TAC, until it spawns
  bool spawns_after_catch = false;               // within the year, once all its catch is taken
  bool takes_tac_pattern = false;  // the fleets' ratio of F, in place of the reference pattern
  bool pattern_takes_tac = false;  // so that a multiple of it does just what a TAC would
};

}  // namespace shoal::kernel

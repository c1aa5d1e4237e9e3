// Recruitment deviations that are drawn or given, as against estimated. They are the process
// error: an AR(1) series on the log scale, corrected to a mean of 1.
#pragma once

#include "host/operating_model/state/fit.hpp"

namespace shoal {

// Fills the fit's deviations and autocorrelation for methods that do not estimate them.
void draw_past_deviations(const DrawnModel& drawn, int stock, Fit& fit);

// The multiplier on each year's recruits, for the history and then `future_years` more.
std::vector<double> recruit_multipliers(const DrawnModel& drawn, int stock, const Fit& fit,
                                        int future_years);

}  // namespace shoal

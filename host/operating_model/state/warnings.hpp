// What a replicate's results rest on that the study did not say. The results file counts the
// replicates to which each applies.
#pragma once

#include "host/operating_model/state/drawn_model.hpp"
#include "host/operating_model/state/fit.hpp"

namespace shoal {

// Drawn values that could not be used as they fell, and estimates that lie on a bound.
void add_warnings(const DrawnModel& drawn, const Fit& fit, Names& warnings);

}  // namespace shoal

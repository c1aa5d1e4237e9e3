// Puts the indices into the rows: what they measure, their catchability, and their future errors.
#pragma once

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// Before the history is run.
void load_index_weights(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit);

// After it. The history has left each index's exact values in its series; they are replaced by the
// real observations. Returns q.
double load_index_series(Lane rows, const Layout& layout, const DrawnModel& drawn, int index,
                         Names& warnings);

}  // namespace shoal

// Puts the indices into the rows: what they measure, their catchability, and their future errors.
#pragma once

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// Before the history is run.
void load_index_weights(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit);

// After it, while the index's series holds its exact values. `observed` has the real ones, and
// gains any that are simulated within the history. Returns q.
double load_index_series(Lane rows, const Layout& layout, const DrawnModel& drawn, int index,
                         std::span<double> observed, Names& warnings);

}  // namespace shoal

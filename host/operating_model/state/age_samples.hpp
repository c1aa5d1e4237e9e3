// The samples of a stock's landings at age that rules read: real ones, and the draws for future
// ones.
#pragma once

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// The real values of every stock's `mean_age` and `catch_at_age` series, by row. Several fleets'
// samples are pooled by the numbers that they caught.
std::map<int, double> real_age_rows(const kernel::Model& model, const DrawnModel& drawn);

void load_age_samples(Lane rows, const kernel::Model& model, const DrawnModel& drawn,
                      Names& warnings);

}  // namespace shoal

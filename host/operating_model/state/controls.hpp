// The rows on which controls other than a TAC act, and those of samples of lengths.
#pragma once

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

void load_controls(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit,
                   Names& warnings);
void load_length_samples(Lane rows, const Layout& layout, const DrawnModel& drawn);

}  // namespace shoal

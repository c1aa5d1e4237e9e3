// Puts into the rows how the fishery will be run: the sharing of TACs, the patterns of F for
// reference points, and the errors in taking and in reporting TACs.
#pragma once

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// The rows must already hold the state with which the projection starts.
// Yearly multipliers, whose random numbers go by the name.
void load_error(Lane rows, kernel::ByYear place, const DrawnModel& drawn, const YearlyError& error,
                const std::string& name);
void load_allocation(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit);

// Past catches, the last TAC and the committed ones, and future implementation and reporting
// errors.
void load_catches_and_tacs(Lane rows, const Layout& layout, const DrawnModel& drawn);

}  // namespace shoal

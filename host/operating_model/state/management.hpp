// Puts into the rows how the fishery will be run: the sharing of TACs, the patterns of F for
// reference points, and the errors in taking and in reporting TACs.
#pragma once

#include "host/operating_model/state/observed_data.hpp"

namespace shoal {

// The rows must already hold the state with which the projection starts.
// Yearly multipliers, whose random numbers go by the name.
void load_error(Lane rows, kernel::ByYear place, const DrawnModel& drawn, const YearlyError& error,
                const std::string& name);
void load_allocation(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit);

// The past catches. The modelled ones fill the gaps in those that were observed.
void load_catches(Lane rows, const Layout& layout, const DrawnModel& drawn, ObservedData& observed,
                  int replicate);

// Of implementation, of reporting and of assessment.
void load_management_errors(Lane rows, const kernel::Model& model, const DrawnModel& drawn);

}  // namespace shoal

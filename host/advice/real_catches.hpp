// The real catches, as the TAC counts them.
#pragma once

#include "host/operating_model/state/observed_data.hpp"
#include "host/study/study.hpp"

namespace shoal {

// Where the tables count something else, such as numbers of fish, the conditioned model converts
// it, as it did for the projections, and a note says so.
void convert_catches(const Study& study, int model, const Data& data, ObservedData& observed,
                     Names& notes);

}  // namespace shoal

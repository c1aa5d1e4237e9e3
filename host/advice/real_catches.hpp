// The real catches, as the TAC counts them.
#pragma once

#include "host/study/study.hpp"

namespace shoal {

// By management unit, and then by year from the model's first. A catch that is not known is
// missing. Where the tables count something else, such as numbers of fish, the conditioned model
// converts it, as it did for the projections, and a note says so.
std::vector<std::vector<double>> real_catches(const Study& study, int model, const Data& data,
                                              Names& notes);

}  // namespace shoal

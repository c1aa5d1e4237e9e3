// Tuning: the values of one or two of a procedure's parameters that meet a goal on the weighted
// reference set. Every candidate meets the same random numbers.
#pragma once

#include "host/study/study.hpp"
#include "shoal/findings.hpp"
#include "shoal/requests.hpp"

namespace shoal {

// Throws InputError.
Tuning tune(const Study& study, const TuneRequest& request, const RunOptions& options);

}  // namespace shoal

// How fast a back end projects and summarises a study, without conditioning or files.
#pragma once

#include "host/study/study.hpp"
#include "shoal/findings.hpp"

namespace shoal {

// Runs the first model, as a large sweep of the study's procedures would, on the CPU and on
// any GPU that the options choose.
Speed compare_speeds(const Study& study, RunOptions options, double seconds);

}  // namespace shoal

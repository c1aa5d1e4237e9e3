// Recomputes one trajectory from a results file alone.
#pragma once

#include "host/results/reader.hpp"
#include "kernels/cpu/trace.hpp"

namespace shoal {

struct TrajectoryId {
  int model = 0, procedure = 0, replicate = 0;  // all from 0
};

// Both throw InputError for a replicate that was rejected.
kernel::DecisionTrace replay(const ResultsFile& results, TrajectoryId id);
std::string describe_replay(const ResultsFile& results, TrajectoryId id);

}  // namespace shoal

// How fast a back end projects and summarises a study, without conditioning or files.
#pragma once

#include "host/study/study.hpp"

namespace shoal {

struct Throughput {
  std::string backend;
  int threads = 0;
  double trajectory_years = 0;  // a second
  double host_seconds = 0;      // of processor time, for each procedure
  // On a GPU.
  double threads_per_launch = 0;
  std::int64_t allocations = 0;
};

// It runs the first model, as a large sweep of the study's procedures would.
Throughput measure_throughput(const Study& study, const RunOptions& options, double seconds);

}  // namespace shoal

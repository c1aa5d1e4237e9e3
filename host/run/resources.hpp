// What a run will take, stated before it starts.
#pragma once

#include "host/projection/engine.hpp"
#include "host/projection/plan.hpp"
#include "shoal/findings.hpp"

namespace shoal {

struct Resources {
  Resources(const Study& study, const Plan& plan);

  double file_bytes = 0;
  double shared_memory = 0, memory_per_thread = 0;
  double memory(int threads) const { return shared_memory + threads * memory_per_thread; }
};

std::string describe_size(const Study& study, const Plan& plan);

// Lowers the engine's threads to fit the memory, or throws InputError if even one does not.
void fit_in_memory(const Resources& resources, double available, Engine& engine);

// By timing a sample of the conditioning and of the projections.
RunEstimate estimate_run(const Study& study, const RunOptions& options);

}  // namespace shoal

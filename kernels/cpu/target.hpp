// The kernel as compiled for one instruction set, and the choice among them at run time.
#pragma once

#include <vector>

#include "kernels/batch.hpp"

namespace shoal::kernel {

// `record` and `scratch` each hold one block of rows.
struct CpuTarget {
  const char* name;
  int width;  // replicates in a lane of floats
  void (*run_single)(const Batch<float>& batch, float* record, float* scratch);
  void (*run_double)(const Batch<double>& batch, double* record, double* scratch);
  // Takes one block through some prescribed years, writing the series into its own deck.
  void (*repeat_history)(const Model& model, double* deck, double* scratch, Years years);
};

// Those that this processor can run, the widest first and the scalar one last.
const std::vector<CpuTarget>& cpu_targets();

CpuTarget scalar_target();
CpuTarget avx2_target();
CpuTarget avx512_target();
CpuTarget neon_target();

}  // namespace shoal::kernel

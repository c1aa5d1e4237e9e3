// The kernel as compiled for one instruction set, and the choice among them at run time.
#pragma once

#include <vector>

#include "kernels/batch.hpp"
#include "kernels/operating_model/population/fishing_instruction.hpp"

namespace shoal::kernel {

// `record` and `scratch` are each one row wide.
struct CpuTarget {
  const char* name;
  int width;  // replicates in a lane of floats
  void (*run_single)(const Batch<float>& batch, float* record, float* scratch);
  void (*run_double)(const Batch<double>& batch, double* record, double* scratch);
  // These work on a row's first `lanes`, and on as many more as fill a vector.
  // Runs some prescribed years, and writes their series into `om`.
  void (*repeat_history)(const Model& model, double* om, double* scratch, int lanes, Years years,
                         Command command);
  // Leaves a stock's numbers per recruit in the state, and their year in its annual totals.
  void (*per_recruit)(const Model& model, double* om, double* scratch, int lanes, int stock,
                      int year);
};

// Fills the batch's outputs.
void run_batch(const CpuTarget& target, const Batch<float>& batch);
void run_batch(const CpuTarget& target, const Batch<double>& batch);

// The instruction sets that this processor can run, the widest first and the scalar one last.
const std::vector<CpuTarget>& cpu_targets();

CpuTarget scalar_target();
CpuTarget avx2_target();
CpuTarget avx512_target();
CpuTarget neon_target();

}  // namespace shoal::kernel

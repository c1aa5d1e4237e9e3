// The work that a back end is handed: some procedures on some replicates of one operating model.
#pragma once

#include <cstddef>

#include "kernels/maths/formula.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal::kernel {

struct UnitRule;  // procedure/procedure.hpp

// Record rows to keep from every trajectory, as floats in the order [procedure][replicate][row].
struct Output {
  int row = 0, width = 0;
  int replicates = 0;  // only the first so many are kept
  float* values = nullptr;
  int stride = 0;  // replicates from one procedure to the next
};

// T is float or double. The pointers are the host's, or for a launch the device's.
template <class T>
struct Batch {
  const Model* model = nullptr;
  const T* om = nullptr;  // [replicate / kRowWidth][row][replicate % kRowWidth]
  int replicates = 0;
  const UnitRule* procedures = nullptr;  // [procedure][unit]
  int procedure_count = 0;
  const Instruction* code = nullptr;
  int code_size = 0;
  Program metrics;
  int record_rows = 0;
  const Output* outputs = nullptr;
  int output_count = 0;
  std::uint64_t om_id = 0;  // the same only for the same model and `om`, which a device may keep
};

SHOAL_INLINE int blocks_for(int replicates) { return (replicates + kRowWidth - 1) / kRowWidth; }

}  // namespace shoal::kernel

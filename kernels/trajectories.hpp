// What one lane does with a batch: project, evaluate the metrics, and store the outputs.
#pragma once

#include "kernels/batch.hpp"
#include "kernels/closed_loop.hpp"

namespace shoal::kernel {

// Where a replicate's lane starts in a memory of so many rows.
SHOAL_INLINE std::ptrdiff_t lane_offset(std::ptrdiff_t replicate, int rows) {
  return (replicate / kRowWidth) * rows * kRowWidth + replicate % kRowWidth;
}

// Rejected replicates give missing values. All missing values are given the same bits, since
// processors differ in the bits that they produce for them.
template <class V>
SHOAL_INLINE void store_outputs(const Output& output, const Memory<V>& memory, Mask<V> kept,
                                int procedure, int replicate) {
  constexpr int kWidth = LaneTraits<V>::kWidth;
  const int width = output.width;
  const int lanes = output.replicates - replicate < kWidth ? output.replicates - replicate : kWidth;
  if (lanes <= 0) return;
  float* to =
      output.values + (static_cast<std::ptrdiff_t>(procedure) * output.stride + replicate) * width;
  for (int i = 0; i < width; ++i) {
    const V value = memory.record[output.row + i];
    alignas(64) Scalar<V> lane[kWidth];
    store_lane(select(kept && is_present(value), value, missing<V>()), lane);
    for (int l = 0; l < lanes; ++l) to[l * width + i] = static_cast<float>(lane[l]);
  }
}

// Runs `count` procedures on the lane that starts at `replicate`. They follow one another on the
// same replicates, so that `om` stays in cache and the history is copied once.
template <Shape kShape, bool kCycle, class V>
SHOAL_FUNCTION void run_trajectories(const Batch<Scalar<V>>& batch, int replicate,
                                     int first_procedure, int count, Rows<V> record,
                                     Scratch<V> scratch) {
  const Model& model = *batch.model;
  const Memory<V> memory{
      {batch.om + lane_offset(replicate, model.om_rows), model.om_rows}, record, scratch};
  const Mask<V> kept = memory.om[model.kept] > V(0);
  record.copy(memory.om, model.series_rows);
  NoTrace trace;
  for (int p = first_procedure; p < first_procedure + count; ++p) {
    if (any(kept)) {
      project<kShape, kCycle>(model,
                              batch.procedures + static_cast<std::ptrdiff_t>(p) * model.units,
                              batch.code, memory, trace);
      FormulaMachine<V>(memory, 0).run(batch.code, batch.metrics);
    }
    for (int o = 0; o < batch.output_count; ++o)
      store_outputs(batch.outputs[o], memory, kept, p, replicate);
  }
}

}  // namespace shoal::kernel

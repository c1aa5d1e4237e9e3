// The work of one GPU thread: one trajectory.
#pragma once

#include "kernels/trajectories.hpp"

namespace shoal::kernel {

inline constexpr int kThreadsPerBlock = 128;

// Threads run through the replicates, padded to whole warps, and then the procedures. So a warp
// shares its rule, and its loads from `om` coalesce.
struct Launch {
  Batch<float> batch;
  Shape shape;
  int padded_replicates;
  int scratch_rows;  // odd, so that the two halves of a warp use different shared-memory banks
  float* record;     // [thread / kBlock][row][kBlock]
  float* scratch;    // likewise; null if it fits in shared memory

  SHOAL_INLINE int threads() const { return padded_replicates * batch.procedure_count; }
  SHOAL_INLINE std::size_t shared_bytes() const {
    return sizeof(float) * kThreadsPerBlock * scratch_rows;
  }
};

// `shared` is the shared memory of the thread's block.
template <Shape kShape>
SHOAL_INLINE void run_thread(const Launch& launch, int thread, float* shared) {
  const int replicate = thread % launch.padded_replicates;
  if (thread >= launch.threads() || replicate >= launch.batch.replicates) return;
  float* scratch = launch.scratch == nullptr
                       ? shared + lane_offset(thread % kThreadsPerBlock, launch.scratch_rows)
                       : launch.scratch + lane_offset(thread, launch.scratch_rows);
  run_trajectories<kShape, float>(launch.batch, replicate, thread / launch.padded_replicates, 1,
                                  {launch.record + lane_offset(thread, launch.batch.record_rows)},
                                  {scratch});
}

// Element i of the event counts in the order [procedure][event][replicate], as a whole number.
// Whole numbers add up to the same total in any order, so a parallel reduction is exact.
struct EventCount {
  const float* counts;  // [procedure][replicate][event]
  int replicates;

  SHOAL_INLINE std::int64_t operator()(int i) const {
    const int segment = i / replicates;
    const float count =
        counts[((segment / kEventCount) * replicates + i % replicates) * kEventCount +
               segment % kEventCount];
    return count > 0 ? static_cast<std::int64_t>(count) : 0;
  }
};

}  // namespace shoal::kernel

// The work of one GPU thread: one trajectory.
#pragma once

#include "kernels/trajectories.hpp"

namespace shoal::kernel {

inline constexpr int kWarp = 32;
inline constexpr int kThreadsPerBlock = 128;
inline constexpr int kMostBlocksPerSm = 4;  // which leaves each thread 128 registers

// One batch's part of a launch. If a warp runs across procedures, it shares its replicate, and each
// load from `om` is one broadcast. If it runs across replicates, it shares its rule, and those
// loads coalesce.
struct Tile {
  Batch<float> batch;
  bool across_procedures;
  int padded;  // the count that a warp runs across, in whole warps
  int first_block;
  int near_rows;  // of the scratch, which are in shared memory
};

// A block's record and far scratch lie in a slot of the workspace, which it holds while it runs. So
// the workspace follows the size of the card, and not that of the launch.
struct Launch {
  const Tile* tiles;
  int tile_count;
  int first_block;
  int shared_rows;  // odd, so that the two halves of a warp use different banks
  int slot_rows, slots;
  int slot_threads;  // fewer than a block's, if no block is full
  float* workspace;  // [slot][thread / kRowWidth][row][thread % kRowWidth]
  int* taken;        // by slot

  SHOAL_INLINE std::size_t shared_bytes() const {
    return sizeof(float) * kThreadsPerBlock * shared_rows;
  }
  SHOAL_INLINE const Tile& tile_of(int block) const {
    int low = 0;
    for (int high = tile_count; high - low > 1;) {
      const int middle = (low + high) / 2;
      (tiles[middle].first_block <= block ? low : high) = middle;
    }
    return tiles[low];
  }
};

// A pointer that was read from memory could be to any space, unless the compiler is told.
SHOAL_INLINE void assume_global([[maybe_unused]] const void* pointer) {
#ifdef __CUDA_ARCH__
  __builtin_assume(__isGlobal(pointer));
#endif
}

// Each has only the code that its models need, which spares the simplest its registers.
enum class Kernel { kSimple, kGeneral, kPooled, kSimpleCycle };
inline constexpr Kernel kKernels[] = {Kernel::kSimple, Kernel::kGeneral, Kernel::kPooled,
                                      Kernel::kSimpleCycle};

inline Kernel kernel_for(const Model& model) {
  if (model.shape == Shape::kSimple)
    return model.has_cycle ? Kernel::kSimpleCycle : Kernel::kSimple;
  return model.shape == Shape::kGeneral ? Kernel::kGeneral : Kernel::kPooled;
}

// `shared` is the shared memory of the thread's block.
template <Kernel kKernel>
SHOAL_INLINE void run_thread(const Launch& launch, int block, int slot, int thread, float* shared) {
  const Tile& tile = launch.tile_of(launch.first_block + block);
  const Batch<float> batch = tile.batch;
  const int place = (launch.first_block + block - tile.first_block) * kThreadsPerBlock + thread;
  const int along = place % tile.padded, other = place / tile.padded;
  const int procedure = tile.across_procedures ? along : other,
            replicate = tile.across_procedures ? other : along;
  if (procedure >= batch.procedure_count || replicate >= batch.replicates) return;
  assume_global(batch.model), assume_global(batch.om), assume_global(batch.procedures);
  const int far_rows = batch.model->scratch_rows - tile.near_rows,
            series = batch.model->series_rows;
  const Rows<float> record{
      launch.workspace + lane_offset(slot * launch.slot_threads + thread, launch.slot_rows),
      batch.record_rows + far_rows};
  // A select may read a row that is not yet written, and a slot holds another trajectory's rows.
  record.from(series).fill(batch.record_rows - series + far_rows, 0.0F);
  constexpr Shape kShape = kKernel == Kernel::kGeneral  ? Shape::kGeneral
                           : kKernel == Kernel::kPooled ? Shape::kPooled
                                                        : Shape::kSimple;
  run_trajectories<kShape, kKernel != Kernel::kSimple, float>(
      batch, replicate, procedure, 1, {record.data, batch.record_rows},
      {shared + lane_offset(thread, launch.shared_rows), batch.model->scratch_rows,
       record.from(batch.record_rows).data, tile.near_rows});
}

}  // namespace shoal::kernel

// How a batch's trajectories are laid over a card's threads, and where their state lives.
#pragma once

#include <algorithm>

#include "kernels/cuda/thread.hpp"

namespace shoal::kernel {

struct CardSizes {
  int multiprocessors = 0;
  int shared_per_multiprocessor = 0, shared_per_block = 0;  // bytes

  int threads() const { return multiprocessors * kMostBlocksPerSm * kThreadsPerBlock; }
  // The most rows that each thread can have in shared memory. The driver takes 1 kB of a block's.
  int near_rows(int blocks_per_multiprocessor) const {
    const int bytes =
        std::min(shared_per_block, shared_per_multiprocessor / blocks_per_multiprocessor) - 1024;
    return (bytes / kThreadsPerBlock / static_cast<int>(sizeof(float)) - 1) | 1;
  }
};

// The state is read some twenty times a step, and that of a full card's threads is several times
// the size of its cache. So fewer threads run at once, if that lets more of it be near them.
inline int near_rows_of(const Model& model, const CardSizes& card) {
  if (model.scratch_rows <= card.near_rows(1)) return model.scratch_rows;
  int rows = 0;
  for (int i = 0; i < model.scratch_cuts.count && model.scratch_cuts[i] <= card.near_rows(1); ++i)
    rows = model.scratch_cuts[i];
  return rows;
}

inline int whole_warps(int threads) { return (threads + kWarp - 1) / kWarp * kWarp; }

// A warp runs each kind of rule that it holds in turn, which matters unless the population costs
// far more than the rules.
inline bool rules_are_alike(const Batch<float>& batch) {
  int changes = 0;
  for (std::ptrdiff_t p = 1; p < batch.procedure_count; ++p) {
    const UnitRule &before = batch.procedures[(p - 1) * batch.model->units],
                   &own = batch.procedures[p * batch.model->units];
    changes += own.rule.is_like(before.rule) && own.assessment.is_like(before.assessment) ? 0 : 1;
  }
  return changes * kWarp <= batch.procedure_count * (batch.model->shape == Shape::kGeneral ? 4 : 1);
}

// Broadcasts are worth up to a third more idle threads.
inline Tile tile_of(const Batch<float>& batch, const CardSizes& card, int first_block) {
  const double by_procedures = 1.0 * whole_warps(batch.procedure_count) * batch.replicates,
               by_replicates = 1.0 * whole_warps(batch.replicates) * batch.procedure_count;
  const bool across = 3 * by_procedures <= 4 * by_replicates && rules_are_alike(batch);
  return {batch, across, whole_warps(across ? batch.procedure_count : batch.replicates),
          first_block, near_rows_of(*batch.model, card)};
}

inline int threads_in(const Tile& tile) {
  return tile.padded *
         (tile.across_procedures ? tile.batch.replicates : tile.batch.procedure_count);
}

}  // namespace shoal::kernel

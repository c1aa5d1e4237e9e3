// Puts batches on the device, and launches their trajectories.
#pragma once

#include <map>

#include "kernels/cuda/device_memory.hpp"
#include "kernels/cuda/tiling.hpp"

namespace shoal::kernel {

// The operating models that the device holds. They stay until their room is needed.
template <class System>
class ResidentOms {
 public:
  ResidentOms(System& system, TransferQueue<System>& transfers)
      : transfers_(transfers), buffer_(system) {}

  void admit(Batches batches) {
    Packer<System> wanted;
    Known fresh = known_;
    place(batches, wanted, fresh);
    if (used_ + wanted.used() > buffer_.size()) {
      fresh.clear();
      place(batches, wanted = {}, fresh);
      forget();
      buffer_.reserve(wanted.used());
    }
    Packer<System> packer(buffer_.data() + used_, transfers_);
    place(batches, packer, known_);
    used_ += packer.used();
  }

  void point_to_device(Batch<float>& batch) const {
    std::tie(batch.model, batch.om) = known_.at(key_of(batch));
  }
  void release() {
    forget();
    buffer_.release();
  }

 private:
  using Key = std::tuple<std::uint64_t, const float*, int>;
  using Known = std::map<Key, std::pair<const Model*, const float*>>;

  static Key key_of(const Batch<float>& batch) { return {batch.om_id, batch.om, batch.replicates}; }

  static const Model* put_model(Model model, Packer<System>& packer) {
    model.each_list([&](auto& list) { list.items = packer.put(list.items, list.count); });
    if (model.perception.model != nullptr)
      model.perception.model = put_model(*model.perception.model, packer);
    return packer.put(&model, 1);
  }

  static void place(Batches batches, Packer<System>& packer, Known& known) {
    for (const Batch<float>& batch : batches) {
      if (known.contains(key_of(batch))) continue;

      const std::size_t values =
          static_cast<std::size_t>(blocks_for(batch.replicates)) * batch.model->om_rows * kRowWidth;
      known[key_of(batch)] = {put_model(*batch.model, packer), packer.put(batch.om, values)};
    }
  }

  void forget() {
    known_.clear();
    used_ = 0;
  }

  TransferQueue<System>& transfers_;
  DeviceBuffer<System> buffer_;
  Known known_;
  std::size_t used_ = 0;
};

template <class System>
class Launcher {
 public:
  Launcher(System& system, TransferQueue<System>& transfers)
      : system_(system),
        transfers_(transfers),
        oms_(system, transfers),
        tables_(system),
        workspace_(system) {}

  // The outputs' values must be the device's. It does not wait for the kernels.
  void launch(Batches batches) {
    oms_.admit(batches);
    std::map<Kernel, Part> parts;
    for (const Batch<float>& batch : batches)
      parts[kernel_for(*batch.model)].add(batch, system_.sizes());
    pack(tables_, transfers_, [&](Packer<System>& packer) {
      for (auto& [which, part] : parts) part.launch.tiles = put_tiles(part.tiles, packer);
    });
    for (auto& [which, part] : parts) start(which, part.launch, part.blocks);
  }

  void release() {
    oms_.release();
    tables_.release();
    workspace_.release();
  }

 private:
  // The batches that share a kernel.
  struct Part {
    std::vector<Tile> tiles;
    Launch launch{};
    int blocks = 0;

    void add(const Batch<float>& batch, const CardSizes& card) {
      const Tile& tile = tiles.emplace_back(tile_of(batch, card, blocks));
      blocks += (threads_in(tile) + kThreadsPerBlock - 1) / kThreadsPerBlock;
      launch.slot_threads =
          std::clamp(threads_in(tile), launch.slot_threads, int{kThreadsPerBlock});
      ++launch.tile_count;
      launch.shared_rows = std::max(launch.shared_rows, tile.near_rows | 1);
      launch.slot_rows = std::max(launch.slot_rows,
                                  batch.record_rows + batch.model->scratch_rows - tile.near_rows);
    }
  };

  const Tile* put_tiles(std::vector<Tile> tiles, Packer<System>& packer) const {
    for (Tile& tile : tiles) {
      Batch<float>& batch = tile.batch;
      batch.procedures = packer.put(
          batch.procedures, static_cast<std::size_t>(batch.procedure_count) * batch.model->units);
      batch.code = packer.put(batch.code, batch.code_size);
      batch.outputs = packer.put(batch.outputs, batch.output_count);
      oms_.point_to_device(batch);
    }
    return packer.put(tiles);
  }

  // As many as are wanted, or as fit. Half of the free memory is left for other streams.
  int reserve_slots(int wanted, std::size_t slot_bytes) {
    if (wanted * slot_bytes <= workspace_.size()) return wanted;
    const std::size_t room =
        std::max(workspace_.size(), (system_.free_bytes() + workspace_.size()) / 2);
    for (auto slots = std::clamp<std::size_t>(room / slot_bytes, 1, wanted);; slots /= 2) {
      try {
        workspace_.reserve(slots * slot_bytes);
        return static_cast<int>(slots);
      } catch (const OutOfDeviceMemory&) {
        if (slots == 1) throw;
      }
    }
  }

  // With too few slots for the blocks that the card would hold, each launch takes only that many.
  void start(Kernel which, Launch launch, int blocks) {
    const int wanted = std::min(blocks, system_.resident_blocks(which, launch.shared_bytes()));
    const std::size_t floats = static_cast<std::size_t>(launch.slot_rows) * launch.slot_threads;
    launch.slots = reserve_slots(wanted, floats * sizeof(float) + sizeof(int));
    launch.workspace = reinterpret_cast<float*>(workspace_.data());
    launch.taken = reinterpret_cast<int*>(launch.workspace + floats * launch.slots);
    system_.zero(launch.taken, sizeof(int) * launch.slots);
    const int most = launch.slots < wanted ? launch.slots : blocks;
    device_counts().launches += (blocks + most - 1) / most;
    device_counts().threads += std::int64_t{blocks} * kThreadsPerBlock;
    for (; launch.first_block < blocks; launch.first_block += most)
      system_.launch(which, launch, std::min(most, blocks - launch.first_block));
  }

  System& system_;
  TransferQueue<System>& transfers_;
  ResidentOms<System> oms_;
  DeviceBuffer<System> tables_, workspace_;
};

}  // namespace shoal::kernel

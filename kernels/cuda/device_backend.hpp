// The GPU back end. nvcc builds it with CUDA's runtime and CUB (cuda_system.cu), and the C++
// compiler builds it on Thrust's host system (emulated_system.cpp). `System` supplies what differs:
// a stream with its copies and launches, and the CUB calls.
#pragma once

#include <array>

#include "kernels/cuda/device_reducer.hpp"
#include "kernels/cuda/launcher.hpp"

namespace shoal::kernel {

// A batch with outputs of its own, which can be changed.
struct OwnBatch {
  Batch<float> batch;
  std::vector<Output> outputs;

  explicit OwnBatch(const Batch<float>& from)
      : batch(from), outputs(from.outputs, from.outputs + from.output_count) {}
  Batch<float> view() const {
    Batch<float> viewed = batch;
    viewed.outputs = outputs.data();
    return viewed;
  }
};

// By procedures, or failing that by whole rows of replicates.
inline std::array<OwnBatch, 2> halves_of(const Batch<float>& whole) {
  OwnBatch first(whole), second(whole);
  const int procedures = whole.procedure_count / 2;
  const int replicates = procedures > 0 ? 0 : blocks_for(whole.replicates) / 2 * kRowWidth;
  (procedures > 0 ? first.batch.procedure_count : first.batch.replicates) = procedures + replicates;
  second.batch.procedure_count -= procedures;
  second.batch.procedures += static_cast<std::ptrdiff_t>(procedures) * whole.model->units;
  second.batch.replicates -= replicates;
  second.batch.om += lane_offset(replicates, whole.model->om_rows);
  for (Output& output : first.outputs)
    output.replicates = std::min(output.replicates, first.batch.replicates);
  for (Output& output : second.outputs) {
    output.replicates = std::max(output.replicates - replicates, 0);
    if (output.replicates > 0)
      output.values +=
          (static_cast<std::ptrdiff_t>(procedures) * output.stride + replicates) * output.width;
  }
  return {first, second};
}

template <class System>
class DeviceBackend final : public Device {
 public:
  explicit DeviceBackend(int card)
      : system_(card), transfers_(system_), launcher_(system_, transfers_), results_(system_) {}

  // The least that can be run is tried again, since the first failure freed all that was held.
  void run(Batches batches) override {
    try {
      return releasing_if_short([&] { run_at_once(batches); });
    } catch (const OutOfDeviceMemory&) {  // NOLINT(bugprone-empty-catch): it goes on in parts
    }
    if (batches.size() > 1) {
      run(batches.first(batches.size() / 2));
      run(batches.subspan(batches.size() / 2));
    } else if (batches[0].procedure_count > 1 || batches[0].replicates > kRowWidth) {
      for (const OwnBatch& half : halves_of(batches[0])) run(std::array{half.view()});
    } else {
      releasing_if_short([&] { run_at_once(batches); });
    }
  }

  Reduced summarise(const SummaryJob& job, const std::function<Batches()>& next) override {
    Reduced reduced;
    releasing_if_short([&] {
      DeviceReducer<System> reducer(system_, transfers_, results_, job);
      for (Batches batches = next(); !batches.empty(); batches = next()) {
        std::vector<OwnBatch> directed(batches.begin(), batches.end());
        for (OwnBatch& own : directed) reducer.direct(own.batch, own.outputs[0], own.outputs[1]);
        launch(directed);
      }
      reduced = reducer.reduce();
    });
    return reduced;
  }

 private:
  template <class Action>
  void releasing_if_short(const Action& action) {
    system_.activate();
    try {
      action();
    } catch (const OutOfDeviceMemory&) {
      transfers_.finish();
      launcher_.release();
      results_.release();
      throw;
    }
  }

  void launch(const std::vector<OwnBatch>& batches) {
    std::vector<Batch<float>> views;
    views.reserve(batches.size());
    for (const OwnBatch& own : batches) views.push_back(own.view());
    launcher_.launch(views);
  }

  void run_at_once(Batches batches) {
    std::vector<OwnBatch> directed(batches.begin(), batches.end());
    pack(results_, transfers_, [&](Packer<System>& packer) {
      for (OwnBatch& own : directed) {
        for (Output& output : own.outputs) {
          output.stride = output.replicates;
          output.values =
              packer.template take<float>(floats_of(output) * own.batch.procedure_count);
        }
      }
    });
    launch(directed);
    for (std::size_t b = 0; b < batches.size(); ++b) {
      for (int o = 0; o < batches[b].output_count; ++o)
        fetch(batches[b].outputs[o], directed[b].outputs[o].values, batches[b].procedure_count);
    }
    transfers_.finish();
  }

  static std::size_t floats_of(const Output& output) {
    return static_cast<std::size_t>(output.replicates) * output.width;
  }

  void fetch(const Output& to, const float* from, int procedures) {
    const int together = to.stride == to.replicates ? procedures : 1;
    for (std::ptrdiff_t p = 0; p < procedures; p += together)
      transfers_.download(to.values + p * to.stride * to.width, from + p * floats_of(to),
                          together * floats_of(to) * sizeof(float));
  }

  System system_;
  TransferQueue<System> transfers_;
  Launcher<System> launcher_;
  DeviceBuffer<System> results_;
};

template <class System>
std::unique_ptr<Device> open_device(int card) {
  return std::make_unique<DeviceBackend<System>>(card);
}

}  // namespace shoal::kernel

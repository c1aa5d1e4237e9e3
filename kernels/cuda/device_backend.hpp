// The GPU back end. nvcc builds it with CUDA's runtime and CUB (cuda_system.cu), and the C++
// compiler builds it on Thrust's host system (emulated_system.cpp). `System` supplies what differs:
// streams, the launch and the two CUB calls.
#pragma once

#include <thrust/device_vector.h>
#include <thrust/system_error.h>

#include <algorithm>
#include <array>
#include <new>

#include "kernels/backend.hpp"
#include "kernels/cuda/thread.hpp"

namespace shoal::kernel {

template <class T>
T* raw(thrust::device_vector<T>& values) {
  return thrust::raw_pointer_cast(values.data());
}

template <class System>
class DeviceBackend final : public Backend {
 public:
  explicit DeviceBackend(int device) : system_(device) {}

  std::vector<std::int64_t> run(const Batch<float>& batch, std::uint64_t om_id) override {
    std::vector<std::int64_t> totals(static_cast<std::size_t>(batch.procedure_count) * kEventCount);
    for (;;) {
      try {
        system_.activate();
        upload(batch, om_id);
        run_slices(batch, totals);
        return totals;
      } catch (const std::bad_alloc&) {
        shrink(batch);
      } catch (const thrust::system_error& error) {
        throw DeviceError(error.what());
      }
    }
  }

  std::vector<std::int64_t> run(const Batch<double>& /*batch*/) override {
    throw DeviceError("the GPU kernel works in single precision only");
  }

  void sort_segments(std::vector<float>& keys, std::vector<int>& tags, int length) override {
    try {
      system_.activate();
      thrust::device_vector<float> device_keys(keys.begin(), keys.end());
      thrust::device_vector<int> device_tags(tags.begin(), tags.end());
      system_.sort_segments(device_keys, device_tags, length);
      thrust::copy(device_keys.begin(), device_keys.end(), keys.begin());
      thrust::copy(device_tags.begin(), device_tags.end(), tags.begin());
    } catch (const std::bad_alloc&) {
      throw DeviceError("the GPU has too little free memory to sort the replicates");
    } catch (const thrust::system_error& error) {
      throw DeviceError(error.what());
    }
  }

 private:
  static constexpr std::size_t kSharedBytes =
      std::size_t{40} * 1024;  // lets four blocks share an SM
  static constexpr int kWarp = 32;

  // Some procedures on their way through the device. There are two, each with its own stream, so
  // that one's results are copied out while the other computes.
  struct Slice {
    typename System::Stream stream;
    thrust::device_vector<float> record, scratch, values;
    thrust::device_vector<Output> outputs;
    thrust::device_vector<std::int64_t> totals;
    int first = 0, count = 0;
  };

  static std::size_t floats_of(const Output& output, int procedures) {
    return static_cast<std::size_t>(procedures) * output.replicates * output.width;
  }

  static Launch outline(const Batch<float>& batch) {
    return {batch,
            batch.model->shape,
            (batch.replicates + kWarp - 1) / kWarp * kWarp,
            batch.model->scratch_rows | 1,
            nullptr,
            nullptr};
  }

  static std::size_t bytes_per_procedure(const Batch<float>& batch) {
    const Launch launch = outline(batch);
    std::size_t floats = static_cast<std::size_t>(launch.padded_replicates) *
                         (batch.record_rows + launch.scratch_rows);
    for (int o = 0; o < batch.output_count; ++o) floats += floats_of(batch.outputs[o], 1);
    return floats * sizeof(float);
  }

  template <class T>
  void make_room(thrust::device_vector<T>& buffer, std::size_t size) {
    if (buffer.size() >= size) return;
    thrust::device_vector<T>().swap(buffer);
    system_.before_allocating(size * sizeof(T));
    buffer.resize(size);
  }

  // Its lists go end to end in one buffer, and the copy points into that.
  void upload_model(Model model) {
    std::vector<char> bytes;
    model.each_list([&](const auto& list) {
      const char* first = reinterpret_cast<const char*>(list.items);
      bytes.insert(bytes.end(), first, first + list.count * sizeof *list.items);
    });
    lists_.assign(bytes.begin(), bytes.end());
    const char* next = raw(lists_);
    model.each_list([&](auto& list) {
      list.items = reinterpret_cast<decltype(list.items)>(next);
      next += list.count * sizeof *list.items;
    });
    model_.assign(&model, &model + 1);
  }

  void upload(const Batch<float>& batch, std::uint64_t om_id) {
    if (om_id != om_id_ || om_.empty()) {
      om_.clear();
      upload_model(*batch.model);
      om_.assign(batch.om, batch.om + static_cast<std::size_t>(blocks_for(batch.replicates)) *
                                          batch.model->om_rows * kRowWidth);
      om_id_ = om_id;
    }
    code_.assign(batch.code, batch.code + batch.code_size);
    procedures_.assign(
        batch.procedures,
        batch.procedures + static_cast<std::size_t>(batch.procedure_count) * batch.model->units);
    if (budget_ == 0) budget_ = system_.free_bytes() / 8;  // other threads share the device
  }

  int slice_size(const Batch<float>& batch) const {
    const std::size_t half = (batch.procedure_count + 1) / 2;
    return static_cast<int>(std::clamp<std::size_t>(budget_ / bytes_per_procedure(batch), 1, half));
  }

  void shrink(const Batch<float>& batch) {
    for (Slice& slice : slices_) {
      system_.wait(slice.stream);
      for (auto* buffer : {&slice.record, &slice.scratch, &slice.values})
        thrust::device_vector<float>().swap(*buffer);
      slice.count = 0;
    }
    const int size = slice_size(batch);
    if (size == 1) throw DeviceError("the GPU has too little free memory for even one procedure");
    budget_ = bytes_per_procedure(batch) * (size / 2);
  }

  void run_slices(const Batch<float>& batch, std::vector<std::int64_t>& totals) {
    const int size = slice_size(batch);
    int turn = 0;
    for (int first = 0; first < batch.procedure_count; first += size, turn ^= 1) {
      start(slices_[turn], batch, first, std::min(size, batch.procedure_count - first));
      finish(slices_[turn ^ 1], batch, totals);
    }
    finish(slices_[turn ^ 1], batch, totals);
  }

  void start(Slice& slice, const Batch<float>& batch, int first, int count) {
    Launch launch = outline(batch);
    const std::size_t threads = static_cast<std::size_t>(launch.padded_replicates) * count;
    make_room(slice.record, threads * batch.record_rows);
    launch.record = raw(slice.record);
    if (launch.shared_bytes() > kSharedBytes) {
      make_room(slice.scratch, threads * launch.scratch_rows);
      launch.scratch = raw(slice.scratch);
    }
    std::vector<Output> outputs(batch.outputs, batch.outputs + batch.output_count);
    std::size_t floats = 0;
    for (const Output& output : outputs) floats += floats_of(output, count);
    make_room(slice.values, floats);
    make_room(slice.totals, static_cast<std::size_t>(count) * kEventCount);
    float* next = raw(slice.values);
    for (Output& output : outputs) {
      output.values = next;
      next += floats_of(output, count);
    }
    slice.outputs.assign(outputs.begin(), outputs.end());

    launch.batch.model = raw(model_);
    launch.batch.om = raw(om_);
    launch.batch.code = raw(code_);
    launch.batch.procedures =
        raw(procedures_) + static_cast<std::size_t>(first) * batch.model->units;
    launch.batch.procedure_count = count;
    launch.batch.outputs = raw(slice.outputs);
    system_.launch(slice.stream, launch);
    system_.sum_segments(slice.stream, EventCount{outputs[0].values, batch.replicates},
                         count * kEventCount, raw(slice.totals));
    slice.first = first;
    slice.count = count;
  }

  void finish(Slice& slice, const Batch<float>& batch, std::vector<std::int64_t>& totals) {
    if (slice.count == 0) return;
    const float* from = raw(slice.values);
    for (int o = 0; o < batch.output_count; ++o) {
      const Output& output = batch.outputs[o];
      system_.copy_out(slice.stream, output.values + floats_of(output, slice.first), from,
                       floats_of(output, slice.count) * sizeof(float));
      from += floats_of(output, slice.count);
    }
    system_.copy_out(slice.stream,
                     totals.data() + static_cast<std::size_t>(slice.first) * kEventCount,
                     raw(slice.totals), sizeof(std::int64_t) * slice.count * kEventCount);
    system_.wait(slice.stream);
    slice.count = 0;
  }

  System system_;
  std::array<Slice, 2> slices_;
  thrust::device_vector<Model> model_;
  thrust::device_vector<char> lists_;
  thrust::device_vector<float> om_;
  thrust::device_vector<Instruction> code_;
  thrust::device_vector<UnitRule> procedures_;
  std::uint64_t om_id_ = 0;
  std::size_t budget_ = 0;  // bytes for one slice
};

}  // namespace shoal::kernel

// What the host asks of a back end. An instance serves one thread at a time.
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernels/batch.hpp"

namespace shoal::kernel {

class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Backend {
 public:
  virtual ~Backend() = default;

  // Fills the batch's outputs. Calls that give the same `om_id` have the same `om` and model,
  // which a device may therefore keep. The first output must be the events; their sums over the
  // replicates are returned as [procedure][event].
  virtual std::vector<std::int64_t> run(const Batch<float>& batch, std::uint64_t om_id) = 0;
  virtual std::vector<std::int64_t> run(const Batch<double>& batch) = 0;

  // Sorts each run of `length` keys, stably, and `tags` with them.
  virtual void sort_segments(std::vector<float>& keys, std::vector<int>& tags, int length) = 0;
};

// Why the GPUs of a kind cannot be used, or their names.
struct DeviceList {
  std::vector<std::string> names;
  std::string problem;
};

struct CpuTarget;
std::unique_ptr<Backend> make_cpu_backend(const CpuTarget& target);

// The same source (cuda/device_backend.hpp), built by nvcc and on Thrust's host system.
DeviceList cuda_devices();
std::unique_ptr<Backend> make_cuda_backend(int device);
DeviceList emulated_devices();
std::unique_ptr<Backend> make_emulated_backend(int device);

}  // namespace shoal::kernel

// What the host asks of a back end. An instance serves one thread at a time.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>

#include "kernels/batch.hpp"
#include "kernels/summary/job.hpp"

namespace shoal::kernel {

class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The back end has given back all the memory that it held, and can still be used.
class OutOfDeviceMemory : public DeviceError {
 public:
  OutOfDeviceMemory() : DeviceError("the GPU has too little free memory for even one procedure.") {}
};

using Batches = std::span<const Batch<float>>;

// One stream of work on one GPU.
class Device {
 public:
  virtual ~Device() = default;

  // Fills the batches' outputs, in as few launches as the memory allows.
  virtual void run(Batches batches) = 0;
  // Projects what `next` gives until it gives nothing, and summarises where the values are. The
  // batches hold all the job's procedures, and run through the replicates of each of its models in
  // turn. Their outputs are the events and the metrics' columns, with no `values`. Each lot need
  // last only until the next call, which is made while the GPU works on it.
  virtual Reduced summarise(const SummaryJob& job, const std::function<Batches()>& next) = 0;
};

// What this process has asked of its cards so far. The launches are those of trajectories.
struct DeviceCounts {
  std::atomic<std::int64_t> launches = 0, threads = 0, allocations = 0;
};
inline DeviceCounts& device_counts() {
  static DeviceCounts counts;
  return counts;
}

struct Card {
  std::string name;
  std::string problem;  // why it cannot be used, if it cannot
  int threads = 0;      // of the trajectory kernels that it can hold at once
};

// A kind of GPU. Only `probe` and `open` touch a card.
struct Platform {
  int cards = 0;
  std::string problem;  // why there are none
  Card (*probe)(int card) = nullptr;
  std::unique_ptr<Device> (*open)(int card) = nullptr;
};

// The same source (cuda/device_backend.hpp), built by nvcc and on Thrust's host system.
Platform cuda_platform();
Platform emulated_platform();

}  // namespace shoal::kernel

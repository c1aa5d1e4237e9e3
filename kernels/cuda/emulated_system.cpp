// The GPU back end on Thrust's host system: threads run one after another, and plain loops stand
// for CUB. Environment variables shape the device, so that its failures can be rehearsed:
//   SHOAL_EMULATED_DEVICES     how many there are
//   SHOAL_EMULATED_MEMORY      the largest allocation that succeeds, in bytes
//   SHOAL_EMULATED_FAIL_AFTER  launches in this process after which every launch fails
#include <thrust/sort.h>

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "kernels/cuda/device_backend.hpp"

namespace shoal::kernel {
namespace {

std::size_t setting(const char* name, std::size_t otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::strtoull(text, nullptr, 10);
}

class EmulatedSystem {
 public:
  struct Stream {};

  explicit EmulatedSystem(int /*device*/) {}

  static void activate() {}
  static std::size_t free_bytes() { return std::size_t{256} << 20; }
  void before_allocating(std::size_t bytes) const {
    if (bytes > largest_allocation_) throw std::bad_alloc();
  }

  void launch(Stream& /*stream*/, const Launch& launch) const {
    static std::atomic<std::size_t> launches = 0;
    if (++launches > good_launches_)
      throw DeviceError("the GPU failed while running the kernel: emulated fault");
    std::vector<float> shared(launch.scratch == nullptr ? launch.shared_bytes() / sizeof(float)
                                                        : 0);
    const auto run = launch.shape == Shape::kSimple    ? run_thread<Shape::kSimple>
                     : launch.shape == Shape::kGeneral ? run_thread<Shape::kGeneral>
                                                       : run_thread<Shape::kPooled>;
    const int blocks = (launch.threads() + kThreadsPerBlock - 1) / kThreadsPerBlock;
    for (int thread = 0; thread < blocks * kThreadsPerBlock; ++thread)
      run(launch, thread, shared.data());
  }

  static void sum_segments(Stream& /*stream*/, EventCount count, int segments,
                           std::int64_t* totals) {
    std::fill_n(totals, segments, 0);
    for (int i = 0; i < segments * count.replicates; ++i) totals[i / count.replicates] += count(i);
  }

  static void sort_segments(thrust::device_vector<float>& keys, thrust::device_vector<int>& tags,
                            int length) {
    for (std::ptrdiff_t first = 0; first < static_cast<std::ptrdiff_t>(keys.size());
         first += length) {
      thrust::stable_sort_by_key(keys.begin() + first, keys.begin() + first + length,
                                 tags.begin() + first);
    }
  }

  static void copy_out(Stream& /*stream*/, void* to, const void* from, std::size_t bytes) {
    if (bytes > 0) std::memcpy(to, from, bytes);
  }
  static void wait(Stream& /*stream*/) {}

 private:
  static constexpr std::size_t kNoLimit = std::numeric_limits<std::size_t>::max();
  std::size_t largest_allocation_ = setting("SHOAL_EMULATED_MEMORY", kNoLimit);
  std::size_t good_launches_ = setting("SHOAL_EMULATED_FAIL_AFTER", kNoLimit);
};

}  // namespace

DeviceList emulated_devices() {
  const std::size_t count = std::clamp<std::size_t>(setting("SHOAL_EMULATED_DEVICES", 1), 1, 64);
  return {std::vector<std::string>(count, "emulated GPU"), ""};
}

std::unique_ptr<Backend> make_emulated_backend(int device) {
  return std::make_unique<DeviceBackend<EmulatedSystem>>(device);
}

}  // namespace shoal::kernel

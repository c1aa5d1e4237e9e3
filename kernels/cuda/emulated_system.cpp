// The GPU back end on Thrust's host system: threads run one after another, and plain loops stand
// for CUB. Environment variables shape the device, so that its failures can be rehearsed:
//   SHOAL_EMULATED_DEVICES     how many there are
//   SHOAL_EMULATED_MEMORY      the largest allocation that succeeds, in bytes
//   SHOAL_EMULATED_FAIL_AFTER  launches in this process after which every launch fails
#include <thrust/execution_policy.h>
#include <thrust/sort.h>

#include <atomic>
#include <cstdlib>
#include <limits>

#include "kernels/cuda/device_backend.hpp"

namespace shoal::kernel {
namespace {

// A small card, so that small studies take several launches.
constexpr CardSizes kSizes{2, 100 << 10, 99 << 10};

std::size_t setting(const char* name, std::size_t otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::strtoull(text, nullptr, 10);
}

class EmulatedSystem {
 public:
  struct Space {
    void* data;
    std::size_t bytes;
  };

  explicit EmulatedSystem(int /*card*/) {}

  static void activate() {}
  static const CardSizes& sizes() { return kSizes; }
  std::span<char> pinned() { return pinned_; }
  static std::size_t free_bytes() { return std::size_t{256} << 20; }
  void before_allocating(std::size_t bytes) const {
    if (bytes > largest_allocation_) throw std::bad_alloc();
  }

  static void copy(void* to, const void* from, std::size_t bytes) { std::memcpy(to, from, bytes); }
  static void zero(void* to, std::size_t bytes) { std::memset(to, 0, bytes); }
  static void wait() {}

  static int resident_blocks(Kernel /*which*/, std::size_t /*shared_bytes*/) {
    return kSizes.multiprocessors;
  }

  void launch(Kernel which, const Launch& launch, int blocks) const {
    static std::atomic<std::size_t> launches = 0;
    if (++launches > good_launches_)
      throw DeviceError("the GPU failed while running a kernel: emulated fault.");
    std::vector<float> shared(launch.shared_bytes() / sizeof(float));
    const auto run = which == Kernel::kSimple    ? run_thread<Kernel::kSimple>
                     : which == Kernel::kGeneral ? run_thread<Kernel::kGeneral>
                     : which == Kernel::kPooled  ? run_thread<Kernel::kPooled>
                                                 : run_thread<Kernel::kSimpleCycle>;
    for (int block = 0; block < blocks; ++block) {
      for (int thread = 0; thread < kThreadsPerBlock; ++thread)
        run(launch, block, block % launch.slots, thread, shared.data());
    }
  }

  template <class Step>
  static void for_each(int items, const Step& step) {
    for (int item = 0; item < items; ++item) step(item);
  }

  static std::size_t space_to_sum(int /*segments*/) { return 0; }
  static std::size_t space_to_sort(const Segments& /*segments*/) { return 0; }

  static void sum_segments(Space /*space*/, EventCount count, int segments, std::int64_t* totals) {
    std::fill_n(totals, segments, 0);
    for (int i = 0; i < segments * count.replicates; ++i) totals[i / count.replicates] += count(i);
  }

  static void sort_segments(Space /*space*/, const Segments& all) {
    std::copy_n(all.keys, all.items(), all.sorted_keys);
    std::copy_n(all.tags, all.items(), all.sorted_tags);
    for (int first = 0; first < all.items(); first += all.length) {
      thrust::stable_sort_by_key(thrust::device, all.sorted_keys + first,
                                 all.sorted_keys + first + all.length, all.sorted_tags + first);
    }
  }

 private:
  static constexpr std::size_t kNoLimit = std::numeric_limits<std::size_t>::max();
  std::size_t largest_allocation_ = setting("SHOAL_EMULATED_MEMORY", kNoLimit);
  std::size_t good_launches_ = setting("SHOAL_EMULATED_FAIL_AFTER", kNoLimit);
  std::vector<char> pinned_ = std::vector<char>(100'000);
};

}  // namespace

Platform emulated_platform() {
  const std::size_t count = std::clamp<std::size_t>(setting("SHOAL_EMULATED_DEVICES", 1), 1, 64);
  return {static_cast<int>(count), "",
          [](int /*card*/) {
            return Card{"emulated GPU", "", kSizes.threads()};
          },
          open_device<EmulatedSystem>};
}

}  // namespace shoal::kernel

// CUDA's runtime and CUB, behind the interface that DeviceBackend uses.
#include <cuda_runtime.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>

#include <cub/device/device_segmented_radix_sort.cuh>
#include <cub/device/device_segmented_reduce.cuh>

#include "kernels/cuda/device_backend.hpp"

namespace shoal::kernel {

// There is a slot for every block that the card can hold, so a free one is always found.
template <Kernel kKernel>
__global__ void __launch_bounds__(kThreadsPerBlock, kMostBlocksPerSm)
    trajectory_kernel(const Launch launch) {
  extern __shared__ float shared[];
  __shared__ int slot;
  const int block = static_cast<int>(blockIdx.x);
  if (threadIdx.x == 0) {
    int free = block % launch.slots;
    while (atomicCAS(&launch.taken[free], 0, 1) != 0) free = (free + 1) % launch.slots;
    __threadfence();
    slot = free;
  }
  __syncthreads();
  run_thread<kKernel>(launch, block, slot, static_cast<int>(threadIdx.x), shared);
  __threadfence();
  __syncthreads();
  if (threadIdx.x == 0) atomicExch(&launch.taken[slot], 0);
}

template <class Step>
__global__ void __launch_bounds__(kThreadsPerBlock) summary_kernel(int items, const Step step) {
  const int item = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (item < items) step(item);
}

namespace {

std::string in_plain_words(cudaError_t status) {
  switch (status) {
    case cudaErrorNoDevice:
      return "this machine has no NVIDIA GPU, or none that this job may use";
    case cudaErrorInsufficientDriver:
    case cudaErrorStubLibrary:
      return "there is no NVIDIA driver, or it is too old for CUDA " +
             std::to_string(CUDART_VERSION / 1000);
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
      return "it is too old for this program, or the program was built only for other cards";
    case cudaErrorUnsupportedPtxVersion:
      return "its driver is older than the CUDA toolkit that built this program";
    case cudaErrorDevicesUnavailable:
      return "it is busy with another program";
    case cudaErrorMemoryAllocation:
      return "other programs hold all its memory";
    default:
      return cudaGetErrorString(status);
  }
}

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // or the next launch would be blamed for it
  if (status == cudaErrorMemoryAllocation) throw OutOfDeviceMemory();
  throw DeviceError(std::string("the GPU failed while ") + doing + ": " + in_plain_words(status) +
                    ".");
}

auto kernel_of(Kernel which) {
  return which == Kernel::kSimple    ? trajectory_kernel<Kernel::kSimple>
         : which == Kernel::kGeneral ? trajectory_kernel<Kernel::kGeneral>
         : which == Kernel::kPooled  ? trajectory_kernel<Kernel::kPooled>
                                     : trajectory_kernel<Kernel::kSimpleCycle>;
}

CardSizes sizes_of(const cudaDeviceProp& card) {
  return {card.multiProcessorCount, static_cast<int>(card.sharedMemPerMultiprocessor),
          static_cast<int>(card.sharedMemPerBlockOptin)};
}

struct SegmentStart {
  int length;
  __host__ __device__ int operator()(int segment) const { return segment * length; }
};

auto segment_starts(int length) {
  return thrust::make_transform_iterator(thrust::make_counting_iterator(0), SegmentStart{length});
}

// Errors in giving a handle back are ignored: they only repeat that the card has failed.
template <class Handle, auto kDestroy>
struct Owned {
  Owned() = default;
  ~Owned() {
    if (handle != nullptr) kDestroy(handle);
  }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;

  Handle handle = nullptr;
};

class CudaSystem {
 public:
  struct Space {
    void* data;
    std::size_t bytes;
  };

  explicit CudaSystem(int card) : card_(card) {
    activate();
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, card), "starting");
    sizes_ = sizes_of(properties);
    for (const Kernel which : kKernels) {
      check(cudaFuncSetAttribute(kernel_of(which), cudaFuncAttributeMaxDynamicSharedMemorySize,
                                 sizes_.near_rows(1) * kThreadsPerBlock * sizeof(float)),
            "starting");
    }
    check(cudaStreamCreateWithFlags(&stream_.handle, cudaStreamNonBlocking), "starting");
    check(cudaEventCreateWithFlags(&done_.handle, cudaEventBlockingSync | cudaEventDisableTiming),
          "starting");
    check(cudaMallocHost(&pinned_.handle, kPinnedBytes), "starting");
  }

  void activate() const { check(cudaSetDevice(card_), "being selected"); }
  const CardSizes& sizes() const { return sizes_; }
  std::span<char> pinned() const { return {static_cast<char*>(pinned_.handle), kPinnedBytes}; }
  static void before_allocating(std::size_t /*bytes*/) {}

  static std::size_t free_bytes() {
    std::size_t free = 0, total = 0;
    check(cudaMemGetInfo(&free, &total), "reporting its memory");
    return free;
  }

  void copy(void* to, const void* from, std::size_t bytes) const {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream_.handle), "copying");
  }
  void zero(void* to, std::size_t bytes) const {
    check(cudaMemsetAsync(to, 0, bytes, stream_.handle), "clearing memory");
  }
  // Waiting on this event puts the thread to sleep, where waiting on the stream would spin.
  void wait() const {
    check(cudaEventRecord(done_.handle, stream_.handle), "running a kernel");
    check(cudaEventSynchronize(done_.handle), "running a kernel");
  }

  int resident_blocks(Kernel which, std::size_t shared_bytes) const {
    int blocks = 0;
    check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, kernel_of(which), kThreadsPerBlock,
                                                        shared_bytes),
          "reporting its occupancy");
    return std::max(blocks, 1) * sizes_.multiprocessors;
  }

  void launch(Kernel which, const Launch& launch, int blocks) const {
    kernel_of(which)<<<blocks, kThreadsPerBlock, launch.shared_bytes(), stream_.handle>>>(launch);
    check(cudaGetLastError(), "launching a kernel");
  }

  template <class Step>
  void for_each(int items, const Step& step) const {
    const int blocks = (items + kThreadsPerBlock - 1) / kThreadsPerBlock;
    summary_kernel<<<blocks, kThreadsPerBlock, 0, stream_.handle>>>(items, step);
    check(cudaGetLastError(), "launching a kernel");
  }

  // Given no space, CUB says how much it needs.
  std::size_t space_to_sum(int segments) const {
    return sum_segments({}, {nullptr, 1}, segments, nullptr);
  }
  std::size_t space_to_sort(const Segments& segments) const { return sort_segments({}, segments); }

  std::size_t sum_segments(Space space, EventCount count, int segments,
                           std::int64_t* totals) const {
    const auto counts = thrust::make_transform_iterator(thrust::make_counting_iterator(0), count);
    const auto starts = segment_starts(count.replicates);
    check(cub::DeviceSegmentedReduce::Sum(space.data, space.bytes, counts, totals, segments, starts,
                                          starts + 1, stream_.handle),
          "adding up events");
    return space.bytes;
  }

  std::size_t sort_segments(Space space, const Segments& all) const {
    const auto starts = segment_starts(all.length);
    check(cub::DeviceSegmentedRadixSort::SortPairs(
              space.data, space.bytes, all.keys, all.sorted_keys, all.tags, all.sorted_tags,
              all.items(), all.count, starts, starts + 1, 0, 32, stream_.handle),
          "sorting");
    return space.bytes;
  }

 private:
  static constexpr std::size_t kPinnedBytes = std::size_t{16} << 20;

  int card_;
  CardSizes sizes_;
  Owned<cudaStream_t, cudaStreamDestroy> stream_;
  Owned<cudaEvent_t, cudaEventDestroy> done_;
  Owned<void*, cudaFreeHost> pinned_;
};

Card probe(int card) {
  cudaDeviceProp properties{};
  cudaFuncAttributes attributes{};  // fails if the program holds no code that this card can run
  cudaError_t status = cudaGetDeviceProperties(&properties, card);
  if (status == cudaSuccess) status = cudaSetDevice(card);
  if (status == cudaSuccess)
    status = cudaFuncGetAttributes(&attributes, kernel_of(Kernel::kSimple));
  cudaGetLastError();
  return {properties.name, status == cudaSuccess ? "" : in_plain_words(status),
          sizes_of(properties).threads()};
}

}  // namespace

Platform cuda_platform() {
  int cards = 0;
  const cudaError_t status = cudaGetDeviceCount(&cards);
  cudaGetLastError();
  if (status == cudaSuccess && cards > 0) return {cards, "", probe, open_device<CudaSystem>};
  return {0, in_plain_words(status == cudaSuccess ? cudaErrorNoDevice : status)};
}

}  // namespace shoal::kernel

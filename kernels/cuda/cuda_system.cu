// CUDA's runtime and CUB, behind the interface that DeviceBackend uses.
#include <cuda_runtime.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>

#include <cub/device/device_segmented_radix_sort.cuh>
#include <cub/device/device_segmented_reduce.cuh>

#include "kernels/cuda/device_backend.hpp"

namespace shoal::kernel {

// Four blocks of 128 threads on each multiprocessor leave each thread 128 registers.
template <Shape kShape>
__global__ void __launch_bounds__(kThreadsPerBlock, 4) trajectory_kernel(const Launch launch) {
  extern __shared__ float shared[];
  run_thread<kShape>(launch, static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x), shared);
}

namespace {

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  if (status == cudaErrorMemoryAllocation) {
    cudaGetLastError();  // this error does not spoil the context, so clear it
    throw std::bad_alloc();
  }
  throw DeviceError(std::string("the GPU failed while ") + doing + ": " +
                    cudaGetErrorString(status));
}

struct SegmentStart {
  int length;
  __host__ __device__ int operator()(int segment) const { return segment * length; }
};

auto segment_starts(int length) {
  return thrust::make_transform_iterator(thrust::make_counting_iterator(0), SegmentStart{length});
}

class CudaSystem {
 public:
  struct Stream {
    Stream() {
      check(cudaStreamCreateWithFlags(&handle, cudaStreamNonBlocking), "creating a stream");
    }
    ~Stream() { cudaStreamDestroy(handle); }
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;

    cudaStream_t handle = nullptr;
    thrust::device_vector<char> temporary;  // CUB's
  };

  explicit CudaSystem(int device) : device_(device) { activate(); }

  void activate() const { check(cudaSetDevice(device_), "being selected"); }
  static void before_allocating(std::size_t /*bytes*/) {}

  static std::size_t free_bytes() {
    std::size_t free = 0, total = 0;
    check(cudaMemGetInfo(&free, &total), "reporting its memory");
    return free;
  }

  static void launch(Stream& stream, const Launch& launch) {
    check(cudaStreamSynchronize(cudaStreamPerThread), "receiving its inputs");  // Thrust's stream
    const auto kernel = launch.shape == Shape::kSimple    ? trajectory_kernel<Shape::kSimple>
                        : launch.shape == Shape::kGeneral ? trajectory_kernel<Shape::kGeneral>
                                                          : trajectory_kernel<Shape::kPooled>;
    const int blocks = (launch.threads() + kThreadsPerBlock - 1) / kThreadsPerBlock;
    const std::size_t shared = launch.scratch == nullptr ? launch.shared_bytes() : 0;
    kernel<<<blocks, kThreadsPerBlock, shared, stream.handle>>>(launch);
    check(cudaGetLastError(), "launching the kernel");
  }

  static void sum_segments(Stream& stream, EventCount count, int segments, std::int64_t* totals) {
    const auto counts = thrust::make_transform_iterator(thrust::make_counting_iterator(0), count);
    const auto starts = segment_starts(count.replicates);
    with_temporary(stream.temporary, "adding up events", [&](void* temporary, std::size_t& bytes) {
      return cub::DeviceSegmentedReduce::Sum(temporary, bytes, counts, totals, segments, starts,
                                             starts + 1, stream.handle);
    });
  }

  static void sort_segments(thrust::device_vector<float>& keys, thrust::device_vector<int>& tags,
                            int length) {
    thrust::device_vector<float> sorted_keys(keys.size());
    thrust::device_vector<int> sorted_tags(tags.size());
    thrust::device_vector<char> space;
    const int items = static_cast<int>(keys.size());
    const auto starts = segment_starts(length);
    with_temporary(space, "sorting", [&](void* temporary, std::size_t& bytes) {
      return cub::DeviceSegmentedRadixSort::SortPairs(
          temporary, bytes, raw(keys), raw(sorted_keys), raw(tags), raw(sorted_tags), items,
          items / length, starts, starts + 1, 0, 32, cudaStreamPerThread);
    });
    check(cudaStreamSynchronize(cudaStreamPerThread), "sorting");
    keys.swap(sorted_keys);
    tags.swap(sorted_tags);
  }

  static void copy_out(Stream& stream, void* to, const void* from, std::size_t bytes) {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream.handle),
          "copying results");
  }

  static void wait(Stream& stream) {
    check(cudaStreamSynchronize(stream.handle), "running the kernel");
  }

 private:
  // CUB is called twice: first to learn how much working memory it needs.
  template <class Call>
  static void with_temporary(thrust::device_vector<char>& space, const char* doing,
                             const Call& call) {
    std::size_t bytes = 0;
    check(call(nullptr, bytes), doing);
    if (space.size() <= bytes) {
      space.resize(bytes + 1);
      check(cudaStreamSynchronize(cudaStreamPerThread), doing);
    }
    check(call(raw(space), bytes), doing);
  }

  int device_;
};

}  // namespace

DeviceList cuda_devices() {
  DeviceList list;
  int count = 0;
  cudaError_t status = cudaGetDeviceCount(&count);
  for (int device = 0; status == cudaSuccess && device < count; ++device) {
    cudaDeviceProp properties{};
    cudaFuncAttributes attributes{};  // fails if the program holds no code that this card can run
    status = cudaGetDeviceProperties(&properties, device);
    if (status == cudaSuccess) status = cudaSetDevice(device);
    if (status == cudaSuccess)
      status = cudaFuncGetAttributes(&attributes, trajectory_kernel<Shape::kSimple>);
    list.names.emplace_back(properties.name);
  }
  if (status != cudaSuccess) return {{}, cudaGetErrorString(status)};
  if (count == 0) list.problem = "no CUDA device was found";
  return list;
}

std::unique_ptr<Backend> make_cuda_backend(int device) {
  return std::make_unique<DeviceBackend<CudaSystem>>(device);
}

}  // namespace shoal::kernel

// Choosing and describing devices, and reporting errors.
#include <algorithm>
#include <utility>

#include "runtime.hpp"

namespace ptxsim {
namespace {

cudaError_t existence(int device) {
  return device >= 0 && device < settings().devices ? cudaSuccess : cudaErrorInvalidDevice;
}

cudaDeviceProp properties(int device) {
  cudaDeviceProp made{};
  std::snprintf(made.name, sizeof made.name, "PTX simulator");
  made.major = Settings::capability(device) / 10;
  made.minor = Settings::capability(device) % 10;
  made.totalGlobalMem = settings().memory;
  made.multiProcessorCount = kMultiprocessors;
  made.maxThreadsPerMultiProcessor = kThreadsPerMultiprocessor;
  made.maxThreadsPerBlock = kLargestBlock[0];
  made.warpSize = kLanes;
  made.sharedMemPerBlock = kSharedPerBlock;
  made.sharedMemPerBlockOptin = kSharedIfAsked;
  made.sharedMemPerMultiprocessor = kSharedPerMultiprocessor;
  made.regsPerBlock = made.regsPerMultiprocessor = 64 << 10;
  made.l2CacheSize = 40 << 20;
  made.unifiedAddressing = 1;
  std::ranges::copy(kLargestBlock, made.maxThreadsDim);
  std::ranges::copy(kLargestGrid, made.maxGridSize);
  return made;
}

int attribute_value(cudaDeviceAttr attribute, int device) {
  const cudaDeviceProp own = properties(device);
  switch (attribute) {
    case cudaDevAttrComputeCapabilityMajor:
      return own.major;
    case cudaDevAttrComputeCapabilityMinor:
      return own.minor;
    case cudaDevAttrMultiProcessorCount:
      return own.multiProcessorCount;
    case cudaDevAttrMaxThreadsPerMultiProcessor:
      return own.maxThreadsPerMultiProcessor;
    case cudaDevAttrMaxThreadsPerBlock:
      return own.maxThreadsPerBlock;
    case cudaDevAttrWarpSize:
      return own.warpSize;
    case cudaDevAttrMaxSharedMemoryPerBlock:
      return own.sharedMemPerBlock;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
      return own.sharedMemPerBlockOptin;
    case cudaDevAttrMaxSharedMemoryPerMultiprocessor:
      return own.sharedMemPerMultiprocessor;
    case cudaDevAttrMaxRegistersPerBlock:
      return own.regsPerBlock;
    case cudaDevAttrL2CacheSize:
      return own.l2CacheSize;
    case cudaDevAttrUnifiedAddressing:
      return own.unifiedAddressing;
    case cudaDevAttrMaxGridDimX:
      return own.maxGridSize[0];
    default:
      fail(format("not implemented: the device attribute %d", attribute));
  }
}

struct ErrorText {
  const char *name, *meaning;
};

ErrorText describe(cudaError_t error) {
  switch (error) {
    case cudaSuccess:
      return {"cudaSuccess", "all is well"};
    case cudaErrorInvalidValue:
      return {"cudaErrorInvalidValue", "a bad argument"};
    case cudaErrorMemoryAllocation:
      return {"cudaErrorMemoryAllocation", "simulated lack of memory"};
    case cudaErrorNoDevice:
      return {"cudaErrorNoDevice", "simulated lack of a device"};
    case cudaErrorInvalidDevice:
      return {"cudaErrorInvalidDevice", "no such device"};
    case cudaErrorDevicesUnavailable:
      return {"cudaErrorDevicesUnavailable", "simulated use by another process"};
    case cudaErrorNoKernelImageForDevice:
      return {"cudaErrorNoKernelImageForDevice", "no code suits the device"};
    case cudaErrorLaunchOutOfResources:
      return {"cudaErrorLaunchOutOfResources", "simulated refusal of a launch"};
    case cudaErrorLaunchFailure:
      return {"cudaErrorLaunchFailure", "simulated failure of a kernel"};
    default:
      return {"cudaErrorUnknown", "an error that the simulator never gives"};
  }
}

}  // namespace
}  // namespace ptxsim

using namespace ptxsim;

cudaError_t cudaGetDeviceCount(int* count) {
  *count = settings().devices;
  return api(__func__, [] { return cudaSuccess; });
}

cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return existence(current_device);
}

cudaError_t cudaSetDevice(int device) {
  return api(__func__, [&] {
    tally(format("selections of device %d", device));
    if (Settings::is_busy(device)) return cudaErrorDevicesUnavailable;
    if (existence(device) == cudaSuccess) current_device = device;
    return existence(device);
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* result, int device) {
  *result = properties(device);
  return api(__func__, [&] { return existence(device); });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  *value = attribute_value(attribute, device);
  return api(__func__, [&] { return existence(device); });
}

cudaError_t cudaPeekAtLastError() {
  const std::lock_guard lock(runtime().mutex);
  return last_error != cudaSuccess ? last_error : runtime().status(current_device);
}

cudaError_t cudaGetLastError() {
  const cudaError_t error = cudaPeekAtLastError();
  last_error = cudaSuccess;
  return error;
}

const char* cudaGetErrorName(cudaError_t error) { return describe(error).name; }
const char* cudaGetErrorString(cudaError_t error) { return describe(error).meaning; }

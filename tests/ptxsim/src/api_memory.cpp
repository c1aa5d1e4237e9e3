// Allocations and copies.
#include <algorithm>
#include <cstring>

#include "runtime.hpp"

namespace ptxsim {
namespace {

u64 address_of(const void* pointer) { return reinterpret_cast<u64>(pointer); }

// One end of a copy. It is looked up again when the copy is done, since it may be gone by then.
struct End {
  u8* data;
  u8* written = nullptr;
  bool on_device = false, pinned = false;

  End(const void* pointer, u64 bytes) : data(static_cast<u8*>(const_cast<void*>(pointer))) {
    Heap& heap = the<Heap>();
    const u64 address = address_of(pointer);
    Allocation* found = heap.find(address);
    on_device = heap.is_device_address(address);
    pinned = !on_device && found != nullptr;
    if (!on_device) return;
    if (found == nullptr || !found->holds(address, bytes))
      fail(format("a bad copy of %lu bytes: %s", bytes, heap.explain(address + bytes - 1).c_str()));
    data = found->data + (address - found->address);
    if (!settings().skip_kernels) written = &found->written[address - found->address];
  }
  const char* name() const { return on_device ? "device" : pinned ? "pinned" : "pageable"; }
};

void transfer(void* destination, const void* source, u64 bytes) {
  const End to(destination, bytes), from(source, bytes);
  if (settings().skip_kernels) return void(std::memmove(to.data, from.data, bytes));
  if (from.on_device && !to.on_device && std::memchr(from.written, 0, bytes) != nullptr)
    fail(format("a copy of %lu bytes to the host includes some that were never written", bytes));
  std::memmove(to.data, from.data, bytes);
  if (to.on_device && from.on_device)
    std::memmove(to.written, from.written, bytes);
  else if (to.on_device)
    std::memset(to.written, 1, bytes);
}

// As in CUDA, a pageable source is read at once, and a pageable destination makes the host wait.
cudaError_t copy(void* destination, const void* source, u64 bytes, cudaMemcpyKind kind,
                 cudaStream_t handle, bool synchronous) {
  Stream& stream = runtime().stream(handle);
  if (bytes == 0) return runtime().status(stream.device);
  const End to(destination, bytes), from(source, bytes);
  const std::string route = format("copy: %s to %s", from.name(), to.name());
  if (kind != cudaMemcpyDefault && kind != 2 * from.on_device + to.on_device)
    fail(format("the wrong cudaMemcpyKind, %d, for a %s", kind, route.c_str()));
  tally(route, bytes);
  if (to.on_device && !from.on_device && !from.pinned) {
    if (synchronous) stream.drain();
    stream.push([destination, staged = std::vector(from.data, from.data + bytes)] {
      transfer(destination, staged.data(), staged.size());
    });
  } else {
    stream.push([=] { transfer(destination, source, bytes); });
    if (!(to.on_device || to.pinned) || (synchronous && !(to.on_device && from.on_device)))
      stream.drain();
  }
  return runtime().status(stream.device);
}

cudaError_t fill(void* destination, int value, u64 bytes, cudaStream_t handle) {
  Stream& stream = runtime().stream(handle);
  if (bytes == 0) return runtime().status(stream.device);
  if (!End(destination, bytes).on_device) fail("cudaMemset was given a host pointer");
  stream.push([=] { transfer(destination, std::vector<u8>(bytes, value).data(), bytes); });
  return runtime().status(stream.device);
}

u64 free_bytes() {
  return settings().memory - std::min(settings().memory, the<Heap>().used(current_device));
}

cudaError_t allocate(void** pointer, u64 bytes) {
  static u64 attempts = 0;
  *pointer = nullptr;
  if (const cudaError_t status = runtime().status(current_device); status != cudaSuccess)
    return status;
  const bool refused = ++attempts == settings().fail_allocation || bytes > free_bytes();
  tally(refused ? "allocations refused" : format("allocations on device %d", current_device),
        bytes);
  if (refused) return cudaErrorMemoryAllocation;
  if (bytes > 0)
    *pointer = reinterpret_cast<void*>(the<Heap>().allocate(current_device, bytes).address);
  return cudaSuccess;
}

// Freeing waits for the whole device.
cudaError_t release(void* pointer) {
  if (pointer == nullptr) return cudaSuccess;
  const Allocation* found = the<Heap>().find(address_of(pointer));
  const cudaError_t status = runtime().synchronise(
      found == nullptr || found->device == kHost ? current_device : found->device);
  the<Heap>().release(address_of(pointer));
  return status;
}

cudaError_t release_later(void* pointer, Stream& stream) {
  if (pointer != nullptr) stream.push([=] { the<Heap>().release(address_of(pointer)); });
  return runtime().status(stream.device);
}

}  // namespace

void* symbol_address(const void* symbol);  // api_kernels.cpp

}  // namespace ptxsim

using namespace ptxsim;

PTXSIM_BOTH(cudaMemcpy, _ptds, (void* to, const void* from, size_t bytes, cudaMemcpyKind kind),
            copy(to, from, bytes, kind, pick(nullptr), true))
PTXSIM_BOTH(cudaMemcpyAsync, _ptsz,
            (void* to, const void* from, size_t bytes, cudaMemcpyKind kind, cudaStream_t s),
            copy(to, from, bytes, kind, pick(s), false))
PTXSIM_BOTH(cudaMemcpyToSymbol, _ptds,
            (const void* symbol, const void* from, size_t bytes, size_t offset,
             cudaMemcpyKind kind),
            copy(static_cast<u8*>(symbol_address(symbol)) + offset, from, bytes, kind,
                 pick(nullptr), true))
PTXSIM_BOTH(cudaMemcpyToSymbolAsync, _ptsz,
            (const void* symbol, const void* from, size_t bytes, size_t offset, cudaMemcpyKind kind,
             cudaStream_t s),
            copy(static_cast<u8*>(symbol_address(symbol)) + offset, from, bytes, kind, pick(s),
                 false))
PTXSIM_BOTH(cudaMemset, _ptds, (void* to, int value, size_t bytes),
            fill(to, value, bytes, pick(nullptr)))
PTXSIM_BOTH(cudaMemsetAsync, _ptsz, (void* to, int value, size_t bytes, cudaStream_t s),
            fill(to, value, bytes, pick(s)))
PTXSIM_BOTH(cudaMallocAsync, _ptsz, (void** pointer, size_t bytes, cudaStream_t s),
            (runtime().stream(pick(s)), allocate(pointer, bytes)))
PTXSIM_BOTH(cudaFreeAsync, _ptsz, (void* pointer, cudaStream_t s),
            release_later(pointer, runtime().stream(pick(s))))

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
  return api(__func__, [&] { return allocate(pointer, bytes); });
}

cudaError_t cudaFree(void* pointer) {
  return api(__func__, [&] { return release(pointer); });
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  return api(__func__, [&] {
    *free = free_bytes();
    *total = settings().memory;
    return runtime().status(current_device);
  });
}

cudaError_t cudaHostRegister(void* pointer, size_t bytes, unsigned /*flags*/) {
  return api(__func__, [&] {
    the<Heap>().pin(pointer, bytes);
    return runtime().status(current_device);
  });
}

cudaError_t cudaHostUnregister(void* pointer) {
  return api(__func__, [&] { return release(pointer); });
}

cudaError_t cudaHostAlloc(void** pointer, size_t bytes, unsigned flags) {
  *pointer = std::memset(std::aligned_alloc(256, bytes / 256 * 256 + 256), kPoison, bytes);
  return cudaHostRegister(*pointer, bytes, flags);
}

cudaError_t cudaMallocHost(void** pointer, size_t bytes) {
  return cudaHostAlloc(pointer, bytes, 0);
}

cudaError_t cudaFreeHost(void* pointer) {
  const cudaError_t status = cudaHostUnregister(pointer);
  std::free(pointer);
  return status;
}

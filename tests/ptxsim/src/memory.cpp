#include "memory.hpp"

#include <signal.h>
#include <sys/mman.h>

#include <algorithm>

namespace ptxsim {
namespace {

struct sigaction earlier_action;

void on_segmentation_fault(int signal, siginfo_t* info, void* /*context*/) {
  if (the<Heap>().is_device_address(reinterpret_cast<u64>(info->si_addr)))
    fail(format("the host dereferenced the device pointer %p", info->si_addr));
  sigaction(signal, &earlier_action, nullptr);  // the access is retried, and fails in the usual way
}

}  // namespace

Heap::Heap() {
  void* range = mmap(nullptr, kSpan, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (range == MAP_FAILED) fail("cannot reserve addresses for the device; lift `ulimit -v`");
  base_ = reinterpret_cast<u64>(range);
  next_ = base_ + kGap;
  struct sigaction action {};
  action.sa_sigaction = on_segmentation_fault;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &action, &earlier_action);
}

Allocation& Heap::allocate(int device, u64 bytes) {
  Allocation& made = live_[next_];
  made.reset(next_, settings().skip_kernels ? 0 : bytes);
  made.device = device;
  if (settings().skip_kernels) {
    made.untouched.reset(static_cast<u8*>(std::calloc(bytes, 1)), std::free);
    if (!made.untouched) fail("the host has too little memory to stand for the device's");
    made.data = made.untouched.get();
    made.size = bytes;
  }
  used_[device] += bytes;
  next_ += (bytes / kGap + 2) * kGap;
  if (!is_device_address(next_)) fail("the simulator has run out of device addresses");
  return made;
}

void Heap::pin(void* host, u64 bytes) {
  Allocation& made = live_[reinterpret_cast<u64>(host)];
  made.address = reinterpret_cast<u64>(host);
  made.size = bytes;
  made.data = static_cast<u8*>(host);
  made.written.assign(bytes, 1);
  used_[kHost] += bytes;
}

void Heap::release(u64 address) {
  const auto found = live_.find(address);
  if (found == live_.end())
    fail(format("a free of %#lx, which starts no live allocation", address));
  used_[found->second.device] -= found->second.size;
  if (found->second.device != kHost) freed_[address] = found->second.size;
  live_.erase(found);
}

Allocation* Heap::find(u64 address) {
  auto found = live_.upper_bound(address);
  if (found == live_.begin() || !(--found)->second.holds(address, 1)) return nullptr;
  return &found->second;
}

std::string Heap::explain(u64 address) {
  if (!is_device_address(address)) return format("%#lx is a host pointer, or a wild one", address);
  auto freed = freed_.upper_bound(address);
  if (freed != freed_.begin() && (--freed, address - freed->first < freed->second))
    return "the memory has been freed";
  auto near = live_.upper_bound(address + kGap / 2);
  if (near == live_.begin()) return "out of bounds of every allocation";
  --near;
  return format("out of bounds: at offset %ld of an allocation of %lu bytes",
                static_cast<i64>(address - near->first), near->second.size);
}

}  // namespace ptxsim

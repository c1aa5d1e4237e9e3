// Device memory. Its addresses lie in a range that the host cannot touch, and are never used twice;
// the bytes are kept elsewhere, beside a record of which have been written.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "support.hpp"

namespace ptxsim {

struct Region {
  u64 address = 0, size = 0;
  u8* data = nullptr;
  std::vector<u8> owned, written;

  bool holds(u64 start, u64 bytes) const {
    return start - address < size && bytes <= size - (start - address);
  }
  // Keeps what it held, and poisons any new bytes.
  void resize(u64 bytes) {
    owned.resize(bytes, kPoison);
    written.resize(bytes, 0);
    data = owned.data();
    size = bytes;
  }
  void reset(u64 start, u64 bytes) {
    address = start;
    resize(0);
    resize(bytes);
  }
};

inline constexpr int kHost = -1;

struct Allocation : Region {
  int device = kHost;  // kHost for pinned memory
  bool read_only = false;
  u64 last_writer = 0;            // the number of a launch
  std::shared_ptr<u8> untouched;  // with kernels skipped: zeros, which cost nothing until used
};

class Heap {
 public:
  Heap();

  Allocation& allocate(int device, u64 bytes);
  void pin(void* host, u64 bytes);
  void release(u64 address);

  Allocation* find(u64 address);
  bool is_device_address(u64 address) const { return address - base_ < kSpan; }
  u64 used(int device) { return used_[device]; }
  // Says why an access that no allocation holds is wrong.
  std::string explain(u64 address);

 private:
  static constexpr u64 kSpan = u64{1} << 45, kGap = 16 << 20;

  u64 base_, next_;
  std::map<u64, Allocation> live_;
  std::map<u64, u64> freed_;  // sizes by address
  std::map<int, u64> used_;
};

}  // namespace ptxsim

// Device memory that is allocated once and used again, and copies to and from it.
#pragma once

#include <thrust/device_free.h>
#include <thrust/device_malloc.h>
#include <thrust/system_error.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "kernels/backend.hpp"

namespace shoal::kernel {

template <class System>
class DeviceBuffer {
 public:
  explicit DeviceBuffer(System& system) : system_(system) {}
  ~DeviceBuffer() { release(); }
  DeviceBuffer(const DeviceBuffer&) = delete;
  DeviceBuffer& operator=(const DeviceBuffer&) = delete;

  char* data() const { return data_; }
  std::size_t size() const { return size_; }

  // What it held is lost if it has to grow.
  void reserve(std::size_t bytes) {
    if (bytes <= size_) return;
    system_.wait();
    release();
    try {
      system_.before_allocating(bytes);
      data_ = thrust::raw_pointer_cast(thrust::device_malloc<char>(bytes));
    } catch (const std::bad_alloc&) {
      system_.wait();  // Thrust reports a card that has failed in the same way
      throw OutOfDeviceMemory();
    }
    ++device_counts().allocations;
    size_ = bytes;
  }

  void release() noexcept {
    try {
      if (data_ != nullptr) thrust::device_free(thrust::device_pointer_cast(data_));
    } catch (const thrust::system_error&) {  // NOLINT(bugprone-empty-catch)
      // The card has failed. Its memory went with its context, and the next call reports it.
    }
    data_ = nullptr;
    size_ = 0;
  }

 private:
  System& system_;
  char* data_ = nullptr;
  std::size_t size_ = 0;
};

// Copies go through one pinned buffer, so the host does not wait for them until that is full.
template <class System>
class TransferQueue {
 public:
  explicit TransferQueue(System& system) : system_(system), pinned_(system.pinned()) {}

  // The source may be changed as soon as this returns.
  void upload(void* to, const void* from, std::size_t bytes) {
    in_parts(bytes, [&](char* staged, std::size_t done, std::size_t size) {
      std::memcpy(staged, static_cast<const char*>(from) + done, size);
      system_.copy(static_cast<char*>(to) + done, staged, size);
    });
  }
  // The destination is filled by `finish`, at the latest.
  void download(void* to, const void* from, std::size_t bytes) {
    in_parts(bytes, [&](char* staged, std::size_t done, std::size_t size) {
      system_.copy(staged, static_cast<const char*>(from) + done, size);
      arriving_.push_back({static_cast<char*>(to) + done, staged, size});
    });
  }
  template <class T>
  void download(std::vector<T>& to, const T* from, std::size_t count) {
    to.resize(count);
    download(to.data(), from, count * sizeof(T));
  }

  void finish() {
    const std::vector<Arrival> arrived = std::exchange(arriving_, {});
    system_.wait();
    for (const Arrival& one : arrived) std::memcpy(one.to, one.staged, one.bytes);
    used_ = 0;
  }

 private:
  struct Arrival {
    char *to, *staged;
    std::size_t bytes;
  };

  template <class Copy>
  void in_parts(std::size_t bytes, const Copy& copy) {
    for (std::size_t done = 0; done < bytes;) {
      if (used_ == pinned_.size()) finish();
      const std::size_t size = std::min(bytes - done, pinned_.size() - used_);
      copy(pinned_.data() + used_, done, size);
      used_ += size;
      done += size;
    }
  }

  System& system_;
  std::span<char> pinned_;
  std::size_t used_ = 0;
  std::vector<Arrival> arriving_;
};

// Hands out the parts of a buffer. With no queue it only measures them.
template <class System>
class Packer {
 public:
  Packer() = default;
  Packer(char* start, TransferQueue<System>& transfers) : start_(start), transfers_(&transfers) {}

  std::size_t used() const { return used_; }
  template <class T>
  T* take(std::size_t count) {
    constexpr std::size_t kAlignment = 256;
    char* place = start_ == nullptr ? nullptr : start_ + used_;
    used_ += (count * sizeof(T) + kAlignment - 1) / kAlignment * kAlignment;
    return reinterpret_cast<T*>(place);
  }
  template <class T>
  T* put(const T* values, std::size_t count) {
    T* place = take<T>(count);
    if (transfers_ != nullptr) transfers_->upload(place, values, count * sizeof(T));
    return place;
  }
  template <class T>
  T* put(const std::vector<T>& values) {
    return put(values.data(), values.size());
  }

 private:
  char* start_ = nullptr;
  TransferQueue<System>* transfers_ = nullptr;
  std::size_t used_ = 0;
};

// Calls `place(packer)` twice: to learn how much room it needs, and to fill that room.
template <class System, class Place>
void pack(DeviceBuffer<System>& buffer, TransferQueue<System>& transfers, const Place& place) {
  Packer<System> measure;
  place(measure);
  buffer.reserve(measure.used());
  Packer<System> fill(buffer.data(), transfers);
  place(fill);
}

}  // namespace shoal::kernel

// Owners for the HDF5 library's handles, and the types and property lists that every file uses.
#pragma once

#include <hdf5.h>

#include <array>
#include <mutex>
#include <utility>

#include "host/common/numbers.hpp"
#include "host/results/hdf5.hpp"

namespace shoal::h5 {

// The library is not built to be called from two threads at once.
inline std::unique_lock<std::recursive_mutex> lock_library() {
  static std::recursive_mutex mutex;
  std::unique_lock lock(mutex);
  // At exit it would try again to flush a file whose disk is full, and crash.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() { release(); }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)
  bool release() { return id_ < 0 || H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)) >= 0; }

 private:
  hid_t id_;
};

inline hid_t native(Type type) {
  const std::array<hid_t, 5> types{H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE, H5T_NATIVE_INT32,
                                   H5T_NATIVE_INT64, H5T_NATIVE_UINT8};
  return types[static_cast<int>(type)];
}

inline std::vector<hsize_t> sizes(const Extent& extent) { return {extent.begin(), extent.end()}; }
inline Handle space_of(const Extent& extent) {
  return Handle(extent.empty() ? H5Screate(H5S_SCALAR)
                               : H5Screate_simple(count_of(extent), sizes(extent).data(), nullptr));
}

inline Handle text_type(std::size_t size) {
  Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, size);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

// netCDF lists things in the order of their creation.
inline Handle ordered(hid_t list_class) {
  Handle list(H5Pcreate(list_class));
  if (list_class != H5P_DATASET_CREATE)
    H5Pset_link_creation_order(list, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
  H5Pset_attr_creation_order(list, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
  H5Pset_obj_track_times(list, false);
  return list;
}

}  // namespace shoal::h5

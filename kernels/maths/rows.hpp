// Per-replicate memory. A row holds one quantity for kRowWidth replicates, side by side, so that
// a vector lane loads it in one instruction and neighbouring GPU threads coalesce.
#pragma once

#include "kernels/maths/lane.hpp"
#include "kernels/maths/row_bounds.hpp"

namespace shoal::kernel {

template <class V>
struct ConstRows : RowStart<const Scalar<V>> {
  using RowStart<const Scalar<V>>::RowStart;
  using RowStart<const Scalar<V>>::bounds;
  using RowStart<const Scalar<V>>::data;

  SHOAL_INLINE V operator[](int row) const {
    bounds().check(row);
    V value;
    load_lane(value, data + static_cast<std::ptrdiff_t>(row) * kRowStride<V>);
    return value;
  }
  SHOAL_INLINE ConstRows from(int row) const {
    return {data + static_cast<std::ptrdiff_t>(row) * kRowStride<V>, bounds().from(row)};
  }
};

template <class V>
struct Rows : RowStart<Scalar<V>> {
  using RowStart<Scalar<V>>::RowStart;
  using RowStart<Scalar<V>>::bounds;
  using RowStart<Scalar<V>>::data;

  SHOAL_INLINE ConstRows<V> view() const { return {data, bounds()}; }
  SHOAL_INLINE V operator[](int row) const { return view()[row]; }
  SHOAL_INLINE void set(int row, V value) const {
    bounds().check(row);
    store_lane(value, from(row).data);
  }
  SHOAL_INLINE void add(int row, V value) const { set(row, (*this)[row] + value); }
  SHOAL_INLINE Rows from(int row) const {
    return {data + static_cast<std::ptrdiff_t>(row) * kRowStride<V>, bounds().from(row)};
  }
  SHOAL_INLINE void fill(int count, V value) const {
    for (int row = 0; row < count; ++row) set(row, value);
  }
  SHOAL_INLINE void copy(ConstRows<V> source, int count) const {
    for (int row = 0; row < count; ++row) set(row, source[row]);
  }
};

// Rows with two homes. On a GPU the first few are in shared memory, and the rest in global memory.
// A run of rows that is reached through one `from` must lie in one home.
struct SplitRows : RowStart<float> {
  float* far;  // holds the rows from `near_rows` on
  int near_rows;

  SHOAL_INLINE SplitRows(float* near, RowBounds bounds, float* far = nullptr,
                         int near_rows = INT32_MAX)
      : RowStart(near, bounds), far(far), near_rows(near_rows) {}

  SHOAL_INLINE Rows<float> from(int row) const {
    return row < near_rows
               ? Rows<float>{data, bounds().within(0, near_rows)}.from(row)
               : Rows<float>{far, bounds().within(near_rows, INT32_MAX).from(near_rows)}.from(
                     row - near_rows);
  }
  SHOAL_INLINE float operator[](int row) const { return from(row)[0]; }
  SHOAL_INLINE void set(int row, float value) const { from(row).set(0, value); }
  SHOAL_INLINE void add(int row, float value) const { from(row).add(0, value); }
};

template <class V>
using Scratch = std::conditional_t<std::is_same_v<V, float>, SplitRows, Rows<V>>;

// One lane's view of the three memories, which operating_model/model.hpp describes.
template <class V>
struct Memory {
  ConstRows<V> om;
  Rows<V> record;
  Scratch<V> scratch;
};

// N working values in registers or, with N = 0, any number in the rows that it is given.
template <class V, int N>
struct Few {
  V values[N];

  SHOAL_INLINE explicit Few(Rows<V> /*unused*/) {}
  SHOAL_INLINE V operator[](int i) const { return values[i]; }
  SHOAL_INLINE void set(int i, V value) { values[i] = value; }
};

template <class V>
struct Few<V, 0> : Rows<V> {
  SHOAL_INLINE explicit Few(Rows<V> rows) : Rows<V>(rows) {}
};

// Four sums are kept apart, which shortens the chain of dependent additions.
template <class V>
SHOAL_INLINE V dot(ConstRows<V> a, ConstRows<V> b, int count) {
  V first = V(0), second = V(0), third = V(0), fourth = V(0);
  int row = 0;
  SHOAL_NO_UNROLL
  for (; row + 3 < count; row += 4) {
    first = fma(a[row], b[row], first);
    second = fma(a[row + 1], b[row + 1], second);
    third = fma(a[row + 2], b[row + 2], third);
    fourth = fma(a[row + 3], b[row + 3], fourth);
  }
  SHOAL_NO_UNROLL
  for (; row < count; ++row) first = fma(a[row], b[row], first);
  return (first + second) + (third + fourth);
}

}  // namespace shoal::kernel

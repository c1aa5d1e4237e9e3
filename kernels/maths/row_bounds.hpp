// The rows that a view of kernel memory may reach. A build with SHOAL_CHECK_ROWS checks every read
// and write against them. In any other they take no space and no time.
#pragma once

#include "kernels/maths/lane.hpp"

#ifdef SHOAL_CHECK_ROWS
#include <cstdio>
#include <cstdlib>
#endif

namespace shoal::kernel {

// In place of a row that a model does not have. No year or age that is added to it can bring it
// into a memory, so its use is caught.
inline constexpr int kNoRow = -(1 << 30);

#ifdef SHOAL_CHECK_ROWS
class RowBounds {
 public:
  // With no count there are no rows, so that a view cannot go unchecked.
  constexpr RowBounds(int count = 0) : end_(count) {}  // NOLINT(google-explicit-constructor)

  // The same rows, counted from another.
  SHOAL_INLINE RowBounds from(int row) const { return {first_ - row, end_ - row}; }
  // Only the rows from `first` up to `end`.
  SHOAL_INLINE RowBounds within(int first, int end) const {
    return {first > first_ ? first : first_, end < end_ ? end : end_};
  }
  SHOAL_INLINE void check(int row) const {
    if (row < first_ || row >= end_) fail(row - first_, end_ - first_);
  }

 private:
  constexpr RowBounds(int first, int end) : first_(first), end_(end) {}

  [[noreturn, gnu::cold, gnu::noinline]] static void fail(int row, int count) {
    if (row < kNoRow / 2) std::fprintf(stderr, "a row that the model does not have was used.\n");
    std::fprintf(stderr, "row %d is outside a memory of %d rows.\n", row, count);
    std::abort();
  }

  int first_ = 0, end_;
};

// A lane's place in row 0, and the rows that may be reached from it.
template <class T>
class RowStart {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  SHOAL_INLINE RowStart(T* place = nullptr, RowBounds bounds = {}) : data(place), bounds_(bounds) {}
  SHOAL_INLINE RowBounds bounds() const { return bounds_; }

  T* data;

 private:
  RowBounds bounds_;
};
#else
class RowBounds {
 public:
  SHOAL_INLINE RowBounds(int /*count*/ = 0) {}  // NOLINT(google-explicit-constructor)
  SHOAL_INLINE RowBounds from(int /*row*/) const { return {}; }
  SHOAL_INLINE RowBounds within(int /*first*/, int /*end*/) const { return {}; }
  SHOAL_INLINE void check(int /*row*/) const {}
};

// It holds no empty member: with a [[no_unique_address]] one, nvcc 13.0's PTX fails gpu/bits.
template <class T>
class RowStart {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  SHOAL_INLINE RowStart(T* place = nullptr, RowBounds /*bounds*/ = {}) : data(place) {}
  SHOAL_INLINE static RowBounds bounds() { return {}; }

  T* data;
};
#endif

}  // namespace shoal::kernel

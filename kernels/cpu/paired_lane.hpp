// Two vectors as one lane. Where a vector covers half a row, a pair uses whole cache lines, and its
// halves fill each other's waits in the short chains of the catch equation.
#pragma once

#include <type_traits>

#include "kernels/maths/lane.hpp"

namespace shoal::kernel {

template <class V>
struct PairedMask {
  Mask<V> low, high;

  SHOAL_INLINE friend PairedMask operator&&(PairedMask a, PairedMask b) {
    return {a.low && b.low, a.high && b.high};
  }
  SHOAL_INLINE friend PairedMask operator||(PairedMask a, PairedMask b) {
    return {a.low || b.low, a.high || b.high};
  }
  SHOAL_INLINE friend PairedMask operator!(PairedMask a) { return {!a.low, !a.high}; }
  SHOAL_INLINE friend bool any(PairedMask a) { return any(a.low || a.high); }
};

template <class V>
struct Paired {
  using P = Paired;
  using Condition = PairedMask<V>;

  V low, high;

  Paired() = default;
  SHOAL_INLINE Paired(V first, V second) : low(first), high(second) {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  SHOAL_INLINE explicit Paired(Number value) : low(value), high(low) {}

  SHOAL_INLINE friend P operator+(P a, P b) { return {a.low + b.low, a.high + b.high}; }
  SHOAL_INLINE friend P operator-(P a, P b) { return {a.low - b.low, a.high - b.high}; }
  SHOAL_INLINE friend P operator*(P a, P b) { return {a.low * b.low, a.high * b.high}; }
  SHOAL_INLINE friend P operator/(P a, P b) { return {a.low / b.low, a.high / b.high}; }
  SHOAL_INLINE friend P operator-(P a) { return {-a.low, -a.high}; }
  SHOAL_INLINE friend Condition operator<(P a, P b) { return {a.low < b.low, a.high < b.high}; }
  SHOAL_INLINE friend Condition operator<=(P a, P b) { return {a.low <= b.low, a.high <= b.high}; }
  SHOAL_INLINE friend Condition operator>(P a, P b) { return b < a; }
  SHOAL_INLINE friend Condition operator>=(P a, P b) { return b <= a; }
  SHOAL_INLINE friend Condition operator==(P a, P b) { return {a.low == b.low, a.high == b.high}; }

  SHOAL_INLINE friend P select(Condition c, P yes, P no) {
    return {select(c.low, yes.low, no.low), select(c.high, yes.high, no.high)};
  }
  SHOAL_INLINE friend P fma(P a, P b, P c) {
    return {fma(a.low, b.low, c.low), fma(a.high, b.high, c.high)};
  }
  SHOAL_INLINE friend P min(P a, P b) { return {min(a.low, b.low), min(a.high, b.high)}; }
  SHOAL_INLINE friend P max(P a, P b) { return {max(a.low, b.low), max(a.high, b.high)}; }
  SHOAL_INLINE friend P sqrt(P a) { return {sqrt(a.low), sqrt(a.high)}; }
  SHOAL_INLINE friend P abs(P a) { return {abs(a.low), abs(a.high)}; }
  SHOAL_INLINE friend P shift_bits_left(P a, int by) {
    return {shift_bits_left(a.low, by), shift_bits_left(a.high, by)};
  }
  SHOAL_INLINE friend P shift_bits_right(P a, int by) {
    return {shift_bits_right(a.low, by), shift_bits_right(a.high, by)};
  }
  SHOAL_INLINE friend P merge_bits(P a, P b) {
    return {merge_bits(a.low, b.low), merge_bits(a.high, b.high)};
  }

  SHOAL_INLINE friend void load_lane(P& lane, const Scalar<V>* from) {
    load_lane(lane.low, from);
    load_lane(lane.high, from + LaneTraits<V>::kWidth);
  }
  SHOAL_INLINE friend void store_lane(P lane, Scalar<V>* to) {
    store_lane(lane.low, to);
    store_lane(lane.high, to + LaneTraits<V>::kWidth);
  }
};

template <class V>
struct LaneTraits<Paired<V>> {
  using Scalar = typename LaneTraits<V>::Scalar;
  using Mask = PairedMask<V>;
  static constexpr int kWidth = 2 * LaneTraits<V>::kWidth;
};

}  // namespace shoal::kernel

// A lane that is a SIMD vector of replicates. Only instruction sets with a fused multiply-add are
// used, since the scalar lanes fuse too.
#pragma once

#include <xsimd/xsimd.hpp>

#include "kernels/maths/lane.hpp"

namespace shoal::kernel {

template <class T, class Arch>
struct VectorMask {
  xsimd::batch_bool<T, Arch> bits;

  SHOAL_INLINE friend VectorMask operator&&(VectorMask a, VectorMask b) {
    return {a.bits & b.bits};
  }
  SHOAL_INLINE friend VectorMask operator||(VectorMask a, VectorMask b) {
    return {a.bits | b.bits};
  }
  SHOAL_INLINE friend VectorMask operator!(VectorMask a) { return {~a.bits}; }
  SHOAL_INLINE friend bool any(VectorMask a) { return xsimd::any(a.bits); }
};

// Constants convert only explicitly. That catches, at compile time, mixed expressions which a
// scalar float lane would quietly widen to double.
template <class T, class Arch>
class Vector {
 public:
  using Batch = xsimd::batch<T, Arch>;
  using Condition = VectorMask<T, Arch>;

  Vector() = default;
  SHOAL_INLINE explicit Vector(Batch value) : v_(value) {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  SHOAL_INLINE explicit Vector(Number value) : v_(static_cast<T>(value)) {}

  SHOAL_INLINE friend Vector operator+(Vector a, Vector b) { return Vector(a.v_ + b.v_); }
  SHOAL_INLINE friend Vector operator-(Vector a, Vector b) { return Vector(a.v_ - b.v_); }
  SHOAL_INLINE friend Vector operator*(Vector a, Vector b) { return Vector(a.v_ * b.v_); }
  SHOAL_INLINE friend Vector operator/(Vector a, Vector b) { return Vector(a.v_ / b.v_); }
  SHOAL_INLINE friend Vector operator-(Vector a) { return Vector(a.v_ ^ Batch(T(-0.0))); }
  SHOAL_INLINE friend Condition operator<(Vector a, Vector b) { return {a.v_ < b.v_}; }
  SHOAL_INLINE friend Condition operator<=(Vector a, Vector b) { return {a.v_ <= b.v_}; }
  SHOAL_INLINE friend Condition operator>(Vector a, Vector b) { return b < a; }
  SHOAL_INLINE friend Condition operator>=(Vector a, Vector b) { return b <= a; }
  SHOAL_INLINE friend Condition operator==(Vector a, Vector b) { return {a.v_ == b.v_}; }

  SHOAL_INLINE friend Vector select(Condition c, Vector yes, Vector no) {
    return Vector(xsimd::select(c.bits, yes.v_, no.v_));
  }
  SHOAL_INLINE friend Vector fma(Vector a, Vector b, Vector c) {
    return Vector(xsimd::fma(a.v_, b.v_, c.v_));
  }
  SHOAL_INLINE friend Vector sqrt(Vector a) { return Vector(xsimd::sqrt(a.v_)); }
  SHOAL_INLINE friend Vector abs(Vector a) { return Vector(xsimd::abs(a.v_)); }

  SHOAL_INLINE friend Vector shift_bits_left(Vector a, int by) {
    return Vector(same_bits<Batch>(a.integers() << by));
  }
  SHOAL_INLINE friend Vector shift_bits_right(Vector a, int by) {
    return Vector(same_bits<Batch>(a.integers() >> by));
  }
  SHOAL_INLINE friend Vector merge_bits(Vector a, Vector b) { return Vector(a.v_ | b.v_); }

  SHOAL_INLINE friend void load_lane(Vector& lane, const T* from) {
    lane.v_ = Batch::load_unaligned(from);
  }
  SHOAL_INLINE friend void store_lane(Vector lane, T* to) { lane.v_.store_unaligned(to); }

 private:
  using Integers = xsimd::batch<Bits<T>, Arch>;
  SHOAL_INLINE Integers integers() const { return same_bits<Integers>(v_); }

  Batch v_;
};

template <class T, class Arch>
struct LaneTraits<Vector<T, Arch>> {
  using Scalar = T;
  using Mask = VectorMask<T, Arch>;
  static constexpr int kWidth = static_cast<int>(xsimd::batch<T, Arch>::size);
};

}  // namespace shoal::kernel

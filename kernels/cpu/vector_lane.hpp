// A lane that is a SIMD vector of replicates. Only instruction sets with a fused multiply-add are
// used, since the scalar lanes fuse too.
#pragma once

#include <xsimd/xsimd.hpp>

#include "kernels/maths/lane.hpp"

namespace shoal::kernel {

// Where xsimd does not promise the exact instruction: some releases leave AVX-512's multiply-add
// unfused, releases differ in which operand min and max give for a missing value, and NEON's float
// division and square root are estimates.
namespace exact {
template <class T, class Arch>
SHOAL_INLINE xsimd::batch<T, Arch> fma(xsimd::batch<T, Arch> a, xsimd::batch<T, Arch> b,
                                       xsimd::batch<T, Arch> c) {
#ifdef __AVX512F__
  if constexpr (kIsSingle<T>) {
    return _mm512_fmadd_ps(a, b, c);
  } else {
    return _mm512_fmadd_pd(a, b, c);
  }
#elif defined(__aarch64__)
  if constexpr (kIsSingle<T>) {
    return vfmaq_f32(c, a, b);
  } else {
    return vfmaq_f64(c, a, b);
  }
#else
  return xsimd::fma(a, b, c);
#endif
}

template <class T, class Arch>
SHOAL_INLINE xsimd::batch<T, Arch> divide(xsimd::batch<T, Arch> a, xsimd::batch<T, Arch> b) {
  return a.data / b.data;
}

template <class T, class Arch>
SHOAL_INLINE xsimd::batch<T, Arch> sqrt(xsimd::batch<T, Arch> a) {
#ifdef __aarch64__
  if constexpr (kIsSingle<T>) {
    return vsqrtq_f32(a);
  } else {
    return vsqrtq_f64(a);
  }
#else
  return xsimd::sqrt(a);
#endif
}
#if defined(__AVX512F__)
SHOAL_INLINE __m512 min(__m512 a, __m512 b) { return _mm512_min_ps(a, b); }
SHOAL_INLINE __m512 max(__m512 a, __m512 b) { return _mm512_max_ps(a, b); }
SHOAL_INLINE __m512d min(__m512d a, __m512d b) { return _mm512_min_pd(a, b); }
SHOAL_INLINE __m512d max(__m512d a, __m512d b) { return _mm512_max_pd(a, b); }
#elif defined(__AVX2__)
SHOAL_INLINE __m256 min(__m256 a, __m256 b) { return _mm256_min_ps(a, b); }
SHOAL_INLINE __m256 max(__m256 a, __m256 b) { return _mm256_max_ps(a, b); }
SHOAL_INLINE __m256d min(__m256d a, __m256d b) { return _mm256_min_pd(a, b); }
SHOAL_INLINE __m256d max(__m256d a, __m256d b) { return _mm256_max_pd(a, b); }
#endif
}  // namespace exact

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
  SHOAL_INLINE friend Vector operator/(Vector a, Vector b) {
    return Vector(exact::divide(a.v_, b.v_));
  }
  // The compiler's own minus, which it can fold into a multiply-add.
  SHOAL_INLINE friend Vector operator-(Vector a) { return Vector(Batch(-a.v_.data)); }
  SHOAL_INLINE friend Condition operator<(Vector a, Vector b) { return {a.v_ < b.v_}; }
  SHOAL_INLINE friend Condition operator<=(Vector a, Vector b) { return {a.v_ <= b.v_}; }
  SHOAL_INLINE friend Condition operator>(Vector a, Vector b) { return b < a; }
  SHOAL_INLINE friend Condition operator>=(Vector a, Vector b) { return b <= a; }
  SHOAL_INLINE friend Condition operator==(Vector a, Vector b) { return {a.v_ == b.v_}; }

  SHOAL_INLINE friend Vector select(Condition c, Vector yes, Vector no) {
    return Vector(xsimd::select(c.bits, yes.v_, no.v_));
  }
  SHOAL_INLINE friend Vector fma(Vector a, Vector b, Vector c) {
    return Vector(exact::fma(a.v_, b.v_, c.v_));
  }
#ifdef __AVX2__
  SHOAL_INLINE friend Vector min(Vector a, Vector b) {
    return Vector(Batch(exact::min(a.v_.data, b.v_.data)));
  }
  SHOAL_INLINE friend Vector max(Vector a, Vector b) {
    return Vector(Batch(exact::max(a.v_.data, b.v_.data)));
  }
#endif
  SHOAL_INLINE friend Vector sqrt(Vector a) { return Vector(exact::sqrt(a.v_)); }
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
  // An intrinsic's store may alias anything, which would have the model read again after each.
  SHOAL_INLINE friend void store_lane(Vector lane, T* to) {
    typedef T Stored __attribute__((vector_size(sizeof(Batch)),
                                    aligned(sizeof(T))));  // NOLINT(modernize-use-using)
    *reinterpret_cast<Stored*>(to) = lane.v_.data;
  }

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

// The operations that the kernel may apply to a lane, for the two scalar lane types.
//
// A lane is one float, one double or a SIMD vector of either (cpu/vector_lane.hpp). Every
// operation is correctly rounded IEEE arithmetic, so all lanes of one precision give the same bits.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

// Everything is inlined, so that code built for one instruction set is never linked into another.
#ifdef __CUDACC__
#define SHOAL_INLINE __host__ __device__ __forceinline__
#else
#define SHOAL_INLINE inline __attribute__((always_inline))
#endif

// For a lambda that is the body of a loop over ages.
#ifdef __CUDACC__
#define SHOAL_BODY
#else
#define SHOAL_BODY __attribute__((always_inline))
#endif

// For large templates over the lane type, whose copies are distinct for each instruction set.
#ifdef __CUDACC__
#define SHOAL_FUNCTION __host__ __device__ __forceinline__
#else
#define SHOAL_FUNCTION inline
#endif

// For such a template that is called from several places, and is too large to be copied to each.
#ifdef __CUDACC__
#define SHOAL_APART __host__ __device__ __noinline__
#else
#define SHOAL_APART __attribute__((noinline))
#endif

namespace shoal::kernel {

// For short loops, where unrolling costs more in code and set-up than it saves.
#if defined(__CUDA_ARCH__) || defined(__clang__)
#define SHOAL_NO_UNROLL _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define SHOAL_NO_UNROLL
#else
#define SHOAL_NO_UNROLL _Pragma("GCC unroll 1")
#endif

// For loops over the few values of a `Few`, which then stay in registers.
#if defined(__CUDA_ARCH__) || defined(__clang__)
#define SHOAL_UNROLL_FEW _Pragma("unroll 3")
#elif defined(__CUDACC__)
#define SHOAL_UNROLL_FEW
#else
#define SHOAL_UNROLL_FEW _Pragma("GCC unroll 3")
#endif

template <class V>
struct LaneTraits {
  using Scalar = V;
  using Mask = bool;
  static constexpr int kWidth = 1;
};
// From one row to the next, in scalars. A row holds 16 replicates: one cache line of floats.
inline constexpr int kRowWidth = 16;
template <class V>
inline constexpr int kRowStride = kRowWidth;

template <class V>
using Scalar = typename LaneTraits<V>::Scalar;
template <class V>
using Mask = typename LaneTraits<V>::Mask;
template <class V>
inline constexpr bool kIsSingle = sizeof(Scalar<V>) == sizeof(float);
template <class T>
concept Real = std::is_floating_point_v<T>;
template <class V>
using Bits = std::conditional_t<kIsSingle<V>, std::uint32_t, std::uint64_t>;

template <class To, class From>
SHOAL_INLINE To same_bits(const From& from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  std::memcpy(static_cast<void*>(&to), &from, sizeof to);
  return to;
}

template <Real T>
SHOAL_INLINE T select(bool condition, T yes, T no) {
  return condition ? yes : no;
}
SHOAL_INLINE bool any(bool condition) { return condition; }
SHOAL_INLINE float fma(float a, float b, float c) { return ::fmaf(a, b, c); }
SHOAL_INLINE double fma(double a, double b, double c) { return ::fma(a, b, c); }
SHOAL_INLINE float sqrt(float x) { return ::sqrtf(x); }
SHOAL_INLINE double sqrt(double x) { return ::sqrt(x); }
SHOAL_INLINE float abs(float x) { return ::fabsf(x); }
SHOAL_INLINE double abs(double x) { return ::fabs(x); }

template <Real T>
SHOAL_INLINE T shift_bits_left(T x, int by) {
  return same_bits<T>(same_bits<Bits<T>>(x) << by);
}
template <Real T>
SHOAL_INLINE T shift_bits_right(T x, int by) {
  return same_bits<T>(same_bits<Bits<T>>(x) >> by);
}
template <Real T>
SHOAL_INLINE T merge_bits(T a, T b) {
  return same_bits<T>(same_bits<Bits<T>>(a) | same_bits<Bits<T>>(b));
}

template <Real T>
SHOAL_INLINE void load_lane(T& lane, const T* from) {
  lane = *from;
}
template <Real T>
SHOAL_INLINE void store_lane(T lane, T* to) {
  *to = lane;
}

// Instruction sets disagree on min and max of a missing value. These give `b` if either is missing.
template <class V>
SHOAL_INLINE V min(V a, V b) {
  return select(a < b, a, b);
}
template <class V>
SHOAL_INLINE V max(V a, V b) {
  return select(a > b, a, b);
}
// A missing `x` stays missing.
template <class V>
SHOAL_INLINE V clamp(V x, V low, V high) {
  return min(high, max(low, x));
}

template <class V>
SHOAL_INLINE V missing() {
  return V(NAN);
}
template <class V>
SHOAL_INLINE Mask<V> is_present(V x) {
  return x == x;  // NOLINT(misc-redundant-expression)
}
template <class V>
SHOAL_INLINE Mask<V> is_finite(V x) {
  return abs(x) < V(INFINITY);
}
template <class V>
SHOAL_INLINE Mask<V> every_lane(bool value) {
  return V(value ? 1 : 0) > V(0);
}
template <class V>
SHOAL_INLINE V count_if(Mask<V> condition) {
  return select(condition, V(1), V(0));
}

}  // namespace shoal::kernel

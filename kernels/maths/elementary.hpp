// The one exp and log that every back end shares.
#pragma once

#include "kernels/maths/lane.hpp"

namespace shoal::kernel {

template <class V>
inline constexpr int kFractionBits = kIsSingle<V> ? 23 : 52;
template <class V>
inline constexpr int kExponentBias = kIsSingle<V> ? 127 : 1023;
// Adding this to a small number leaves its nearest integer in the lowest bits.
template <class V>
inline constexpr double kIntegerShift = kIsSingle<V> ? 0x1.8p23 : 0x1.8p52;
// ln 2 in two parts. The first has so few bits that its product with an exponent is exact.
inline constexpr double kLn2High = 0.693145751953125;
inline constexpr double kLn2Low = 1.42860682030941723212e-6;

template <int N>
inline constexpr double kInverseFactorial = kInverseFactorial<N - 1> / N;
template <>
inline constexpr double kInverseFactorial<0> = 1;

// The sum of r^(k - First) / k! for k from First to Last.
template <int First, int Last, class V>
SHOAL_INLINE V exp_series(V r) {
  if constexpr (First == Last) {
    return V(kInverseFactorial<Last>);
  } else {
    return fma(exp_series<First + 1, Last>(r), r, V(kInverseFactorial<First>));
  }
}

// The sum of s2^(k - First) / (2k + 1) for k from First to Last.
template <int First, int Last, class V>
SHOAL_INLINE V atanh_series(V s2) {
  if constexpr (First == Last) {
    return V(1.0 / (2 * Last + 1));
  } else {
    return fma(atanh_series<First + 1, Last>(s2), s2, V(1.0 / (2 * First + 1)));
  }
}

// exp(x) as power * (1 + excess), from which both exp(x) and 1 - exp(x) follow without loss.
template <class V>
struct Exponential {
  V power, excess;
  SHOAL_INLINE V value() const { return fma(power, excess, power); }
  SHOAL_INLINE V complement() const { return fma(-power, excess, V(1) - power); }
};

// exp(x) as power * exp(rest), where the power is one of two and the rest is small.
template <class V>
struct SplitExponent {
  V power, rest;
};

// For |x| <= 87 (708 in double), unchecked.
template <class V>
SHOAL_INLINE SplitExponent<V> split_exponent(V x) {
  const V shift = V(kIntegerShift<V> + kExponentBias<V>);
  const V shifted = fma(x, V(1.44269504088896340736), shift);
  const V n = shifted - shift;
  return {shift_bits_left(shifted, kFractionBits<V>), fma(n, V(-kLn2Low), fma(n, V(-kLn2High), x))};
}

// The error is under 1 unit in the last place.
template <class V>
SHOAL_INLINE Exponential<V> exponential(const SplitExponent<V>& x) {
  constexpr int kDegree = kIsSingle<V> ? 7 : 13;
  return {x.power, fma(exp_series<2, kDegree>(x.rest), x.rest * x.rest, x.rest)};
}

template <class V>
SHOAL_INLINE Exponential<V> exponential(V x) {
  return exponential(split_exponent(x));
}

// For any x. Results too small to be normal numbers are 0.
template <class V>
SHOAL_INLINE V exp(V x) {
  const V limit = V(kIsSingle<V> ? 87 : 708);
  const V value = exponential(clamp(x, -limit, limit)).value();
  return select(x < -limit, V(0), select(x > limit, V(INFINITY), value));
}

// log(1 + f), for 1 + f between the square roots of a half and of two. In single precision it is a
// minimax polynomial, summed in pairs: that is a much shorter chain than one with a division.
template <class V>
SHOAL_INLINE V log_near_one(V f) {
  if constexpr (kIsSingle<V>) {
    const V f2 = f * f;
    const V low = fma(fma(V(0.199630622), f, V(-0.250013372)), f2, fma(V(0.333339108), f, V(-0.5)));
    const V high =
        fma(fma(V(0.0870047221), f, V(-0.142675437)), f2, fma(V(0.149147809), f, V(-0.165775789)));
    return fma(fma(high, f2 * f2, low), f2, f);
  } else {
    const V s = f / (f + V(2)), s2 = s * s;
    return fma((s + s) * s2, atanh_series<1, 10>(s2), s + s);
  }
}

// For positive normal numbers, unchecked. The error is under 3 units in the last place.
template <class V>
SHOAL_INLINE V log_of_positive(V x) {
  constexpr int kBits = kFractionBits<V>;
  constexpr int kOtherBits = 8 * static_cast<int>(sizeof(Scalar<V>)) - kBits;
  const V shift = V(kIntegerShift<V>);
  const V exponent =
      merge_bits(shift_bits_right(x, kBits), shift) - V(kIntegerShift<V> + kExponentBias<V>);
  const V fraction = merge_bits(shift_bits_right(shift_bits_left(x, kOtherBits), kOtherBits), V(1));
  const Mask<V> high = fraction > V(1.41421356237309504880);
  const V m = select(high, fraction * V(0.5), fraction);
  const V n = select(high, exponent + V(1), exponent);
  return fma(n, V(kLn2High), fma(n, V(kLn2Low), log_near_one(m - V(1))));
}

// For any x. Numbers too small to be normal count as 0.
template <class V>
SHOAL_INLINE V log(V x) {
  const V smallest = V(kIsSingle<V> ? 0x1p-126 : 0x1p-1022);
  const V value = select(x < smallest, V(-INFINITY), select(is_finite(x), log_of_positive(x), x));
  return select(x < V(0), missing<V>(), value);
}

// For base >= 0.
template <class V>
SHOAL_INLINE V pow(V base, V power) {
  return select(power == V(0) && is_present(base), V(1), exp(power * log(base)));
}

// Abramowitz and Stegun's 26.2.17, whose error is under 1e-7.
template <class V>
SHOAL_INLINE V normal_cdf(V x) {
  const V size = min(abs(x), V(10)), t = V(1) / fma(V(0.2316419), size, V(1));
  const V series =
      fma(fma(fma(fma(V(1.330274429), t, V(-1.821255978)), t, V(1.781477937)), t, V(-0.356563782)),
          t, V(0.319381530));
  const V tail = V(0.3989422804014327) * exponential(V(-0.5) * size * size).value() * t * series;
  return select(x < V(0), tail, V(1) - tail);
}

// Wichura's PPND7 (Applied Statistics 37, algorithm AS 241), which is good to seven figures.
// Missing unless the share is between 0 and 1.
template <class V>
SHOAL_INLINE V normal_quantile(V share) {
  const auto cubic = [](V x, V c3, V c2, V c1, V c0)
                         SHOAL_BODY { return fma(fma(fma(c3, x, c2), x, c1), x, c0); };
  const V q = share - V(0.5), r = fma(-q, q, V(0.180625)), least = min(share, V(1) - share);
  const V central = q *
                    cubic(r, V(59.109374720), V(159.29113202), V(50.434271938), V(3.3871327179)) /
                    cubic(r, V(67.187563600), V(78.757757664), V(17.895169469), V(1));
  const V t = sqrt(-log(least)), u = t - V(1.6), w = t - V(5);
  const V tail =
      select(t <= V(5),
             cubic(u, V(0.17023821103), V(1.3067284816), V(2.7568153900), V(1.4234372777)) /
                 cubic(u, V(0), V(0.12021132975), V(0.73700164250), V(1)),
             cubic(w, V(0.017337203997), V(0.42868294337), V(3.0812263860), V(6.6579051150)) /
                 cubic(w, V(0), V(0.012258202635), V(0.24197894225), V(1)));
  return select(abs(q) <= V(0.425), central,
                select(least > V(0), select(q < V(0), -tail, tail), missing<V>()));
}

// The nearest integer, for |x| under 2^22.
template <class V>
SHOAL_INLINE V round(V x) {
  return (x + V(kIntegerShift<V>)) - V(kIntegerShift<V>);
}

template <class V>
SHOAL_INLINE V floor(V x) {
  const V nearest = round(x);
  return select(nearest > x, nearest - V(1), nearest);
}

// The same two for a number of any size. A half goes to the even neighbour.
template <class V>
SHOAL_INLINE V round_any(V x) {
  const V whole = V(kIsSingle<V> ? 0x1p23 : 0x1p52), size = (abs(x) + whole) - whole;
  return select(abs(x) < whole, select(x < V(0), V(0) - size, size), x);
}

template <class V>
SHOAL_INLINE V floor_any(V x) {
  const V nearest = round_any(x);
  return select(nearest > x, nearest - V(1), nearest);
}

// Values within one part in a million are equal, so that rounding never decides a comparison.
template <class V>
SHOAL_INLINE Mask<V> clearly_less(V a, V b) {
  return b - a > V(1e-6) * min(abs(a), abs(b));
}

}  // namespace shoal::kernel

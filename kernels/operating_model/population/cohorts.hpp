// What happens to numbers at age in a step: N[a + 1] = N[a] exp(-Z[a]), into a plus group.
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal::kernel {

// Moves every class up one age, and leaves the first empty. `survival(a)` is the share of class a
// that lived through the step.
template <class V, class Survival>
SHOAL_INLINE void age_by_one_step(const StockModel& stock, Rows<V> numbers, V least,
                                  const Survival& survival) {
  const int oldest = stock.ages - 1;
  const V stayed = stock.plus_group ? numbers[oldest] * survival(oldest) : V(0);
  for (int a = oldest; a > 0; --a) numbers.set(a, fma(numbers[a - 1], survival(a - 1), least));
  numbers.add(oldest, stayed);
  numbers.set(0, least);
}

// The share that survives a mortality z, the mean share alive during it, and that mean's slope.
template <class V>
struct Decay {
  V survival, mean, slope, inverse_z;
};

// `e` is exp(-z).
template <class V>
SHOAL_INLINE Decay<V> decay(V z, const Exponential<V>& e) {
  const V inverse_z = V(1) / z;
  const V survival = e.value();
  const V mean = e.complement() * inverse_z;
  return {survival, mean, (survival - mean) * inverse_z, inverse_z};
}

// The bound keeps the survivors of any mortality out of denormals. It is for the exponent alone:
// the mean numbers are divided by the whole of Z, or more fish would be caught than die.
template <class V>
SHOAL_INLINE V bounded_mortality(V z) {
  return min(z, V(30));
}

template <class V>
SHOAL_INLINE Decay<V> decay(V z) {
  return decay(z, exponential(-bounded_mortality(z)));
}

// Calls use(a, the decay under z(a)) for each age. One age is too long a chain of operations for a
// processor to see past, so a vector works on three at once, each at a different stage. One fleet's
// Z is within the bound already.
template <class V, bool kMayPassBound, class Mortality, class Use>
SHOAL_INLINE void each_decay(int ages, const Mortality& z, const Use& use) {
  if constexpr (LaneTraits<V>::kWidth == 1 && kMayPassBound) {
    for (int a = 0; a < ages; ++a) use(a, decay(z(a)));
  } else if constexpr (LaneTraits<V>::kWidth == 1) {
    for (int a = 0; a < ages; ++a) use(a, decay(z(a), exponential(-z(a))));
  } else {
    const auto exponent = [&](int a) SHOAL_BODY {
      return kMayPassBound ? -bounded_mortality(z(a)) : -z(a);
    };
    const int oldest = ages - 1;
    Exponential<V> next = exponential(exponent(0));
    SplitExponent<V> after = split_exponent(exponent(oldest < 1 ? oldest : 1));
    SHOAL_NO_UNROLL
    for (int a = 0; a < ages; ++a) {
      const Exponential<V> own = next;
      next = exponential(after);
      after = split_exponent(exponent(oldest < a + 2 ? oldest : a + 2));
      use(a, decay(z(a), own));
    }
  }
}

// Survival under a mortality that is lower by a small x, with no second exponential.
template <class V>
SHOAL_INLINE V survival_with_less(V survival, V x) {
  return fma(survival * x, exp_series<1, 3>(x), survival);
}

}  // namespace shoal::kernel

// What happens to numbers at age in a step: they decay, and grow older (A.13).
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/model.hpp"

namespace shoal::kernel {

// Moves every class up one age, and leaves the first empty. `survival(a)` is the share of class a
// that lived through the step.
template <class V, class Survival>
SHOAL_INLINE void grow_older(const StockModel& stock, Rows<V> numbers, V least,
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

template <class V>
SHOAL_INLINE Decay<V> decay(V z) {
  const Exponential<V> e = exponential(-z);
  const V inverse_z = V(1) / z;
  const V survival = e.value();
  const V mean = e.complement() * inverse_z;
  return {survival, mean, (survival - mean) * inverse_z, inverse_z};
}

// For any mortality. The bound keeps the survivors out of denormals.
template <class V>
SHOAL_INLINE Decay<V> decay_in_step(V z) {
  return decay(min(z, V(30)));
}

// Survival under a mortality that is lower by a small x, with no second exponential.
template <class V>
SHOAL_INLINE V survival_with_less(V survival, V x) {
  return fma(survival * x, exp_series<1, 3>(x), survival);
}

}  // namespace shoal::kernel

// What every age-structured stock does: spawn, recruit (A.7) and age into a plus group (A.13).
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/model.hpp"

namespace shoal::kernel {

template <class V>
SHOAL_INLINE V spawning_biomass(const StockModel& stock, const Memory<V>& memory, int year) {
  return dot(memory.scratch.from(stock.state).view(),
             memory.deck.from(stock.spawning_weight.at(year)), stock.ages);
}

// Moves every class up one age. `survival(a)` is the share of class a that lived through the step.
template <class V, class Survival>
SHOAL_INLINE void grow_older(const StockModel& stock, const Memory<V>& memory,
                             const Survival& survival) {
  const Rows<V> numbers = memory.scratch.from(stock.state);
  const V least = memory.deck[stock.least_numbers];
  const int oldest = stock.ages - 1;
  const V stayed = numbers[oldest] * survival(oldest);
  for (int a = oldest; a > 0; --a) numbers.set(a, fma(numbers[a - 1], survival(a - 1), least));
  numbers.add(oldest, stayed);
}

// Fills the first class for the coming step, which lies in `year`. `ssb` is that of the step that
// has just ended. Returns the recruits.
template <class V>
SHOAL_INLINE V recruit(const StockModel& stock, const Memory<V>& memory, int year, V ssb) {
  V parents = ssb;
  if (stock.first_age == 0) {
    parents = spawning_biomass(stock, memory, year);  // fish of age 0 are never mature
  } else if (stock.first_age > 1) {
    const Rows<V> earlier = memory.scratch.from(stock.state + stock.ages);
    parents = earlier[stock.first_age - 2];
    for (int lag = stock.first_age - 2; lag > 0; --lag) earlier.set(lag, earlier[lag - 1]);
    earlier.set(0, ssb);
  }
  const V eggs = memory.deck[stock.alpha.at(year)] * parents;
  const V crowding = memory.deck[stock.beta.at(year)] * parents;
  const V mean =
      stock.curve == RecruitmentCurve::kRicker ? eggs * exp(-crowding) : eggs / (V(1) + crowding);
  const V recruits =
      fma(mean, memory.deck[stock.recruit_multiplier.at(year)], memory.deck[stock.least_numbers]);
  memory.scratch.set(stock.state, recruits);
  return recruits;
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

}  // namespace shoal::kernel

// Baranov's catch equation for one fleet on one stock, solved for F in about one pass over the
// ages.
#pragma once

#include "kernels/operating_model/population/cohorts.hpp"

namespace shoal::kernel {

template <class V>
struct FleetOnStock {
  ConstRows<V> numbers, mortality, selectivity, landed;
  Rows<V> survival;  // written by each pass
  int ages;
};

// The vulnerable biomass, and its sums weighted by selectivity and by natural mortality.
template <class V>
struct Vulnerable {
  V biomass, by_selectivity, by_mortality;
};

// Survival at age is the stored value times exp(-correction x selectivity).
template <class V>
struct Fishing {
  V f, correction, caught;
  Mask<V> capped;
};

template <class V>
struct CatchCurve {
  V value, slope, curvature;
};

template <class V>
SHOAL_INLINE CatchCurve<V> catch_curve(const FleetOnStock<V>& fishery, V f) {
  V mean = V(0), slope = V(0), bend = V(0);
  const auto z = [&](int a)
                     SHOAL_BODY { return fma(f, fishery.selectivity[a], fishery.mortality[a]); };
  each_decay<V, false>(fishery.ages, z, [&](int a, const Decay<V>& d) SHOAL_BODY {
    const V selectivity = fishery.selectivity[a];
    fishery.survival.set(a, d.survival);
    const V available = fishery.numbers[a] * fishery.landed[a];
    const V selected = available * selectivity;
    mean = fma(available, d.mean, mean);
    slope = fma(selected, d.slope, slope);
    bend = fma(selected * selectivity, fma(V(-2), d.slope, -d.survival) * d.inverse_z, bend);
  });
  return {f * mean, fma(f, slope, mean), fma(f, bend, slope + slope)};
}

// Treats the vulnerable fish as one class with their mean selectivity s and mean M. With
// g(z) = (1 - exp(-z)) / z, g(M + x) is close to g(M) g((1 - M/6) x), which inverts by one log.
template <class V>
SHOAL_INLINE V guess_f(const Vulnerable<V>& vulnerable, V target) {
  const V inverse = V(1) / vulnerable.biomass;
  const V m = min(vulnerable.by_mortality * inverse, V(3));
  const V slope = vulnerable.by_selectivity * inverse * fma(m, V(-1.0 / 6), V(1));
  const V linear_f = target * inverse * fma(fma(m, V(1.0 / 12), V(0.5)), m, V(1));
  const V taken = linear_f * slope;
  const V by_log = -log_of_positive(max(V(1) - taken, V(1e-9))) / slope;
  return select(taken < V(1e-3), linear_f * fma(taken, V(0.5), V(1)), by_log);
}

// Halley's method. Its error is of the order of the cube of its step, so a small step is final, and
// is applied to survival as a correction with no further pass. A finished lane keeps its F.
template <class V>
SHOAL_INLINE Fishing<V> take_catch(const FleetOnStock<V>& fishery, const Vulnerable<V>& vulnerable,
                                   V target, V max_f) {
  constexpr int kMaxPasses = 30;
  const V final_cube = V(kIsSingle<V> ? 8e-6 : 1e-12);  // leaves a twelfth of this error in F
  const Mask<V> fishing = target > V(0);
  V f = select(fishing, min(guess_f(vulnerable, target), max_f), V(0));
  for (int pass = 1;; ++pass) {
    const CatchCurve<V> c = catch_curve(fishery, f);
    const V gap = target - c.value;
    const Mask<V> capped = f >= max_f && gap > V(0);
    const V slope_squared = c.slope * c.slope;
    const V divisor = max(fma(V(0.5) * gap, c.curvature, slope_squared), V(0.25) * slope_squared);
    const V step = select(fishing && !capped, gap * c.slope / divisor, V(0));
    const Mask<V> done = abs(step) * step * step <= final_cube * f && f + step <= max_f;
    if (!any(!done) || pass == kMaxPasses) {
      const V correction = select(done, step, V(0));
      const Mask<V> short_of_target = capped || !done;
      return {f + correction, correction, select(short_of_target, min(c.value, target), target),
              short_of_target};
    }
    f = select(done, f, min(max(f + step, V(0.25) * f), max_f));
  }
}

}  // namespace shoal::kernel

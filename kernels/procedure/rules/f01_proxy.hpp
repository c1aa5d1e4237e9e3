// ICCAT's FO procedure for Atlantic bluefin (2022 draft Recommendation): F0.1 from a yield per
// recruit whose selectivity comes from indices of small, medium and large fish, times an index of
// biomass.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

inline constexpr int kMaxRuleAges = 40;

struct F01Proxy {
  int small = 0, medium = 0, large = 0, biomass = 0;  // series
  int first_medium = 4, first_large = 6;              // age classes, from 0
  int ages = 0;
  float weight[kMaxRuleAges] = {}, m[kMaxRuleAges] = {};
  int plus_years = 0;  // years that the last class spans; 0 for no end
  float f_step = 0;    // if positive, F0.1 is sought on a grid of this step
  int years = 3;
  Years reference;
  float q = 1;
  float multiplier = 1, phase_in_multiplier = 1;
  int phase_in_end = 0;
  float default_f = 0.2F;

  template <class V>
  struct Groups {
    V small, medium, large;
  };

  // The slope of yield per recruit at F, or over the step that starts there.
  template <class V>
  SHOAL_INLINE V slope(const Groups<V>& selectivity, V f) const {
    V slope = V(0), yields = V(0);
    for (int side = 0; side < (f_step > 0 ? 2 : 1); ++side) {
      const V at = fma(V(side), V(f_step), f);
      V alive = V(1), selectivity_so_far = V(0), yield = V(0);
      for (int a = 0; a < ages; ++a) {
        const V s = a < first_medium  ? selectivity.small
                    : a < first_large ? selectivity.medium
                                      : selectivity.large;
        const V z = fma(s, at, V(m[a]));
        const V span = V(a + 1 < ages ? 1 : plus_years > 0 ? plus_years : 1000000);
        const V survival = exp(-z * span);
        const V mean = (V(1) - survival) / z;
        const V vulnerable = V(weight[a]) * s * alive;
        yield = fma(vulnerable * at, mean, yield);
        slope = fma(vulnerable,
                    mean * (V(1) - at * selectivity_so_far) + at * s * (span * survival - mean) / z,
                    slope);
        alive = alive * survival;
        selectivity_so_far = selectivity_so_far + s;
      }
      yields = yield - yields;
    }
    return f_step > 0 ? yields / V(f_step) : slope;
  }

  template <class V>
  SHOAL_INLINE V f01(const Groups<V>& selectivity) const {
    constexpr int kHalvings = kIsSingle<V> ? 22 : 40;
    V goal = V(0), low = V(0), width = V(10);
    for (int i = 0; i <= kHalvings; ++i) {  // the first pass takes the slope at zero
      const V value = slope(selectivity, i == 0 ? low : low + width);
      if (i == 0) goal = V(0.1) * value;
      if (i > 0) low = select(value > goal, low + width, low);
      width = V(0.5) * width;
    }
    if (f_step > 0) {
      const V below = floor(low / V(f_step)) * V(f_step);
      V excess = V(0);
      for (int side = 0; side < 2; ++side)
        excess = excess + slope(selectivity, fma(V(side), V(f_step), below)) - goal;
      low = select(excess > V(0), below + V(f_step), below);
    }
    return select(is_present(goal) && low < V(9.99), low, V(default_f));
  }

  // The mean over some years of an index scaled to run from 0.1 to 1.
  template <class V, class Trace>
  SHOAL_INLINE static V scaled(const ProcedureData<V, Trace>& data, int series, Years span) {
    const V least = min_of(data.all(series));
    return fma(V(0.9),
               (mean_of(data.during(series, span)) - least) / (max_of(data.all(series)) - least),
               V(0.1));
  }

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const auto lately = [&](int series) SHOAL_BODY {
      return scaled(data, series, {data.last_year_of(series) - years + 1, data.year});
    };
    const Groups<V> now{data.note("small fish", lately(small)),
                        data.note("medium fish", lately(medium)),
                        data.note("large fish", lately(large))};
    const V total = now.small + now.medium + now.large;
    const V f =
        data.note("F0.1", f01<V>({now.small / total, now.medium / total, now.large / total}));
    const V then = scaled(data, medium, reference) + scaled(data, large, reference);
    const V abundance = data.note("biomass index", mean_of(data.during(biomass, reference)) *
                                                       (now.medium + now.large) / then);
    return V(data.year < phase_in_end ? phase_in_multiplier : multiplier) * f * abundance / V(q);
  }
};

}  // namespace shoal::kernel

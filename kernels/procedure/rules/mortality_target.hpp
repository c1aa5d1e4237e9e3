// The ITM rule (DFO Research Document 2021/007, D.13):
//   TAC = last TAC x recent index / its historical mean,
// where the recent index is the mean of floor(4 M^-0.25) years, and the TAC changes by at most
// min(0.05 + 0.25 M, 0.2).
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct MortalityTarget {
  int index = 0;
  int reference_years = 10;
  float m = -1;  // negative: the replicate's M of `stock` in the last historical year
  int stock = 0;

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V mortality =
        data.note("M", m < 0 ? data.memory.om[data.model.stock[stock].adult_m] : V(m));
    const V window = data.note("years in window", max(floor(V(4) / sqrt(sqrt(mortality))), V(1)));
    const int last = data.last_year_of(index);
    V sum = V(0), seen = V(0);
    for (int back = 0; back <= last && any(V(back) < window); ++back) {
      const V value = data.memory.record[index + last - back];
      const Mask<V> counts = is_present(value) && V(back) < window;
      sum = select(counts, sum + value, sum);
      seen = seen + count_if<V>(counts);
    }
    const V recent = data.note("recent index", sum / seen);
    const V ratio =
        recent / data.note("reference index", data.historical_index(index, reference_years));
    const V largest = min(fma(V(0.25), mortality, V(0.05)), V(0.2));
    return select(is_finite(ratio), data.last_tac * clamp(ratio, V(1) - largest, V(1) + largest),
                  missing<V>());
  }
};

}  // namespace shoal::kernel

// Equation 1 of Edwards (2022), for Indian Ocean skipjack: the TAC runs from a least to a greatest
// catch as the mean of the standardised log indices runs from a safety level to a threshold.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct HockeyStick {
  IndexTerms indices;  // standardised as (log index - centre) / scale
  float min_catch = 0, max_catch = 0;
  float safety = 0, threshold = 1;

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    V sum = V(0), weights = V(0);
    for (int i = 0; i < indices.count; ++i) {
      const IndexTerm& term = indices.term[i];
      const V value = (log(mean_of(data.recent(term.series, 1))) - V(term.centre)) / V(term.scale);
      sum = select(is_present(value), fma(V(term.weight), value, sum), sum);
      weights = select(is_present(value), weights + V(term.weight), weights);
    }
    const V status = data.note("status indicator", sum / weights);
    const V along = clamp((status - V(safety)) / (V(threshold) - V(safety)), V(0), V(1));
    return fma(along, V(max_catch) - V(min_catch), V(min_catch));
  }
};

}  // namespace shoal::kernel

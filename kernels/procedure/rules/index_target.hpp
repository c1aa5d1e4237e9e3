// The Itarget rule (DFO Research Document 2021/007, D.11 and D.12). With s the recent index over
// its reference level, and C the target catch:
//   TAC = C (w + (1 - w) (s - lambda) / (delta - lambda)) from s = lambda up,
//   TAC = C w (s / lambda)^2 below that.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IndexTarget {
  int index = 0;
  int years = 5, reference_years = 10, catch_years = 5;
  float lambda = 0.2F;  // the threshold, as a share of the reference index
  float delta = 1;      // the target, likewise
  float w = 0.5F;       // the share of the target catch taken at the threshold
  float x = 1;          // the target catch, as a multiple of the historical catch

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V recent = data.note("recent index", mean_of(data.recent(index, years)));
    const V status =
        recent / data.note("reference index", data.historical_index(index, reference_years));
    const V target_catch = data.note("target catch", V(x) * data.historical_catch(catch_years));
    const V low = status / V(lambda);
    const V above = fma(V(1) - V(w), (status - V(lambda)) / (V(delta) - V(lambda)), V(w));
    return target_catch * select(status >= V(lambda), above, V(w) * low * low);
  }
};

}  // namespace shoal::kernel

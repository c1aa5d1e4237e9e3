// The IDX rule (DFO Research Document 2021/007, D.8). With d the relative change between the last
// two observations of an index:
//   TAC = last TAC x (1 + min(d, delta_max)), or a floor if d <= delta_min.
// Several indices are weighted as in equations 6 and 7 of DFO Science Response 2023/037.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IndexChange {
  IndexTerms indices;
  float delta_min = -0.5F, delta_max = 0.25F;
  float floor_share = 0.2F;  // of the mean of the last five historical catches
  float floor_tac = -1;      // tonnes; negative: use floor_share

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    V sum = V(0), weights = V(0);
    for (int i = 0; i < indices.count; ++i) {
      const IndexTerm& term = indices.term[i];
      const V before = mean_of_latest(data.all(term.series), 1, 1);
      const V change = (mean_of_latest(data.all(term.series), 0, 1) - before) / before;
      const Mask<V> usable = is_finite(change);
      sum = select(usable, fma(V(term.weight), change, sum), sum);
      weights = select(usable, weights + V(term.weight), weights);
    }
    const V change = data.note("change in index", sum / weights);
    const V lowest = floor_tac < 0 ? V(floor_share) * data.historical_catch(5) : V(floor_tac);
    return select(change <= V(delta_min), lowest,
                  data.last_tac * (V(1) + min(V(delta_max), change)));
  }
};

}  // namespace shoal::kernel

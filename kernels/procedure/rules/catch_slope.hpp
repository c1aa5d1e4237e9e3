// The GB_slope rule (DFO Research Document 2021/007, D.6):
//   TAC = last catch x (1 + lambda x slope of the log index), changed by max_change at most.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct CatchSlope {
  int index = 0;
  int years = 5;
  float lambda = 1;
  float max_change = 0.2F;

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V slope = data.note("slope of log index", log_slope_of(data.recent(index, years)));
    const V change = clamp(V(lambda) * slope, V(-max_change), V(max_change));
    return select(is_finite(slope), data.note("last catch", data.last_catch()) * (V(1) + change),
                  missing<V>());
  }
};

}  // namespace shoal::kernel

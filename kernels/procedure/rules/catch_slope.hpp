// D.6 (GB_slope): the last catch, moved by the slope of the log index, and by 20% at most.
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

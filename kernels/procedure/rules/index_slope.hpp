// The Islope rule (DFO Research Document 2021/007, D.7):
//   TAC = last TAC x (1 + lambda x slope of the log index).
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IndexSlope {
  int index = 0;
  int years = 6;
  int catch_years = 5;
  float lambda = 0.4F;
  float start = 1;  // the first decision starts from this share of the historical catch

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V base =
        data.is_first_decision() ? V(start) * data.historical_catch(catch_years) : data.last_tac;
    const V slope = data.note("slope of log index", log_slope_of(data.recent(index, years)));
    return data.note("base TAC", base) * fma(V(lambda), slope, V(1));
  }
};

}  // namespace shoal::kernel

// The IT rule (DFO Research Document 2021/007, D.10):
//   TAC = last TAC x recent index / its historical mean.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IterativeTarget {
  int index = 0;
  int years = 5, reference_years = 10;

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V recent = data.note("recent index", mean_of(data.recent(index, years)));
    return data.last_tac *
           (recent / data.note("reference index", data.historical_index(index, reference_years)));
  }
};

}  // namespace shoal::kernel

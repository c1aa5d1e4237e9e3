// The index ratio rule (DFO Research Document 2021/007, D.4 and D.5):
//   TAC = last catch x mean of the recent observations / mean of the earlier ones.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IndexRatio {
  int index = 0;
  int recent = 2, earlier = 3;  // observations, not years

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V now = data.note("recent index", mean_of_latest(data.all(index), 0, recent));
    const V before = data.note("earlier index", mean_of_latest(data.all(index), recent, earlier));
    return data.note("last catch", data.last_catch()) * (now / before);
  }
};

}  // namespace shoal::kernel

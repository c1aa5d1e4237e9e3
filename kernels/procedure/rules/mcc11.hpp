// ICCAT's procedure for North Atlantic swordfish (Recommendation 24-10): eleven steps of a mostly
// constant catch.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct Mcc11 {
  int index = 0;
  int years = 3;
  Years reference;
  float base_catch = 12600, multiplier = 0.756222283813747F;

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const V x =
        data.note("x", mean_of(data.recent(index, years)) / mean_of(data.during(index, reference)));
    V step =
        select(clearly_less(x, V(0.5)), V(0.5), select(clearly_less(x, V(0.75)), V(0.75), V(1)));
    for (int hundredths = 115; hundredths <= 185; hundredths += 10) {
      const V edge = V(hundredths) / V(100);
      step = select(clearly_less(x, edge), step, edge);
    }
    return V(base_catch) * V(multiplier) *
           data.note("step", select(is_finite(x), step, missing<V>()));
  }
};

}  // namespace shoal::kernel

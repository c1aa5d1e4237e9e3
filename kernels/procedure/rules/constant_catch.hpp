// Constant catch (DFO Research Document 2021/007, D.1 to D.3):
//   TAC = scale x the mean historical catch, or scale x a stated tonnage.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct ConstantCatch {
  int years = 5;
  float scale = 1;
  float tonnes = -1;  // negative: use the historical mean

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    return V(scale) *
           data.note("base catch", tonnes < 0 ? data.historical_catch(years) : V(tonnes));
  }
};

}  // namespace shoal::kernel

// A rule that is compiled from formulas: a user's own, or one of those that rest on a forecast.
#pragma once

#include "kernels/procedure/forecast/forecast_steps.hpp"

namespace shoal::kernel {

struct FormulaRule {
  Program program;
  int result = 0;  // record row

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    run_formulas(data, program);

    return data.memory.record[result];
  }
};

}  // namespace shoal::kernel

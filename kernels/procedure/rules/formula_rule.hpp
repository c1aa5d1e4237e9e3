// A user's own rule, compiled from the study.
#pragma once

#include "kernels/procedure/true_catch.hpp"

namespace shoal::kernel {

struct FormulaRule {
  Program program;
  int result = 0;  // record row

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    run_formulas(data, program);
    data.trace.note_formula(data.memory.record);
    return data.memory.record[result];
  }
};

}  // namespace shoal::kernel

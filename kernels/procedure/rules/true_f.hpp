// A reference procedure, which managers could not follow (DFO Research Document 2021/007, section
// 3.4.4). It fishes at a share of the true FMSY, or of another reference F, every year.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct TrueF : SetsF {
  float f_msy_share = 1;
  int stock = 0;
  int multiple = 0;  // rows by year: the multiple of the stock's pattern that is the reference F

  template <class V, class Trace>
  SHOAL_INLINE FishingInstruction<V> instruction(const ProcedureData<V, Trace>& data) const {
    return {.kind = Command::kFishAtReferenceF,
            .multiple = V(f_msy_share) * data.memory.om[multiple + data.year],
            .stock = stock,
            .has_tac = false};
  }
};

}  // namespace shoal::kernel

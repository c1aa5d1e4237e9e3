// Section 3.4.4: a reference, not a rule that managers could follow. It fishes at a share of the
// true FMSY, or of another reference F, every year, so it sets no TAC: the closed loop turns it
// into an Order.
#pragma once

#include "kernels/rules/evidence.hpp"

namespace shoal::kernel {

struct TrueF {
  float f_msy_share = 1;
  int stock = 0, multiple = 0;  // see Order

  template <class V, class Trace>
  SHOAL_INLINE V advise(const Evidence<V, Trace>& /*data*/) const {
    return missing<V>();
  }
};

}  // namespace shoal::kernel

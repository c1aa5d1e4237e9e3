// The indices to which an assessment is fitted.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct FittedIndices {
  struct Index {
    int series = 0;
    float weight = 1;
  };
  int count = 0;
  unsigned in_numbers = 0;  // a bit for each that is not of biomass
  Index index[kMaxRuleIndices];
};

}  // namespace shoal::kernel

// The indices to which an assessment is fitted.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

enum class Abundance { kBiomass, kNumbers, kRecruits };

struct FittedIndices {
  struct Index {
    int series = 0;
    float weight = 1;
    Abundance measures = Abundance::kBiomass;
    float time = 0;       // the share of the year that has passed
    bool at_end = false;  // it sees the stock with which the next year starts
  };
  int count = 0;
  Index index[kMaxRuleIndices];
};

}  // namespace shoal::kernel

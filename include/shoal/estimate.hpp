#pragma once

#include <limits>

namespace shoal {

// A value with its Monte Carlo standard error. Either is NaN where there is none.
struct Estimate {
  double value = std::numeric_limits<double>::quiet_NaN();
  double se = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace shoal

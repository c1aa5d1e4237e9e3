// What the kernel's delay-difference model needs of its biology, worked out once for a procedure.
#pragma once

#include "kernels/procedure/assessments/delay_difference.hpp"

namespace shoal {

// Fish recruit and mature at one age and weight, and then w(a + 1) = alpha + rho w(a).
struct DelayBiology {
  double m = 0, steepness = 0;
  int recruit_age = 1;
  double recruit_weight = 0, rho = 0, alpha = 0;
};

// With no indices yet.
kernel::DelayDifference delay_model(const DelayBiology& biology);

}  // namespace shoal

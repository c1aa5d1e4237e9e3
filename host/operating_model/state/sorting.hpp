// Retention by length. A fleet sorts the fish one by one, so what it keeps of an age is the mean of
// its curve over that age's normal lengths, and those fish are not of the age's mean size.
#pragma once

#include "host/operating_model/state/ogives.hpp"

namespace shoal {

// A normal distribution over lengths.
struct LengthSpread {
  double mean = 0, sd = 0;
};

// How an age's weight is spread over its lengths, when weight is a power of length. It is for a
// mean length of 1, and has the true mean and SD.
LengthSpread spread_of_weight(double length_cv, double power);

struct Sorting {
  Curve::Form form = Curve::Form::kLogisticLength;
  Ogive<double> ogive{};
  double linf = 0;

  // The share of the fish that are kept, and lie between two lengths.
  double kept(LengthSpread fish, double from = -1e30, double to = 1e30) const;
  // The double normal that passes through the same 5% and 50% points.
  Ogive<double> as_dome() const;
};

}  // namespace shoal

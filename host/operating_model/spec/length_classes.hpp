// The classes of a sample of lengths, and its real series.
#pragma once

#include "host/operating_model/spec/spec.hpp"

namespace shoal {

// The length classes that count. They are of one width, but the last is open.
struct LengthClasses {
  double first_edge = 0, width = 1;
  int count = 1;

  double lower(int i) const { return first_edge + i * width; }
  double middle(int i) const { return lower(i) + 0.5 * width; }
};

// They follow the real samples' classes, if there are any.
LengthClasses length_classes(const ModelSpec& spec, const LengthSampleSpec& sample);
// By calendar year. A class counts if its middle is at or above the sample's least length.
std::map<int, double> real_mean_lengths(const ModelSpec& spec, const LengthSampleSpec& sample);

}  // namespace shoal

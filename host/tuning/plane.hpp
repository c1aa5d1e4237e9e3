// The least-squares plane of some gaps over as many parameters, of which there are one or two.
#pragma once

#include <vector>

namespace shoal::tuning {

using Matrix = std::vector<std::vector<double>>;  // [row][column]

struct Plane {
  std::vector<double> intercepts;  // by gap
  Matrix inverse_slopes;           // [parameter][gap]: not finite if the slopes have no inverse

  bool is_invertible() const;
  // The change in a parameter, from the origin, that takes every gap to zero.
  double step_to_zero(int parameter) const;
};

// Both are by observation. The offsets are those of the parameters from an origin.
Plane fit_plane(const Matrix& offsets, const Matrix& gaps);

}  // namespace shoal::tuning

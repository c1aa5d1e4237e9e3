// Finds a local minimum of an objective, and judges it.
#pragma once

#include <Eigen/Cholesky>

#include "host/conditioning/autodiff/objective.hpp"
#include "host/operating_model/state/fit.hpp"

namespace shoal::sra {

struct Point {
  Vector theta;
  double value = kInfinity;
};

struct Optimum {
  Point point;
  FitStatus status = FitStatus::kNoConvergence;
  Vector on_catches{};  // where it is kept: the point beside it that meets the catches
  double largest_gradient = kMissing;
};

Point visit(Objective& objective, Vector theta);

// From a poor start: the catches are first loose, and then tightened.
Point approach(Objective& objective, Vector theta, const Point* known = nullptr);

// Levenberg-Marquardt on the information. It stops near a minimum, or once it is plainly heading
// for `known`.
Point descend(Objective& objective, Vector theta, const Point* known = nullptr);

// Newton's method on the exact Hessian, which must end clearly positive.
Optimum finish(Objective& objective, Point point);

// Points about an optimum, spread as its Hessian says, that still meet the catches.
class Uncertainty {
 public:
  Uncertainty(Objective& objective, const Optimum& optimum);

  // For these standard normal values. The objective is left there. Infinite if there is none.
  Point draw(Objective& objective, const Vector& normals) const;

 private:
  Vector centre_;
  Eigen::LLT<Matrix> hessian_;
};

}  // namespace shoal::sra

// The search for the SRA's optimum.
#pragma once

#include "host/conditioning/sra_objective.hpp"

namespace shoal::sra {

struct Point {
  Vector theta;
  Evaluation at;
};

struct Optimum {
  Point point;
  FitStatus status = FitStatus::kKept;
};

Optimum find_optimum(const Problem& problem, Objective& objective);

}  // namespace shoal::sra

// From the scored years of a grid of Fs to curves of yield and risk, and the points on them.
#pragma once

#include <vector>

#include "shoal/findings.hpp"

namespace shoal {

// The order of ReferencePoints::Curves::points.
enum PointPlace { kFMsyPlace, kLowerPlace, kUpperPlace, kFp05Place, kFLimPlace };

struct ScoredYears {
  std::vector<double> f;  // rising from 0
  int replicates = 0, years = 0;
  int futures_per_draw = 1;
  std::vector<float> yield{}, ssb{};  // [F][replicate][year]; missing in a rejected replicate
};

// Medians and risks are over the years and the replicates together. The errors come from the spread
// of the points among up to ten groups of draws.
ReferencePoints::Curves find_curves(const ScoredYears& scored, double blim);

}  // namespace shoal

// Runs an imported study, and sets it beside the assessment's own results.
#pragma once

#include "host/import/assessment.hpp"

namespace shoal {

struct Gap {
  std::string what, where;  // as "SSB" and ", worst in 1990"
  double theirs = kMissing, ours = kMissing;
  double share = 0;  // of theirs
};

// What the numbers rest on is added to `notes`.
std::vector<Gap> compare_best_fit(Inputs::Files study, const Answers& answers, Names& notes);
// The draw whose last SSB is the median distance from its own.
Gap compare_draws(const Inputs::Files& study, const Answers& answers);

}  // namespace shoal

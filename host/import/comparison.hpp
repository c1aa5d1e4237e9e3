// Runs an imported study, and sets it beside the assessment's own results.
#pragma once

#include "host/import/assessment.hpp"
#include "shoal/findings.hpp"

namespace shoal {

// What the numbers rest on is added to `notes`.
std::vector<Gap> compare_best_fit(Files study, const Answers& answers, Names& notes);
// The draw whose last SSB is the median distance from its own.
Gap compare_draws(const Files& study, const Answers& answers);

}  // namespace shoal

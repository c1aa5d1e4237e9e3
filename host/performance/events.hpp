// How often F was at its cap, a rule kept the last TAC, or a fit failed.
#pragma once

#include <array>

#include "host/performance/scores.hpp"

namespace shoal {

// For some procedures, summed over the chosen models.
struct Events {
  using Counts = std::array<double, kernel::kEventCount>;

  Events(const Scores& scores, const std::vector<int>& procedures);
  Events(const ResultsFile& results, const std::vector<int>& models,
         const std::vector<int>& procedures);

  double years = 0;  // that each procedure was projected for, in the kept replicates
  std::vector<Counts> counts;
};

// By procedure: the weighted mean over a set of models.
std::vector<Events::Counts> events_a_year(const ResultsFile& results, const ModelSet& set,
                                          const std::vector<int>& procedures);

// A table, and one line for all the procedures together. Each is empty if there were none.
std::string describe_events(const Scores& scores, const std::vector<int>& procedures);
std::string events_in_brief(const Scores& scores);

}  // namespace shoal

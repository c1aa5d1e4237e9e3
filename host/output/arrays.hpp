// Labelled arrays from a results file.
#pragma once

#include "host/performance/scores.hpp"
#include "shoal/results.hpp"

namespace shoal {

// "history", "projection" or "reference".
const char* group_name(SeriesGroup group);
// Every name under which some model has a series in a group.
Names series_in(const ResultsFile& results, SeriesGroup group);

Array series_array(const ResultsFile& results, SeriesGroup group, const std::string& name,
                   const Selection& selection);
Array metric_array(const Scores& scores);
Array parameter_array(const ResultsFile& results);

}  // namespace shoal

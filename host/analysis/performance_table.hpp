// The performance table, to read or as CSV.
#pragma once

#include <ostream>

#include "host/analysis/scores.hpp"

namespace shoal {

std::string describe_table(const Scores& scores, const TableOptions& options);
// Both have the columns om, mp, metric, value and se.
void write_table_csv(const Scores& scores, const TableOptions& options, std::ostream& out);
Frame table_frame(const Scores& scores, const TableOptions& options);

// How the draws of each model fared, the stock's status, the fit to each data set, and the
// retrospective. If `options` ask for another than the file holds, it is made now.
std::string describe_conditioning(const ResultsFile& results, const RunOptions& options);
// Empty if none of these procedures had any.
std::string describe_events(const Scores& scores, const std::vector<int>& procedures);

}  // namespace shoal

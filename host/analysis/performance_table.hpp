// The performance table, to read or as CSV.
#pragma once

#include <ostream>

#include "host/analysis/scores.hpp"

namespace shoal {

struct TableOptions {
  Selection selection;
  std::string new_metrics;
  Names metrics;         // those to show and to compare on; empty for all
  std::string rank_by;   // a metric
  std::string group_by;  // a factor
  Names compare;         // two procedures
  int top = 0;           // rows; 0 for all of a few, or the best few of many
  bool csv = false;
};

// Returns the notes that a CSV has no room for.
Names write_table(const ResultsFile& results, const TableOptions& options, Engine& engine,
                  std::ostream& out);

// How the draws of each model fared, the stock's status, and the fit to each data set.
std::string describe_conditioning(const ResultsFile& results);
// Empty if none of these procedures had any.
std::string describe_events(const Scores& scores, const std::vector<int>& procedures);

}  // namespace shoal

// Tidy CSV from a results file.
#pragma once

#include <ostream>

#include "host/analysis/scores.hpp"

namespace shoal {

struct ExportOptions {
  Selection selection;
  Names series;                   // empty for ssb, catch, tac and f
  std::vector<double> quantiles;  // across the replicates, in place of each one
  bool metrics = false;           // each replicate's metric values, in place of series
};

void export_csv(const ResultsFile& results, const ExportOptions& options, std::ostream& out);

}  // namespace shoal

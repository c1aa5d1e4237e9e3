// One self-contained HTML page of figures from a results file.
#pragma once

#include "host/results/reader.hpp"

namespace shoal {

struct ReportOptions {
  Names detailed;       // procedures to draw through time; empty for the best
  std::string rank_by;  // a metric
};

std::string make_report(const ResultsFile& results, const ReportOptions& options, Engine& engine);

}  // namespace shoal

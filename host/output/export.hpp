// Tidy CSV from a results file.
#pragma once

#include <ostream>

#include "host/performance/scores.hpp"

namespace shoal {

void export_csv(const ResultsFile& results, const ExportOptions& options, std::ostream& out,
                const std::atomic<bool>* stop = nullptr);

}  // namespace shoal

// One self-contained HTML page of figures from a results file.
#pragma once

#include "host/projection/engine.hpp"
#include "host/results/reader.hpp"
#include "shoal/requests.hpp"

namespace shoal {

std::string make_report(const ResultsFile& results, const ReportOptions& options, Engine& engine);

}  // namespace shoal

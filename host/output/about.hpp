// Small tidy tables of what a results file holds. docs/results-file.md lists their columns.
#pragma once

#include "host/results/reader.hpp"

namespace shoal {

Names frame_topics();
// Throws InputError for any other topic.
Frame frame_about(const ResultsFile& results, const std::string& topic);

}  // namespace shoal

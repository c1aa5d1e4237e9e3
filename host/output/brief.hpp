// What a run prints: it fits on a screen, and ends on what passes.
#pragma once

#include "host/performance/scores.hpp"

namespace shoal {

std::string table_in_brief(const Scores& scores);

}  // namespace shoal

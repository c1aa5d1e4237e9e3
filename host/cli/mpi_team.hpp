#pragma once

#include <memory>

#include "host/run/team.hpp"

namespace shoal::cli {

// The ranks of the MPI job that started this process, or the process alone.
std::unique_ptr<Team> join_team();

}  // namespace shoal::cli

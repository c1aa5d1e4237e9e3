#pragma once

#include <memory>
#include <string>

#include "host/run/team.hpp"

namespace shoal::cli {

// The ranks of the MPI job that started this process, or the process alone.
std::unique_ptr<Team> join_team();

// How to launch ranks, if Slurm started several tasks that have not become one team. Else empty.
std::string launch_help(const Team& team);

}  // namespace shoal::cli

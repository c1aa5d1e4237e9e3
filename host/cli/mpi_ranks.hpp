#pragma once

#include <memory>
#include <string>

#include "host/run/processes.hpp"

namespace shoal::cli {

// The ranks of the MPI job that started this process, or the process alone.
std::unique_ptr<Processes> join_ranks();

// How to launch ranks, if Slurm started several tasks that have not become MPI ranks. Else empty.
std::string launch_help(const Processes& processes);

}  // namespace shoal::cli

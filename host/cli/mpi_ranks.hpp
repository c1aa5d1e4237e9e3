#pragma once

#include <memory>
#include <shoal/processes.hpp>
#include <string>

namespace shoal::cli {

// Thrown by the ranks that did not themselves fail.
struct FailedElsewhere : std::exception {
  explicit FailedElsewhere(int exit_status) : status(exit_status) {}
  int status;
};

// The ranks of the MPI job that started this process, or the process alone.
std::unique_ptr<Processes> join_ranks();

// How to launch ranks, if Slurm started several tasks that have not become MPI ranks. Else empty.
std::string launch_help(const Processes& processes);

}  // namespace shoal::cli

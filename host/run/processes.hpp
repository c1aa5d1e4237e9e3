// The processes that share a run. This one is a lone process; cli/mpi_ranks.cpp has MPI's ranks.
#pragma once

#include "host/common/parallel.hpp"
#include "host/sweep/engine.hpp"

namespace shoal {

class Processes {
 public:
  virtual ~Processes() = default;

  virtual int size() const { return 1; }
  // The leader alone holds the lock, reports progress and writes the results file.
  virtual bool is_leader() const { return true; }
  virtual NodeShare node_share() const { return {}; }

  // Every member calls these three together. The leader is given every member's lines.
  virtual Names gather(const Names& lines) { return lines; }
  // If one member throws, they all do.
  virtual void together(const std::function<void()>& action) { action(); }
  // Hands out the tasks on demand. The leader is told of each that another member takes.
  virtual void share(std::size_t count, Crew crew, const BundleTask& task,
                     const Task& /*taken_elsewhere*/) {
    in_bundles(crew, count, task);
  }
};

// Thrown by the members that did not themselves fail.
class FailedElsewhere : public std::exception {
 public:
  explicit FailedElsewhere(int status) : status_(status) {}
  int status() const { return status_; }

 private:
  int status_;
};

}  // namespace shoal

// The processes that share a run. This one is a lone process; the `shoal` program derives one that
// has MPI's ranks. Finished work passes through the output's folder, which they must all see.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace shoal {

// A process's place among those of its job that share its machine.
struct NodeShare {
  int rank = 0, size = 1;
};

class Processes {
 public:
  // Gives the number of a task to do, until there are none. One thread calls it at a time.
  using NextTask = std::function<std::optional<std::size_t>()>;
  using Work = std::function<void(const NextTask& next)>;

  using Taken = std::function<void(std::size_t task)>;

  virtual ~Processes() = default;

  virtual int size() const { return 1; }
  // The leader alone holds the lock, reports progress and writes the results file.
  virtual bool is_leader() const { return true; }
  virtual NodeShare node_share() const { return {}; }

  // Every member calls these three together. The leader is given every member's lines.
  virtual std::vector<std::string> gather(const std::vector<std::string>& lines) { return lines; }
  // If one member throws, they all do.
  virtual void together(const std::function<void()>& action) { action(); }
  // Hands out the tasks on demand, to members that each like to have `ahead` waiting. The leader is
  // told of each task that another member takes.
  virtual void share(std::size_t count, int /*ahead*/, const Work& work,
                     const Taken& /*taken_elsewhere*/) {
    std::size_t next = 0;
    work([&] { return next < count ? std::optional(next++) : std::nullopt; });
  }
};

}  // namespace shoal

// The cards that a process drives, and their streams, which threads borrow one at a time.
#pragma once

#include <condition_variable>
#include <mutex>

#include "host/common/text.hpp"
#include "kernels/backend.hpp"
#include "shoal/processes.hpp"

namespace shoal {

class Gpus {
 public:
  // A lone process takes every usable card, and ranks on one machine deal them out. A rank looks at
  // another's card only if none of its own can be used.
  Gpus(const kernel::Platform& platform, NodeShare share);

  const std::vector<int>& cards() const { return cards_; }
  std::string name() const { return join(names_, " and "); }
  // Why each card that was tried is not used, or why there are none.
  const Names& problems() const { return problems_; }
  int streams() const;
  // The trajectories that the largest card runs at once.
  int threads() const { return threads_; }

  // A stream that cannot find the memory for its least launch is closed, unless it is the last.
  void run(kernel::Batches batches);
  void with_stream(const std::function<void(kernel::Device&)>& action);

 private:
  using Stream = std::unique_ptr<kernel::Device>;

  void try_card(int card);
  Stream borrow();
  void give_back(Stream stream);
  bool close(Stream& stream);

  kernel::Platform platform_;
  std::vector<int> cards_;
  Names names_, problems_;
  int threads_ = 0;
  int opened_ = 0, open_ = 0;
  std::vector<Stream> idle_;
  std::mutex mutex_;
  std::condition_variable returned_;
};

}  // namespace shoal

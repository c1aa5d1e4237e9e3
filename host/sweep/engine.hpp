// The chosen back end, shared among the worker threads.
#pragma once

#include <condition_variable>
#include <mutex>

#include "host/common/text.hpp"
#include "kernels/backend.hpp"
#include "shoal/options.hpp"

namespace shoal {

// A process's place among those of its job that share its machine.
struct NodeShare {
  int rank = 0, size = 1;
};

// The names of the back ends that can run here, the scalar one first.
Names present_backends();

class Engine {
 public:
  // Throws InputError for a bad option, and kernel::DeviceError if the GPU asked for is unusable.
  explicit Engine(const EngineOptions& options, NodeShare share = {});

  int threads() const { return threads_; }
  void limit_threads(int most) { threads_ = std::min(threads_, most); }
  bool double_precision() const { return double_precision_; }
  const std::string& name() const { return name_; }
  // For the user: what is in use, and why not the GPU.
  std::string description() const;
  // Which of the machine's GPUs this process drives.
  const std::vector<int>& devices() const { return devices_; }

  // Lends a back end that no other thread is using.
  template <class Action>
  auto with_backend(const Action& action) {
    const std::unique_ptr<kernel::Backend, GiveBack> lent(borrow().release(), GiveBack{this});
    return action(*lent);
  }

 private:
  struct GiveBack {
    Engine* engine;
    void operator()(kernel::Backend* backend) const;
  };

  void use_cpu(const std::string& name);
  void use_gpus(const kernel::DeviceList& found, std::unique_ptr<kernel::Backend> (*make)(int),
                NodeShare share);
  std::unique_ptr<kernel::Backend> borrow();

  int threads_;
  bool double_precision_;
  std::string name_, remark_;
  std::vector<int> devices_;
  std::function<std::unique_ptr<kernel::Backend>(int)> make_;
  int made_ = 0, most_ = 0;
  std::vector<std::unique_ptr<kernel::Backend>> idle_;
  std::mutex mutex_;
  std::condition_variable returned_;
};

}  // namespace shoal

// The chosen back end, shared among the worker threads.
#pragma once

#include "host/common/parallel.hpp"
#include "host/projection/gpus.hpp"
#include "kernels/cpu/target.hpp"

#include "host/projection/monitor.hpp"

namespace shoal {

// The names of the back ends that can run here, the scalar one first.
Names present_backends();
// In plain words, or empty if a card can be used.
std::string why_no_gpu();

class Engine {
 public:
  // Throws InputError for a bad option, and kernel::DeviceError if the GPU asked for is unusable.
  explicit Engine(const EngineOptions& options, NodeShare share = {},
                  const std::atomic<bool>* stop = nullptr);

  // Work that is saved as it goes gives no `stop`, and ends between its pieces.
  void stop_if_asked() const { stop_if_set(stop_); }

  int threads() const { return threads_; }
  // To so many pieces of work in hand at once.
  void limit_threads(int most);
  bool double_precision() const { return double_precision_; }
  const std::string& name() const { return name_; }
  // For the user: what is in use, and which cards are not.
  std::string description() const;
  const Names& notes() const { return notes_; }
  // Which of the machine's GPUs this process drives.
  std::vector<int> devices() const { return gpus_ ? gpus_->cards() : std::vector<int>{}; }
  // Null on the CPU.
  Gpus* gpus() const { return gpus_.get(); }

  // The trajectories that a launch should have, to keep a card full. It is 0 on the CPU.
  double launch_size() const;
  // For tasks of so many trajectories each, of which a thread should take at least `least`.
  ThreadPlan thread_plan(std::size_t tasks, double trajectories, int least = 1) const;

  // Fills the batches' outputs. Several threads may call these at once.
  void run(kernel::Batches batches) const;
  void run(std::span<const kernel::Batch<double>> batches) const;

 private:
  void use_cpu(const std::string& name);
  void use_gpus(const kernel::Platform& platform, NodeShare share, const std::string& asked);

  int threads_, most_in_hand_ = 1 << 20;
  bool double_precision_;
  const std::atomic<bool>* stop_;
  std::string name_;
  Names notes_;
  const kernel::CpuTarget* target_ = nullptr;
  std::unique_ptr<Gpus> gpus_;
};

}  // namespace shoal

// Passes progress and notes to the caller, one at a time, and notices a request to stop.
#pragma once

#include <chrono>
#include <mutex>

#include "shoal/errors.hpp"
#include "shoal/options.hpp"

namespace shoal {

inline void stop_if_set(const std::atomic<bool>* stop) {
  if (stop != nullptr && *stop) throw Stopped("stopped as asked.");
}

class Monitor {
 public:
  explicit Monitor(const RunOptions& options) : options_(options) {}

  void note(const std::string& text) {
    const std::lock_guard lock(mutex_);
    if (options_.on_note) options_.on_note(text);
  }

  void begin(const std::string& stage, const std::string& unit, double total) {
    progress_ = {stage, unit, 0, total, 0};
    started_ = std::chrono::steady_clock::now();
    advance(0);
  }

  enum class Work { kFresh, kResumed };
  void advance(double amount, Work work = Work::kFresh) {
    const std::lock_guard lock(mutex_);
    progress_.done += amount;
    progress_.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    progress_.resumed += work == Work::kResumed ? amount : 0;
    if (options_.on_progress && progress_.total > 0) options_.on_progress(progress_);
  }

  void stop_if_asked() const { stop_if_set(options_.stop); }

 private:
  const RunOptions options_;
  std::mutex mutex_;
  Progress progress_;
  std::chrono::steady_clock::time_point started_;
};

}  // namespace shoal

#include "host/common/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

namespace shoal {

void run_tasks(int threads, const std::function<std::optional<std::size_t>()>& next,
               const Task& task) {
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto work = [&] {
    try {
      while (!failed) {
        const std::optional<std::size_t> index = next();
        if (!index) return;
        task(*index);
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> others;
    for (int i = 1; i < threads; ++i) others.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_for(int threads, std::size_t count, const Task& task) {
  std::atomic<std::size_t> counter = 0;
  const auto next = [&]() -> std::optional<std::size_t> {
    const std::size_t index = counter++;
    return index < count ? std::optional(index) : std::nullopt;
  };
  run_tasks(static_cast<int>(std::min<std::size_t>(threads, count)), next, task);
}

Writer::Writer(std::size_t capacity) : capacity_(capacity), thread_([this] { work(); }) {}

Writer::~Writer() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Writer::push(std::function<void()> job) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return jobs_.size() < capacity_; });
  if (failure_) std::rethrow_exception(failure_);
  jobs_.push_back(std::move(job));
  changed_.notify_all();
}

void Writer::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return jobs_.empty(); });
  if (failure_) std::rethrow_exception(failure_);
}

// Jobs that were queued before a failure are still tried, since they may save finished work.
void Writer::work() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return closing_ || !jobs_.empty(); });
    if (jobs_.empty()) return;
    const std::function<void()> job = std::move(jobs_.front());
    lock.unlock();
    std::exception_ptr failure;
    try {
      job();
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (!failure_) failure_ = failure;
    failure = nullptr;
    jobs_.pop_front();
    changed_.notify_all();
  }
}

}  // namespace shoal

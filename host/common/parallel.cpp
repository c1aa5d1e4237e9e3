#include "host/common/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

namespace shoal {

void run_bundles(ThreadPlan thread_plan, const NextTask& next, const BundleTask& task) {
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  std::mutex taking;  // keeps a bundle's tasks next to each other
  const auto take = [&] {
    const std::lock_guard lock(taking);
    std::vector<std::size_t> bundle;
    while (!failed && std::ssize(bundle) < thread_plan.at_once) {
      const std::optional<std::size_t> index = next();
      if (!index) break;
      bundle.push_back(*index);
    }
    return bundle;
  };
  const auto work = [&] {
    try {
      for (std::vector<std::size_t> bundle = take(); !bundle.empty(); bundle = take()) task(bundle);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> others;
    for (int i = 1; i < thread_plan.threads; ++i) others.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

void in_bundles(ThreadPlan thread_plan, std::size_t count, const BundleTask& task) {
  std::atomic<std::size_t> counter = 0;
  const auto next = [&]() -> std::optional<std::size_t> {
    const std::size_t index = counter++;
    return index < count ? std::optional(index) : std::nullopt;
  };
  thread_plan.threads = static_cast<int>(std::min<std::size_t>(thread_plan.threads, count));
  run_bundles(thread_plan, next, task);
}

void run_tasks(int threads, const NextTask& next, const Task& task) {
  run_bundles({threads}, next, [&](Bundle one) { task(one[0]); });
}

void parallel_for(int threads, std::size_t count, const Task& task) {
  in_bundles({threads}, count, [&](Bundle one) { task(one[0]); });
}

WriterThread::WriterThread(std::size_t capacity)
    : capacity_(capacity), thread_([this] { work(); }) {}

WriterThread::~WriterThread() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void WriterThread::push(std::function<void()> job) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return jobs_.size() < capacity_; });
  if (failure_) std::rethrow_exception(failure_);
  jobs_.push_back(std::move(job));
  changed_.notify_all();
}

void WriterThread::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return jobs_.empty(); });
  if (failure_) std::rethrow_exception(failure_);
}

// Jobs that were queued before a failure are still tried, since they may save finished work.
void WriterThread::work() {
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

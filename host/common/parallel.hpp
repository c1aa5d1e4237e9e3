// Worker threads. These are plain threads, not an OpenMP team, because tasks here last a tenth of a
// second, throw, and wait on disks and other ranks; and so that the thread sanitizer can see all.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <thread>

namespace shoal {

using Task = std::function<void(std::size_t task)>;
using NextTask = std::function<std::optional<std::size_t>()>;

// Runs the tasks that `next` hands out until it has none. The first exception ends the handing
// out, and is thrown again once the running tasks have finished.
void run_tasks(int threads, const NextTask& next, const Task& task);
void parallel_for(int threads, std::size_t count, const Task& task);

using Bundle = std::span<const std::size_t>;
using BundleTask = std::function<void(Bundle tasks)>;

// Each of the threads takes `at_once` tasks, and may share the work on them among
// `threads_per_task` threads.
struct ThreadPlan {
  int threads = 1, at_once = 1, threads_per_task = 1;
};

void run_bundles(ThreadPlan thread_plan, const NextTask& next, const BundleTask& task);
void in_bundles(ThreadPlan thread_plan, std::size_t count, const BundleTask& task);

// One thread that does jobs in order, so that writing overlaps computing. Its queue is bounded.
class WriterThread {
 public:
  explicit WriterThread(std::size_t capacity);
  ~WriterThread();
  WriterThread(const WriterThread&) = delete;
  WriterThread& operator=(const WriterThread&) = delete;

  // Both throw if an earlier job has failed.
  void push(std::function<void()> job);
  void drain();

 private:
  void work();

  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> jobs_;  // the one at the front may be running
  std::exception_ptr failure_;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace shoal

#include "host/selftest/throughput.hpp"

#include <fmt/core.h>
#include <chrono>
#include <ctime>

#include "host/common/text_table.hpp"
#include "host/projection/summariser.hpp"
#include "host/run/in_memory_run.hpp"

namespace shoal {
namespace {

Throughput measure_throughput(const Study& study, const RunOptions& options, double seconds) {
  if (study.procedures.size() == 0) throw InputError("the study has no procedures to project.");
  const kernel::DeviceCounts& counts = kernel::device_counts();
  const std::int64_t allocations = counts.allocations, launches = counts.launches,
                     threads = counts.threads;
  InMemoryRun in_memory(study, options);
  const Engine& engine = in_memory.engine();
  const Plan plan(study, metrics_only());
  const double filling = std::ceil(engine.launch_size() / study.replicates);
  const Procedures procedures =
      study.procedures.sample(static_cast<int>(std::max({1.0, plan.largest_group, filling})));
  const auto project = [&](std::size_t /*task*/) {
    if (!study.metrics.metrics.empty()) {
      project_summary(in_memory.projector(), procedures, {{{0}, {1}}, Coverage::kSetOnly});
    } else {
      in_memory.projector().project({0, {0, study.replicates}, {0, procedures.size()}}, procedures);
    }
  };
  const int thread_plan = engine.thread_plan(1 << 20, engine.launch_size()).threads;
  parallel_for(thread_plan, thread_plan, project);  // warms the caches, and starts a GPU

  const auto start = std::chrono::steady_clock::now();
  const std::clock_t used = std::clock();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  std::size_t rounds = 0;
  run_tasks(
      thread_plan,
      [&] { return rounds == 0 || elapsed() < seconds ? std::optional(rounds++) : std::nullopt; },
      project);
  const double projected = static_cast<double>(rounds) * procedures.size();
  return {engine.name(),
          engine.threads(),
          projected * study.replicates * study.time().future_years() / elapsed(),
          static_cast<double>(std::clock() - used) / CLOCKS_PER_SEC / projected,
          static_cast<double>(counts.threads - threads) /
              static_cast<double>(std::max<std::int64_t>(counts.launches - launches, 1)),
          counts.allocations - allocations};
}

std::string describe_feeding(const Throughput& gpu, const Throughput& cpu) {
  return fmt::format(
      "Host's processor time for each procedure: {:.1f} microseconds, {:.1f}% of the CPU back "
      "end's\nThreads in a launch, on average: {}\nDevice allocations: {}\nGlobal loads: only a "
      "profiler can count them on a card. docs/performance.md gives the command.\n",
      1e6 * gpu.host_seconds, 100 * gpu.host_seconds / cpu.host_seconds,
      with_commas(gpu.threads_per_launch), gpu.allocations);
}

}  // namespace

Speed compare_speeds(const Study& study, RunOptions options, double seconds) {
  const std::string asked = options.engine.backend;
  const std::string no_gpu = asked == "auto" ? why_no_gpu() : "";
  const bool is_gpu = asked == "cuda" || asked == "emulated";
  const Names backends = asked == "auto" ? (no_gpu.empty() ? Names{"cpu", "cuda"} : Names{"cpu"})
                         : is_gpu        ? Names{"cpu", asked}
                                         : Names{asked};
  std::vector<Names> rows{{"Back end", "Threads", "Trajectory-years a second", "Ratio"}};
  std::vector<Throughput> found;
  for (const std::string& backend : backends) {
    options.engine.backend = backend;
    const Throughput& own = found.emplace_back(measure_throughput(study, options, seconds));
    rows.push_back({own.backend, std::to_string(own.threads), with_commas(own.trajectory_years),
                    fmt::format("{:.2f}", own.trajectory_years / found[0].trajectory_years)});
  }
  std::string text = study.name + '\n' + line_up(rows);
  if (found.size() > 1) text += '\n' + describe_feeding(found[1], found[0]);
  if (!no_gpu.empty()) text += "There is no usable GPU: " + no_gpu + ".\n";
  return {found, text};
}

}  // namespace shoal

#include "host/analysis/throughput.hpp"

#include <chrono>
#include <ctime>

#include "host/analysis/trial.hpp"
#include "host/sweep/summariser.hpp"

namespace shoal {

Throughput measure_throughput(const Study& study, const RunOptions& options, double seconds) {
  if (study.procedures.size() == 0) throw InputError("the study has no procedures to project.");
  const kernel::DeviceCounts& counts = kernel::device_counts();
  const std::int64_t allocations = counts.allocations, launches = counts.launches,
                     threads = counts.threads;
  Trial trial(study, options);
  const Engine& engine = trial.engine();
  const Plan plan(study, metrics_only());
  const double filling = std::ceil(engine.launch_size() / study.replicates);
  const Procedures procedures =
      study.procedures.sample(static_cast<int>(std::max({1.0, plan.largest_group, filling})));
  const auto project = [&](std::size_t /*task*/) {
    if (!study.metrics.metrics.empty()) {
      project_summary(trial.projector(), procedures, {{{0}, {1}}, Coverage::kSetOnly});
    } else {
      trial.projector().project({0, {0, study.replicates}, {0, procedures.size()}}, procedures);
    }
  };
  const int crew = engine.crew(1 << 20, engine.launch_size()).threads;
  parallel_for(crew, crew, project);  // warms the caches, and starts a GPU

  const auto start = std::chrono::steady_clock::now();
  const std::clock_t used = std::clock();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  std::size_t rounds = 0;
  run_tasks(
      crew,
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

}  // namespace shoal

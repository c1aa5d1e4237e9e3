#include "host/run/resources.hpp"

#include <fmt/core.h>

#include <chrono>

#include "host/platform/machine.hpp"
#include "host/projection/summariser.hpp"
#include "host/results/encoded_piece.hpp"

namespace shoal {
namespace {

// The shares of their raw size that these keep when compressed, as on the shipped scenarios.
constexpr double kSeriesKept = 0.55, kMetricsKept = 0.3, kReferenceKept = 0.1;

template <class Action>
double seconds_of(const Action& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

Resources::Resources(const Study& study, const Plan& plan) {
  const Schema schema(study);
  const Timeline& time = study.time();
  const auto kept = [&](double share) { return 4 * (plan.compression == 0 ? 1 : share); };
  const double metrics = count_of(study.metrics.metrics), columns = study.metrics.columns(),
               procedures = plan.procedures;
  const double series = static_cast<double>(plan.series.size()) * time.future_years();
  const double labels = procedures * (100 + 8 * count_of(study.procedures.parameters()));
  double om_rows = 0, fit_values = 0, pooled = 0;
  for (const OperatingModel& model : study.models)
    om_rows = std::max<double>(om_rows, model.layout.model.om_rows);
  for (const Conditioning& conditioning : study.conditionings)
    fit_values += static_cast<double>(Fit(study.models[conditioning.model].spec).packed_size());
  for (const Metric& metric : study.metrics.metrics) pooled += metric.pooled ? 1 : 0;

  const double per_replicate =
      kept(kSeriesKept) * (count_of(schema.history) * time.history_years +
                           count_of(schema.parameters) + count_of(schema.derived_quantities)) +
      kept(kReferenceKept) * count_of(schema.reference) * time.years +
      (plan.summary_only ? 0 : procedures) *
          (kept(kMetricsKept) * columns + kept(0.02) * static_cast<int>(kernel::kEventCount));
  const double per_model =
      plan.replicates * per_replicate +
      procedures * (plan.stored_replicates * series * kept(kSeriesKept) + 20 * metrics + 24);
  file_bytes = 3e5 + plan.models * per_model + 8 * fit_values * study.draws() + 5 * labels +
               32 * procedures * metrics;

  const double group = plan.procedures_per_piece;
  const double piece =
      4 * group *
      (plan.replicates_per_piece * (columns + static_cast<int>(kernel::kEventCount)) +
       plan.stored_in(plan.range(0)) * series);
  const double om = om_rows * (4.0 * plan.replicates_per_piece + 24 * kernel::kRowWidth);
  const double summary =
      group * (plan.replicates * (8 * columns + 8 * metrics + 16 * pooled * plan.models) +
               16 * metrics * plan.models);
  memory_per_thread = std::max(4 * piece + 2 * om, summary);
  shared_memory = 4e7 + 1.5 * labels + 48 * procedures * metrics + 1e5 * plan.models;
}

std::string describe_size(const Study& study, const Plan& plan) {
  const std::string base = fmt::format("{} x {}", counted(plan.models, "operating model"),
                                       counted(plan.replicates, "replicate"));
  const std::string conditioned =
      counted(static_cast<double>(study.conditionings.size()) * study.draws(), "draw") +
      " to condition";
  if (plan.procedures == 0) return fmt::format("{}, with {}", base, conditioned);
  return fmt::format("{} x {} = {} of {}, with {}", base, counted(plan.procedures, "procedure"),
                     counted(plan.trajectories(), "trajectory"),
                     counted(study.time().future_years(), "year"), conditioned);
}

void fit_in_memory(const Resources& resources, double available, Engine& engine) {
  if (resources.memory(1) > available) {
    throw InputError(
        fmt::format("the run needs about {} of memory and may use {}. Ask for more, or use fewer "
                    "procedures, replicates or pooled metrics.",
                    as_bytes(resources.memory(1)), as_bytes(available)));
  }
  engine.limit_threads(static_cast<int>(
      std::clamp((available - resources.shared_memory) / resources.memory_per_thread, 1.0, 1e6)));
}

namespace {

// To condition, and to project.
std::pair<double, double> expected_seconds(const Study& study, const Plan& plan, Engine& engine) {
  Study sample = study;
  sample.replicates =
      std::min(study.replicates, kernel::kRowWidth * std::min(study.futures_per_draw, 16));
  sample.procedures = study.procedures.sample(std::min(study.procedures.size(), 256));
  Plan small = plan;
  small.replicates_per_piece = sample.replicates;
  small.procedures_per_piece = sample.procedures.size();
  const FitSource fits =
      remembering([&](DrawSet draw_set) { return condition_draws(sample, draw_set); });
  Projector projector(sample, fits, engine);
  const Piece piece{0, {0, sample.replicates}, {0, sample.procedures.size()}};

  const double per_draw = seconds_of([&] { fits({0, 0}); }) / sample.draws();
  const double per_replicate =
      seconds_of([&] { projector.om(0, piece.replicates); }) / sample.replicates;
  const Schema schema(sample);
  const double stored_share = static_cast<double>(plan.stored_replicates) / plan.replicates;
  small.stored_replicates = static_cast<int>(std::ceil(stored_share * sample.replicates));
  const auto project = [&] {
    if (plan.summary_only) {
      project_summary(projector, sample.procedures, {{{0}, {1}}, Coverage::kSetOnly});
    } else {
      encode_pieces(projector, small, schema, {&piece, 1}, 1);
    }
  };
  const double per_trajectory =
      seconds_of(project) / sample.replicates / std::max(1, piece.procedures.count);
  return {
      per_draw * study.draws() * static_cast<double>(study.conditionings.size()) / engine.threads(),
      (per_replicate * plan.models * plan.replicates + per_trajectory * plan.trajectories()) /
          engine.threads()};
}

}  // namespace

RunEstimate estimate_run(const Study& study, const RunOptions& options) {
  const Plan plan(study, options.storage);
  const Resources resources(study, plan);
  Engine engine(options.engine, {}, options.stop);
  const auto [conditioning, projecting] = expected_seconds(study, plan, engine);
  const double memory = resources.memory(engine.threads());
  return {plan.trajectories(),
          memory,
          resources.file_bytes,
          conditioning,
          projecting,
          fmt::format("{}\nThe study is valid.\nSize:    {}\nMemory:  about {}, of {} available\n"
                      "Disk:    about {}, and as much again for checkpoints while it runs\n"
                      "Time:    about {} to condition and {} to project, from a timed sample\n{}\n",
                      study.name, describe_size(study, plan), as_bytes(memory),
                      as_bytes(available_memory()), as_bytes(resources.file_bytes),
                      as_duration(conditioning), as_duration(projecting), engine.description())};
}

}  // namespace shoal

#include "host/projection/plan.hpp"

#include <fmt/core.h>

#include <set>

namespace shoal {
namespace {

// A piece should take a tenth of a second or so, and hold some tens of megabytes at most.
constexpr double kAgeStepsPerPiece = 9e7;
constexpr double kFloatsPerPiece = 6e6;
constexpr double kFloatsPerOm = 6e6;
constexpr double kFloatsPerSummary = 1.2e7;
constexpr double kMostReplicates = 1024;

double age_steps(const OperatingModel& model) {
  const kernel::Model& sizes = model.layout.model;
  double ages = 10;  // for the year's own overhead
  for (int s = 0; s < sizes.stocks; ++s) ages += sizes.stock[s].ages;
  const double passes = sizes.shape == kernel::Shape::kGeneral ? 3 * sizes.areas + sizes.fleets : 1;
  return ages * passes * sizes.seasons * model.spec.time.future_years();
}

// The size of equal parts, in multiples of `step`, that are each at most about `most`.
int even_parts(int count, double most, int step) {
  const int parts =
      divide_up(count, static_cast<int>(std::clamp<double>(most, step, std::max(count, step))));
  return std::min(count, divide_up(divide_up(count, parts), step) * step);
}

Names chosen_series(const Study& study, const Names& wanted) {
  Names usual = series_of_kind(study, {Series::Kind::kDynamic});
  if (std::all_of(study.models.begin(), study.models.end(),
                  [](const OperatingModel& model) { return model.spec.reporting.is_none(); })) {
    std::erase_if(usual,
                  [](const std::string& name) { return name.starts_with("reported_catch"); });
  }
  Names valid, chosen;
  for (const OperatingModel& model : study.models) {
    for (const Series& series : model.layout.series) {
      if (!series.in_om() && !wanted.empty()) add_once(valid, series.name);
    }
  }
  for (const std::string& name : wanted) {
    if (position(valid, name) < 0)
      throw InputError(fmt::format(
          "--series: no projected series is named {}. {}", quote(name),
          name == "spr"
              ? "It is worked out only if a metric reads it. Add one, such as \"mean(spr)\"."
              : suggest(name, valid)));
    add_once(chosen, name);
  }
  return wanted.empty() ? usual : chosen;
}

}  // namespace

Names series_of_kind(const Study& study, std::initializer_list<Series::Kind> kinds) {
  Names names;
  for (const OperatingModel& model : study.models) {
    std::set<int> rows;
    for (const Series& series : model.layout.series) {
      if (std::find(kinds.begin(), kinds.end(), series.kind) != kinds.end() &&
          rows.insert(series.row).second)
        add_once(names, series.name);
    }
  }
  return names;
}

Plan::Plan(const Study& study, const StorageOptions& storage)
    : models(count_of(study.models)),
      replicates(study.replicates),
      procedures(study.procedures.size()),
      compression(storage.compression),
      summary_only(storage.summary_only && procedures > 0) {
  if (summary_only && study.metrics.metrics.empty())
    throw InputError(
        "--store summary keeps only the metrics' summaries, and the study has no metrics. Add a "
        "[metric] section, or use --store trajectories.");
  if (compression < 0 || compression > 9) throw InputError("--compression must be from 0 to 9.");
  if (storage.replicates.value_or(1) < 1) throw InputError("--store-replicates must be 1 or more.");
  if (storage.trajectories && pieces_are_projected()) {
    series = chosen_series(study, storage.series);
    stored_replicates = std::min(replicates, storage.replicates.value_or(replicates));
  }
  double steps = 1, om_rows = 1;
  for (const OperatingModel& model : study.models) {
    steps = std::max(steps, age_steps(model));
    om_rows = std::max<double>(om_rows, model.layout.model.om_rows);
  }
  replicates_per_piece = even_parts(
      replicates, std::min({kMostReplicates, kFloatsPerOm / om_rows, kAgeStepsPerPiece / steps}),
      kernel::kRowWidth);
  const double columns = study.metrics.columns() + kernel::kEventCount;
  const double floats = columns * replicates_per_piece + static_cast<double>(series.size()) *
                                                             study.time().future_years() *
                                                             stored_in(range(0));
  const double for_balance = std::max(trajectories() / 24, 2048.0) / replicates_per_piece;
  largest_group =
      std::min({kAgeStepsPerPiece / steps / replicates_per_piece, kFloatsPerPiece / floats,
                kFloatsPerSummary / columns / replicates, 2048.0});
  const double for_summary =
      std::min({kAgeStepsPerPiece * 4 / steps / replicates, kFloatsPerPiece / columns / replicates,
                std::max(procedures / 96.0, 2048.0 / models / replicates), 1024.0});
  procedures_per_piece =
      even_parts(std::max(procedures, 1),
                 summary_only ? for_summary : std::min(largest_group, for_balance), 1);
}

std::vector<int> ProcedureGroup::members() const {
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), first);
  return all;
}

Replicates Plan::range(int number) const {
  return {number * replicates_per_piece,
          std::min(replicates_per_piece, replicates - number * replicates_per_piece)};
}

ProcedureGroup Plan::group(int number) const {
  return {number * procedures_per_piece,
          std::min(procedures_per_piece, procedures - number * procedures_per_piece)};
}

Piece Plan::piece(std::size_t number) const {
  const std::size_t om = number / pieces_per_range();
  return {static_cast<int>(om / ranges()), range(static_cast<int>(om % ranges())),
          summary_only ? ProcedureGroup{} : group(static_cast<int>(number % groups()))};
}

}  // namespace shoal

#include "host/output/arrays.hpp"

#include <fmt/core.h>

#include "host/platform/machine.hpp"

namespace shoal {
namespace {

Column model_labels(const Study& study, const std::vector<bool>& chosen) {
  Names names;
  for (std::size_t m = 0; m < chosen.size(); ++m) {
    if (chosen[m]) names.push_back(study.models[m].name);
  }
  return {"om", names};
}

// With room for its values, and none yet.
Array empty_array(std::vector<Column> dimensions) {
  double size = 1;
  for (const Column& dimension : dimensions) size *= static_cast<double>(dimension.size());
  if (size * sizeof(float) > available_memory())
    throw InputError(
        fmt::format("those values would take {} of memory, and {} is free. Choose fewer operating "
                    "models or procedures.",
                    as_bytes(size * sizeof(float)), as_bytes(available_memory())));
  Array array{std::move(dimensions), {}};
  array.values.reserve(static_cast<std::size_t>(size));
  return array;
}

void append(Array& array, const std::vector<float>& values) {
  array.values.insert(array.values.end(), values.begin(), values.end());
}

// Neighbours are stored together, and so are quickest read together.
std::vector<ProcedureGroup> neighbours_among(const std::vector<int>& procedures) {
  constexpr int kMostAtOnce = 256;
  std::vector<ProcedureGroup> groups;
  for (const int p : procedures) {
    if (groups.empty() || groups.back().first + groups.back().count != p ||
        groups.back().count == kMostAtOnce)
      groups.push_back({p, 0});
    ++groups.back().count;
  }
  return groups;
}

void require_series(const ResultsFile& results, SeriesGroup group, const std::string& name) {
  if (group == SeriesGroup::kProjection) results.require_projections();
  const Names valid = series_in(results, group);
  if (position(valid, name) >= 0) return;
  throw InputError(fmt::format("{} has no series {} in its {}. {}", results.file().name(),
                               quote(name), group_name(group),
                               valid.empty() && group == SeriesGroup::kProjection
                                   ? "Run the study with --store trajectories."
                                   : suggest(name, valid)));
}

}  // namespace

const char* group_name(SeriesGroup group) {
  return std::array{"history", "projection", "reference"}[static_cast<int>(group)];
}

Names series_in(const ResultsFile& results, SeriesGroup group) {
  Names names;
  for (int m = 0; m < count_of(results.study().models); ++m) {
    for (const Series& series : results.study().models[m].layout.series) {
      if (position(names, series.name) < 0 &&
          results.stored_name(group_name(group), m, series.name))
        names.push_back(series.name);
    }
  }
  return names;
}

Array series_array(const ResultsFile& results, SeriesGroup group, const std::string& name,
                   const Selection& selection) {
  require_series(results, group, name);
  const Study& study = results.study();
  const Timeline& time = study.time();
  const bool projected = group == SeriesGroup::kProjection;
  const std::vector<bool> models = chosen_models(study, selection);
  const std::vector<int> procedures =
      projected ? chosen_procedures(study, selection) : std::vector{0};
  const Replicates replicates{0, projected ? results.stored_replicates() : study.replicates};
  const std::vector<int> years =
      projected ? counting(time.first_future(), time.future_years())
                : counting(time.first_year,
                           group == SeriesGroup::kHistory ? time.history_years : time.years);
  std::vector<Column> dimensions{
      model_labels(study, models), {"replicate", counting(1, replicates.count)}, {"year", years}};
  if (projected)
    dimensions.insert(dimensions.begin() + 1, {"mp", study.procedures.only(procedures).names()});
  Array array = empty_array(std::move(dimensions));
  for (int m = 0; m < count_of(models); ++m) {
    if (!models[m]) continue;
    const std::optional<std::string> stored = results.stored_name(group_name(group), m, name);
    if (!stored) {
      append(array, std::vector<float>(procedures.size() * replicates.count * years.size(), NAN));
    } else if (projected) {
      for (const ProcedureGroup some : neighbours_among(procedures))
        append(array, results.projection(*stored, m, some, replicates));
    } else {
      append(array, results.by_replicate(fmt::format("/{}/{}", group_name(group), *stored), m,
                                         replicates));
    }
  }
  return array;
}

Array metric_array(const Scores& scores) {
  const Study& study = scores.study();
  const std::size_t metrics = study.metrics.metrics.size(), width = study.metrics.columns();
  Array array = empty_array({model_labels(study, scores.models()),
                             {"mp", study.procedures.only(scores.procedures()).names()},
                             {"replicate", counting(1, study.replicates)},
                             {"metric", names_of(study.metrics.metrics)}});
  for (int m = 0; m < count_of(study.models); ++m) {
    if (!scores.has_model(m)) continue;
    for (const ProcedureGroup some : neighbours_among(scores.procedures())) {
      const std::vector<float> columns = scores.columns_of_few(m, some.members());
      for (std::size_t at = 0; at < columns.size(); at += width)
        array.values.insert(array.values.end(), &columns[at], &columns[at] + metrics);
    }
  }
  return array;
}

Array parameter_array(const ResultsFile& results) {
  const Study& study = results.study();
  const Names parameters = Schema(study).parameters;
  Array array = empty_array({{"om", names_of(study.models)},
                             {"replicate", counting(1, study.replicates)},
                             {"parameter", parameters}});
  for (int m = 0; m < count_of(study.models) && !parameters.empty(); ++m)
    append(array, results.by_replicate("/parameters/value", m, {0, study.replicates}));
  return array;
}

}  // namespace shoal

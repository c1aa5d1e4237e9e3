#include "host/results/writer.hpp"

#include <fmt/core.h>

namespace shoal {
namespace {

using h5::extent;
using h5::Type;

// Names that differ only in characters that a coordinate cannot have are told apart by a suffix.
void add_coordinate(std::vector<std::pair<std::string, h5::Labels>>& coordinates, std::string name,
                    h5::Labels labels) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == ' ' || c == '/'; }, '_');
  while (std::any_of(coordinates.begin(), coordinates.end(),
                     [&](const auto& other) { return other.first == name; }))
    name += '_';
  coordinates.emplace_back(name, std::move(labels));
}

std::vector<std::pair<std::string, h5::Labels>> model_coordinates(const Study& study) {
  Names sets;
  std::vector<double> weights;
  std::vector<Names> levels(study.factors.size());
  for (const OperatingModel& model : study.models) {
    sets.emplace_back(model.robustness ? "robustness" : "reference");
    weights.push_back(model.weight);
    for (std::size_t f = 0; f < levels.size(); ++f) levels[f].push_back(model.levels[f]);
  }
  std::vector<std::pair<std::string, h5::Labels>> coordinates{{"om_set", sets},
                                                              {"om_weight", weights}};
  for (std::size_t f = 0; f < levels.size(); ++f) {
    if (study.factors[f] != "om")
      add_coordinate(coordinates, "factor_" + study.factors[f], levels[f]);
  }
  return coordinates;
}

std::vector<std::pair<std::string, h5::Labels>> procedure_coordinates(
    const Procedures& procedures) {
  std::vector<std::vector<double>> columns(procedures.parameters().size());
  procedures.visit_entries(0, procedures.size(), [&](const Node& entry) {
    const std::vector<double> values = procedures.coordinates(entry);
    for (std::size_t i = 0; i < values.size(); ++i) columns[i].push_back(values[i]);
  });
  std::vector<std::pair<std::string, h5::Labels>> coordinates;
  for (std::size_t i = 0; i < columns.size(); ++i)
    add_coordinate(coordinates, "mp_" + procedures.parameters()[i], std::move(columns[i]));
  return coordinates;
}

}  // namespace

ResultsWriter::ResultsWriter(h5::File& file, const Study& study, const Plan& plan,
                             const Schema& schema, const Provenance& provenance)
    : file_(file), study_(study), plan_(plan) {
  write_provenance(file, study, provenance);
  dimensions_ = {{"om", names_of(study.models)},
                 {"replicate", counting(1, study.replicates)},
                 {"event", event_names()}};
  coordinates_["om"] = model_coordinates(study);
  if (plan.procedures > 0) dimensions_["mp"] = study.procedures.names();
  if (plan.procedures > 0 && !study.metrics.metrics.empty())
    dimensions_["metric"] = names_of(study.metrics.metrics);
  coordinates_["mp"] = procedure_coordinates(study.procedures);
  add_dimensions("", {"om", "mp", "replicate", "metric"},
                 {{"year", counting(study.time().first_year, study.time().years)}});
  lay_out_conditioning(schema);
  if (plan.procedures > 0) lay_out_projections();
  if (dimensions_.contains("metric") && !plan.summary_only) lay_out_metrics();
  if (dimensions_.contains("metric")) lay_out_summary();
  dimensions_.clear();
  coordinates_.clear();
}

// Each group has its own copy of the labels, since readers open one group at a time.
void ResultsWriter::add_dimensions(const std::string& group, const Names& shared,
                                   const Labelled& own) {
  for (const std::string& name : shared) {
    if (dimensions_.contains(name))
      file_.add_dimension(fmt::format("{}/{}", group, name), dimensions_[name]);
    for (const auto& [label, values] : coordinates_[name])
      file_.add_labels(fmt::format("{}/{}", group, label), name, values);
  }
  for (const auto& [name, labels] : own)
    file_.add_dimension(fmt::format("{}/{}", group, name), labels);
}

void ResultsWriter::add_array(const std::string& path, Type type, const Names& dimensions,
                              const h5::Extent& chunk) {
  file_.add_array(path, {type, dimensions, chunk, plan_.compression});
  Names labels;
  for (const std::string& dimension : dimensions) {
    for (const auto& coordinate : coordinates_[dimension]) labels.push_back(coordinate.first);
  }
  if (!labels.empty()) file_.set(path, "coordinates", join(labels, " "));
}

void ResultsWriter::lay_out_conditioning(const Schema& schema) {
  const Timeline& time = study_.time();
  const int replicates = plan_.replicates_per_piece;
  const auto add_series = [&](const std::string& group, const Names& names, int years) {
    if (!names.empty())
      add_dimensions(group, {"om", "replicate"}, {{"year", counting(time.first_year, years)}});
    for (const std::string& name : names)
      add_array(fmt::format("{}/{}", group, name), Type::kFloat, {"om", "replicate", "year"},
                extent(1, replicates, years));
  };
  add_series("/history", schema.history, time.history_years);
  add_series("/reference", schema.reference, time.years);
  const auto add_named = [&](const std::string& group, const std::string& dimension,
                             const Names& names) {
    add_dimensions(group, {"om", "replicate"});
    if (names.empty()) return;
    file_.add_dimension(group + "/" + dimension, names);
    add_array(group + "/value", Type::kFloat, {"om", "replicate", dimension},
              extent(1, replicates, names.size()));
  };
  add_named("/parameters", "parameter", schema.parameters);
  add_named("/fit", "quantity", schema.derived_quantities);
  add_array("/fit/status", Type::kInt32, {"om", "replicate"}, extent(1, replicates));
  file_.set("/fit/status", "flag_values", counting(0, count_of(status_names())));
  file_.set("/fit/status", "flag_meanings", join(status_names(), " "));

  file_.add_dimension("/conditioning/draw", counting(1, study_.draws()));
  for (int c = 0; c < count_of(study_.conditionings); ++c) {
    const OperatingModel& model = study_.models[study_.conditionings[c].model];
    const std::string dimension = fmt::format("value_{}", c);
    file_.add_dimension("/conditioning/" + dimension, Fit(model.spec).packed_size());
    add_array(fits_path(c), Type::kDouble, {"draw", dimension});
    file_.set(fits_path(c), "om", model.name);
    file_.set(fits_path(c), "signature", study_.conditionings[c].signature);
  }
}

void ResultsWriter::lay_out_projections() {
  add_dimensions("/events", {"om", "mp", "replicate", "event"});
  if (!plan_.summary_only)
    add_array(
        "/events/count", Type::kInt32, {"om", "mp", "replicate", "event"},
        extent(1, plan_.procedures_per_piece, plan_.replicates_per_piece, kernel::kEventCount));
  add_array("/events/total", Type::kInt64, {"om", "mp", "event"});
  const std::vector<std::int64_t> zeros(static_cast<std::size_t>(plan_.procedures) *
                                        kernel::kEventCount);
  for (int model = 0; model < plan_.models; ++model)
    file_.write("/events/total", extent(model, 0, 0),
                extent(1, plan_.procedures, kernel::kEventCount), zeros.data());

  if (plan_.series.empty()) return;
  const int years = study_.time().future_years();
  add_dimensions("/projection", {"om", "mp"},
                 {{"replicate", counting(1, plan_.stored_replicates)},
                  {"year", counting(study_.time().first_future(), years)}});
  for (const std::string& name : plan_.series) {
    add_array("/projection/" + name, Type::kFloat, {"om", "mp", "replicate", "year"},
              extent(1, plan_.procedures_per_piece, plan_.stored_in(plan_.range(0)), years));
  }
}

void ResultsWriter::lay_out_metrics() {
  const auto chunk = [&](std::size_t width) {
    return extent(1, plan_.procedures_per_piece, plan_.replicates_per_piece, width);
  };
  add_dimensions("/metrics", {"om", "mp", "replicate", "metric"});
  add_array("/metrics/value", Type::kFloat, {"om", "mp", "replicate", "metric"},
            chunk(study_.metrics.metrics.size()));
  Names formulas;
  for (const Metric& metric : study_.metrics.metrics) {
    formulas.push_back(metric.formula.text);
    if (metric.yearly_values() == 0) continue;
    file_.add_dimension("/metrics/year." + metric.name,
                        counting(metric.years.first, metric.yearly_values()));
    add_array(yearly_path(metric), Type::kFloat, {"om", "mp", "replicate", "year." + metric.name},
              chunk(metric.yearly_values()));
  }
  file_.add_labels("/metrics/formula", "metric", formulas);
}

void ResultsWriter::lay_out_summary() {
  add_dimensions("/summary", {"om", "mp", "metric"});
  for (const char* name : {"/summary/value", "/summary/se"})
    add_array(name, Type::kDouble, {"om", "mp", "metric"});
  for (const char* name : {"mean", "mean_se", "worst", "worst_se"})
    add_array(std::string("/summary/reference_") + name, Type::kDouble, {"mp", "metric"});
  add_array("/summary/satisfactory", Type::kInt32, {"mp"});
  add_array("/summary/missing", Type::kInt32, {"om", "mp", "metric"});
  add_array("/summary/reference_missing", Type::kDouble, {"mp", "metric"});
}

void ResultsWriter::add_fits(DrawSet draw_set, const PackedFits& fits) {
  const int draws = draws_in(study_, draw_set);
  file_.write(fits_path(draw_set.conditioning), extent(draw_set.first_draw(), 0),
              extent(draws, fits.size() / draws), fits.data());
}

void ResultsWriter::add_piece(const Piece& piece, const EncodedPiece& encoded) {
  for (const Chunk& chunk : encoded.chunks)
    file_.write_chunk(chunk.path, chunk.offset, chunk.bytes);
  for (const auto& [warning, count] : encoded.warnings)
    warnings_.try_emplace(warning, plan_.models).first->second[piece.model] += count;
  if (std::all_of(encoded.event_totals.begin(), encoded.event_totals.end(),
                  [](std::int64_t total) { return total == 0; }))
    return;
  const h5::Extent offset = extent(piece.model, piece.procedures.first, 0),
                   count = extent(1, piece.procedures.count, kernel::kEventCount);
  std::vector<std::int64_t> totals = file_.read<std::int64_t>("/events/total", offset, count);
  for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += encoded.event_totals.at(i);
  file_.write("/events/total", offset, count, totals.data());
}

void ResultsWriter::add_warnings() {
  if (warnings_.empty()) return;
  Names texts;
  std::vector<int> counts;
  for (const auto& [warning, by_model] : warnings_) {
    texts.push_back(warning);
    counts.insert(counts.end(), by_model.begin(), by_model.end());
  }
  file_.add_dimension("/notes/note", texts);
  file_.add_dimension("/notes/om", names_of(study_.models));
  add_array("/notes/replicates", Type::kInt32, {"note", "om"});
  file_.write("/notes/replicates", extent(0, 0), extent(texts.size(), plan_.models), counts.data());
  file_.set("/notes/replicates", "notes", join(texts, "\n"));
}

// Each write rewrites whole chunks, so neighbouring groups are written together.
void ResultsWriter::add_summary(ProcedureGroup group, const Summary& summary) {
  constexpr int kMostCells = 1 << 16;
  const int each = plan_.procedures_per_piece,
            size =
                each * std::max(kMostCells / each / plan_.models / std::max(summary.metrics, 1), 1);
  const int first = group.first / size * size,
            count = std::min(size, study_.procedures.size() - first);
  if (!gathered_.contains(first))
    gathered_.emplace(first, Gathered{{plan_.models, count, summary.metrics}});
  Gathered& block = gathered_.at(first);
  block.summary.take(summary, 0, group.count, group.first - first);
  if ((block.procedures += group.count) < count) return;
  write_summary({first, count}, block.summary);
  gathered_.erase(first);
}

void ResultsWriter::write_summary(ProcedureGroup group, const Summary& summary) {
  const auto write = [&](const std::string& value_path, const std::string& se_path,
                         const std::vector<Estimate>& estimates, const h5::Extent& offset,
                         const h5::Extent& count) {
    for (const auto member : {&Estimate::value, &Estimate::se}) {
      std::vector<double> values;
      values.reserve(estimates.size());
      for (const Estimate& estimate : estimates)
        values.push_back(std::isnan(estimate.*member) ? kMissing : estimate.*member);
      file_.write(member == &Estimate::value ? value_path : se_path, offset, count, values.data());
    }
  };
  write("/summary/value", "/summary/se", summary.by_model, extent(0, group.first, 0),
        extent(plan_.models, group.count, summary.metrics));
  write("/summary/reference_mean", "/summary/reference_mean_se", summary.mean,
        extent(group.first, 0), extent(group.count, summary.metrics));
  write("/summary/reference_worst", "/summary/reference_worst_se", summary.worst,
        extent(group.first, 0), extent(group.count, summary.metrics));
  file_.write("/summary/satisfactory", extent(group.first), extent(group.count),
              summary.satisfactory.data());
  file_.write("/summary/missing", extent(0, group.first, 0),
              extent(plan_.models, group.count, summary.metrics), summary.lacking.data());
  file_.write("/summary/reference_missing", extent(group.first, 0),
              extent(group.count, summary.metrics), summary.unexplained.data());
  if (plan_.summary_only)
    file_.write("/events/total", extent(0, group.first, 0),
                extent(plan_.models, group.count, kernel::kEventCount), summary.events.data());
}

}  // namespace shoal

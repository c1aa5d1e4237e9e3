#include "host/results/reader.hpp"

#include <fmt/core.h>

#include "host/common/embedded.hpp"
#include "host/results/chunks.hpp"
#include "host/results/retrospectives.hpp"

namespace shoal {
namespace {

using h5::extent;

// A whole group's chunks are inflated here, outside HDF5's lock. Anything else is left to HDF5.
std::vector<float> read_trajectory_values(const h5::File& file, const std::string& path, int model,
                                          ProcedureGroup group, int replicates, int width) {
  const h5::Extent chunk = file.chunk_shape(path);
  const bool aligned =
      chunk.size() == 4 && chunk[0] == 1 && group.first % chunk[1] == 0 &&
      (group.count > 1 || chunk[1] == 1) && static_cast<std::size_t>(group.count) <= chunk[1] &&
      chunk[3] == static_cast<std::size_t>(width) && chunk[1] * chunk[2] < std::size_t{1} << 24;
  if (!aligned)
    return file.read<float>(path, extent(model, group.first, 0, 0),
                            extent(1, group.count, replicates, width));
  std::vector<float> values(static_cast<std::size_t>(group.count) * replicates * width),
      part(chunk[1] * chunk[2] * width);
  for (std::size_t first = 0; first < static_cast<std::size_t>(replicates); first += chunk[2]) {
    if (!decode_chunk(file.read_chunk(path, extent(model, group.first, first, 0)),
                      file.is_compressed(path), std::as_writable_bytes(std::span(part)))) {
      return file.read<float>(
          path, extent(model, group.first, 0, 0),
          extent(1, group.count, replicates, width));  // another tool may have repacked it
    }
    for (std::size_t p = 0; p < static_cast<std::size_t>(group.count); ++p) {
      std::copy_n(&part[p * chunk[2] * width], std::min(chunk[2], replicates - first) * width,
                  &values[(p * replicates + first) * width]);
    }
  }
  return values;
}

[[noreturn]] void refuse_conditioning(const h5::File& file, const Study& study,
                                      const Conditioning& wanted, const Names& signatures) {
  const std::string& model = study.models[wanted.model].name;
  Names nearest;
  for (int c = 0; c < count_of(signatures); ++c) {
    const Names changes = changed_lines(signatures[c], wanted.signature);
    const bool same_model = file.text(fits_path(c), "om") == model;
    if (c == 0 || same_model || changes.size() < nearest.size()) nearest = changes;
    if (same_model) break;
  }
  nearest.resize(std::min<std::size_t>(nearest.size(), 6));
  throw InputError(fmt::format(
      "{} has no conditioning for {} as it now stands: {}. Run `shoal condition` again.",
      file.name(), quote(model), join(nearest, "; ")));
}

// The file's number for each of the study's conditionings.
std::vector<int> stored_conditionings(const h5::File& file, const Study& study) {
  // Another release words its signatures otherwise, so they are made again from its study.
  const std::optional<Study> theirs = file.text("/", "numerics") == numerics_digest()
                                          ? std::nullopt
                                          : std::optional(read_study(file));
  Names signatures;
  for (int c = 0; file.has(fits_path(c)); ++c) {
    const int model = theirs ? theirs->find_model(file.text(fits_path(c), "om").value_or("")) : 0;
    signatures.push_back(theirs
                             ? theirs->conditionings[theirs->models[model].conditioning].signature
                             : file.text(fits_path(c), "signature").value_or(""));
  }
  std::vector<int> stored;
  for (const Conditioning& wanted : study.conditionings) {
    stored.push_back(position(signatures, wanted.signature));
    if (stored.back() < 0) refuse_conditioning(file, study, wanted, signatures);
  }
  return stored;
}

FitSource fits_at(const std::shared_ptr<const h5::File>& file, const Study& study,
                  std::vector<int> stored) {
  return [file, &study, stored = std::move(stored)](DrawSet draw_set) {
    if (draw_set.first_draw() >= study.draws()) return condition_draws(study, draw_set);
    const std::size_t size =
        Fit(study.models[study.conditionings[draw_set.conditioning].model].spec).packed_size();
    return file->read<double>(fits_path(stored[draw_set.conditioning]),
                              extent(draw_set.first_draw(), 0),
                              extent(draws_in(study, draw_set), size));
  };
}

void refuse_part(const h5::File& file) {
  if (const std::optional<int> part = file.number("/", "part")) {
    throw InputError(
        fmt::format("{}: this is part {} of {} of a run. Join the parts with `shoal merge` first.",
                    file.name(), *part, file.number("/", "parts").value_or(0)));
  }
}

}  // namespace

std::vector<float> read_columns(const h5::File& file, const Study& study, int model,
                                ProcedureGroup group) {
  const MetricSet& set = study.metrics;
  const int metrics = count_of(set.metrics);
  std::vector<float> values =
      read_trajectory_values(file, "/metrics/value", model, group, study.replicates, metrics);
  if (set.columns() == metrics) return values;
  const std::size_t trajectories = values.size() / metrics;
  std::vector<float> columns(trajectories * set.columns());
  const auto place = [&](const std::vector<float>& part, int first, int width) {
    for (std::size_t t = 0; t < trajectories; ++t)
      std::copy_n(&part[t * width], width, &columns[t * set.columns() + first]);
  };
  place(values, 0, metrics);
  for (int m = 0; m < metrics; ++m) {
    const int width = set.metrics[m].yearly_values();
    if (width > 0)
      place(read_trajectory_values(file, yearly_path(set.metrics[m]), model, group,
                                   study.replicates, width),
            set.first_yearly_column(m), width);
  }
  return columns;
}

std::vector<bool> read_kept(const h5::File& file, int model, int replicates) {
  std::vector<bool> kept;
  for (const int status : file.read<int>("/fit/status", extent(model, 0), extent(1, replicates)))
    kept.push_back(status == static_cast<int>(FitStatus::kKept));
  return kept;
}

FitSource stored_fits(const std::shared_ptr<const h5::File>& file, const Study& study) {
  read_provenance(*file);
  refuse_part(*file);
  std::vector<int> stored = stored_conditionings(*file, study);
  if (const std::size_t draws = file->shape(fits_path(0))[0];
      draws < static_cast<std::size_t>(study.draws())) {
    throw InputError(fmt::format(
        "{} has {}, and this run needs {}. Condition more, or use "
        "fewer replicates.",
        file->name(), counted(static_cast<double>(draws), "conditioned draw"), study.draws()));
  }
  return fits_at(file, study, std::move(stored));
}

std::vector<Retrospective> stored_retrospectives(const h5::File& file, const Study& study) {
  const std::vector<Retrospective> all = read_retrospectives(file, study.time());
  if (all.empty()) return {};
  const std::vector<int> stored = stored_conditionings(file, study);
  std::vector<Retrospective> own;
  for (std::size_t c = 0; c < stored.size(); ++c) {
    const OperatingModel& model = study.models[study.conditionings[c].model];
    const Names now = retrospective_names(model.name, model.spec),
                then = retrospective_names(file.text(fits_path(stored[c]), "om").value_or(""),
                                           model.spec);
    for (std::size_t s = 0; s < now.size(); ++s) {
      const auto found = std::ranges::find(all, then[s], &Retrospective::name);
      if (found != all.end()) own.push_back({now[s], found->peels});
    }
  }
  return own;
}

ResultsFile::ResultsFile(const std::filesystem::path& path)
    : file_(std::make_shared<const h5::File>(path, h5::File::Mode::kRead)),
      provenance_(read_provenance(*file_)) {
  refuse_part(*file_);
  study_ = read_study(*file_);
  if (file_->shape("/om")[0] != study_.models.size()) file_->fail("/om");
  for (const std::string& name : file_->children("/projection")) {
    if (file_->shape("/projection/" + name).size() == 4) projected_.push_back(name);
  }
}

FitSource ResultsFile::fits() const { return stored_fits(file_, study_); }

void ResultsFile::require_projections() const {
  if (study_.procedures.size() == 0)
    throw InputError(fmt::format(
        "{} holds a conditioning only. Project it with `shoal run STUDY --conditioned {}`.",
        file_->name(), file_->name()));
}

void ResultsFile::require_metrics() const {
  require_projections();
  if (study_.metrics.metrics.empty())
    throw InputError(fmt::format(
        "{}: its study has no metrics. Give some with `shoal table --metrics`.", file_->name()));
}

std::vector<ProcedureGroup> ResultsFile::groups() const {
  const int procedures = study_.procedures.size();
  const h5::Extent chunk =
      procedures == 0 || summary_only() ? h5::Extent{} : file_->chunk_shape("/events/count");
  const int size = chunk.size() == 4 ? static_cast<int>(chunk[1])
                   : summary_only()  ? Plan(study_, provenance_.storage).procedures_per_piece
                                     : 1;
  std::vector<ProcedureGroup> all;
  for (int first = 0; first < procedures; first += size)
    all.push_back({first, std::min(size, procedures - first)});
  return all;
}

Summary ResultsFile::summary(ProcedureGroup group) const {
  if (!is_checked()) {
    const ColumnSource columns = [&](int model) {
      return ModelColumns{read_columns(*file_, study_, model, group),
                          read_kept(*file_, model, study_.replicates)};
    };
    return summarise(study_, columns, group.count, ModelSet::reference(study_),
                     Coverage::kEveryModel);
  }
  const int models = count_of(study_.models);
  Summary summary(models, group.count, count_of(study_.metrics.metrics));
  const auto read = [&](const std::string& value_path, const std::string& se_path,
                        std::vector<Estimate>& estimates, const h5::Extent& offset,
                        const h5::Extent& count) {
    const std::vector<double> values = file_->read<double>(value_path, offset, count),
                              errors = file_->read<double>(se_path, offset, count);
    for (std::size_t i = 0; i < values.size(); ++i) estimates[i] = {values[i], errors[i]};
  };
  read("/summary/value", "/summary/se", summary.by_model, extent(0, group.first, 0),
       extent(models, group.count, summary.metrics));
  read("/summary/reference_mean", "/summary/reference_mean_se", summary.mean,
       extent(group.first, 0), extent(group.count, summary.metrics));
  read("/summary/reference_worst", "/summary/reference_worst_se", summary.worst,
       extent(group.first, 0), extent(group.count, summary.metrics));
  summary.satisfactory =
      file_->read<int>("/summary/satisfactory", extent(group.first), extent(group.count));
  summary.lacking = file_->read<int>("/summary/missing", extent(0, group.first, 0),
                                     extent(models, group.count, summary.metrics));
  summary.unexplained = file_->read<double>("/summary/reference_missing", extent(group.first, 0),
                                            extent(group.count, summary.metrics));
  return summary;
}

std::vector<WarningCounts> ResultsFile::warnings() const {
  std::vector<WarningCounts> by_model(study_.models.size());
  const std::string path = "/notes/replicates";
  if (!file_->has(path)) return by_model;
  const Names texts = split(file_->text(path, "notes").value_or(""), '\n');
  const std::vector<int> counts =
      file_->read<int>(path, extent(0, 0), extent(texts.size(), by_model.size()));
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0) by_model[i % by_model.size()][texts[i / by_model.size()]] = counts[i];
  }
  return by_model;
}

std::vector<std::int64_t> ResultsFile::event_totals(int model) const {
  return file_->read<std::int64_t>("/events/total", extent(model, 0, 0),
                                   extent(1, study_.procedures.size(), kernel::kEventCount));
}

int ResultsFile::stored_replicates() const {
  return projected_.empty() ? 0 : static_cast<int>(file_->shape("/projection/replicate")[0]);
}

std::optional<std::string> ResultsFile::stored_name(const std::string& group, int model,
                                                    const std::string& series) const {
  const Layout& layout = study_.models[model].layout;
  const Series* wanted = layout.find(series);
  for (const Series& other : layout.series) {
    if (wanted != nullptr && other.row == wanted->row && other.name != "year" &&
        file_->has(fmt::format("/{}/{}", group, other.name)))
      return other.name;
  }
  return std::nullopt;
}

std::vector<float> ResultsFile::projection(const std::string& series, int model,
                                           ProcedureGroup group, Replicates replicates) const {
  return file_->read<float>("/projection/" + series,
                            extent(model, group.first, replicates.first, 0),
                            extent(1, group.count, replicates.count, study_.time().future_years()));
}

std::vector<float> ResultsFile::by_replicate(const std::string& path, int model,
                                             Replicates replicates) const {
  h5::Extent count = file_->shape(path), offset(count.size());
  if (count.size() < 2) file_->fail(path);
  std::tie(offset[0], offset[1], count[0], count[1]) =
      std::tuple(model, replicates.first, 1, replicates.count);
  return file_->read<float>(path, offset, count);
}

}  // namespace shoal

#include "shoal/shoal.hpp"

#include <fmt/core.h>

#include "host/analysis/notes.hpp"
#include "host/analysis/scores.hpp"
#include "host/common/embedded.hpp"
#include "host/run/run.hpp"

namespace shoal {
namespace {

std::string stored_series(const ResultsFile& file, const std::string& group, int model,
                          const std::string& series) {
  const std::optional<std::string> name = file.stored_name(group, model, series);
  if (!name)
    throw InputError(
        fmt::format("{} has no series {} in its {}.", file.file().name(), quote(series), group));
  return *name;
}

Summary summary_of(const ResultsFile& file, const std::string& mp) {
  file.require_metrics();
  return file.summary({file.study().procedures.find(mp), 1});
}

}  // namespace

std::string version() { return std::string(program_version()); }

LoadedStudy::LoadedStudy(const std::filesystem::path& file, const StudyOptions& options)
    : study_(std::make_shared<const Study>(load_study(Inputs::from_disk(file), options))) {}

std::string LoadedStudy::name() const { return study_->name; }
Names LoadedStudy::oms() const { return names_of(study_->models); }
Names LoadedStudy::mps() const { return study_->procedures.names(); }
Names LoadedStudy::metrics() const { return names_of(study_->metrics.metrics); }
Names LoadedStudy::notes() const { return study_->notes; }

void LoadedStudy::condition(const std::filesystem::path& output, const RunOptions& options) const {
  Processes alone;
  condition_study(*study_, output, options, alone);
}

void LoadedStudy::run(const std::filesystem::path& output, const RunOptions& options) const {
  Processes alone;
  run_study(*study_, output, options, alone);
}

Results::Results(const std::filesystem::path& file)
    : file_(std::make_shared<const ResultsFile>(file)) {}

Names Results::oms() const { return names_of(file_->study().models); }
Names Results::mps() const { return file_->study().procedures.names(); }
Names Results::metrics() const { return names_of(file_->study().metrics.metrics); }

Estimate Results::performance(const std::string& om, const std::string& mp,
                              const std::string& metric) const {
  const Summary summary = summary_of(*file_, mp);
  const int m = find_metric(file_->study(), metric);
  return om == "reference_mean"    ? summary.mean[m]
         : om == "reference_worst" ? summary.worst[m]
                                   : summary.of_model(file_->study().find_model(om), 0, m);
}

bool Results::is_satisfactory(const std::string& mp) const {
  return summary_of(*file_, mp).satisfactory[0] != 0;
}

Names Results::notes() const {
  Engine engine({"cpu", 1});
  const Study& study = file_->study();
  Names notes = study.notes;
  const bool scored = study.procedures.size() > 0 && !study.metrics.metrics.empty();
  for (std::string& note : scored ? notes_on(Scores(*file_, {}, "", engine))
                                  : notes_on_models(*file_, std::vector(study.models.size(), true)))
    notes.push_back(std::move(note));
  return notes;
}

Trajectories Results::history(const std::string& series, const std::string& om) const {
  const Study& study = file_->study();
  const int model = study.find_model(om);
  return {study.time().first_year, study.time().history_years, study.replicates,
          file_->by_replicate("/history/" + stored_series(*file_, "history", model, series), model,
                              {0, study.replicates})};
}

Trajectories Results::projection(const std::string& series, const std::string& om,
                                 const std::string& mp) const {
  const Study& study = file_->study();
  const int model = study.find_model(om), replicates = file_->stored_replicates();
  return {study.time().first_future(), study.time().future_years(), replicates,
          file_->projection(stored_series(*file_, "projection", model, series), model,
                            {study.procedures.find(mp), 1}, {0, replicates})};
}

}  // namespace shoal

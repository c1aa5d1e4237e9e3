#include "shoal/results.hpp"

#include <fmt/core.h>

#include <ostream>

#include "host/output/about.hpp"
#include "host/output/arrays.hpp"
#include "host/output/brief.hpp"
#include "host/output/export.hpp"
#include "host/output/replay.hpp"
#include "host/output/table_text.hpp"
#include "host/performance/diagnostics.hpp"
#include "host/performance/notes.hpp"
#include "host/performance/performance_table.hpp"
#include "host/platform/durable.hpp"
#include "host/report/report.hpp"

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

Engine cpu_engine(const RunOptions& options) {
  return Engine({"cpu", options.engine.threads}, {}, options.stop);
}

void write_beside(const ResultsFile& file, const std::filesystem::path& output, bool replace,
                  const std::function<void(std::ostream&)>& write) {
  check_output(output, replace);
  if (std::error_code error; std::filesystem::equivalent(file.file().name(), output, error))
    throw InputError("the output would replace the results file. Choose another name.");
  write_output(output, replace, write);
}

}  // namespace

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

Names Results::notes() const { return all_notes(*file_); }
Frame Results::about(const std::string& topic) const { return frame_about(*file_, topic); }
Names Results::topics() { return frame_topics(); }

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

Array Results::series(SeriesGroup group, const std::string& name,
                      const Selection& selection) const {
  return series_array(*file_, group, name, selection);
}

Array Results::metric_values(const Selection& selection, const RunOptions& options) const {
  Engine engine = cpu_engine(options);
  return metric_array(Scores(*file_, selection, "", engine));
}

Array Results::parameters() const { return parameter_array(*file_); }

std::string Results::summary(const RunOptions& options) const {
  const Study& study = file_->study();
  if (study.procedures.size() == 0) return describe_conditioning(*file_, options);
  if (study.metrics.metrics.empty())
    return describe_notes(notes_on_models(*file_, std::vector(study.models.size(), true)));
  // A summary's table projects its few procedures again. That seldom repays starting a card.
  const bool is_large = file_->summary_only() && !file_->provenance().double_precision &&
                        count_of(study.models) * 1.0 * study.replicates > 1e4;
  Engine engine({is_large ? options.engine.backend : "cpu", options.engine.threads}, {},
                options.stop);
  return table_in_brief(Scores(*file_, {}, "", engine));
}

PerformanceTable Results::table(const TableOptions& table, const RunOptions& options) const {
  Engine engine = cpu_engine(options);
  const Scores scores(*file_, table.selection, table.new_metrics, engine);
  PerformanceTable found{table_frame(scores, table), file_->study().notes_for(scores.models())};
  for (std::string& note : notes_on(scores)) found.notes.push_back(std::move(note));
  return found;
}

Names Results::write_table(std::ostream& out, const TableOptions& table,
                           const RunOptions& options) const {
  Names notes = file_->study().notes_for(chosen_models(file_->study(), table.selection));
  if (file_->study().procedures.size() == 0 && !table.csv) {
    out << describe_conditioning(*file_, {});
    return notes;
  }
  Engine engine = cpu_engine(options);
  const Scores scores(*file_, table.selection, table.new_metrics, engine);
  if (!table.csv) {
    out << describe_table(scores, table);
    return notes;
  }
  write_table_csv(scores, table, out);
  for (std::string& note : notes_on(scores)) notes.push_back(std::move(note));
  return notes;
}

std::string Results::replay(const std::string& om, const std::string& mp, int replicate) const {
  file_->require_projections();
  const Study& study = file_->study();
  if (om.empty() && study.models.size() > 1) throw InputError("name one with --om.");
  if (mp.empty() && study.procedures.size() > 1) throw InputError("name one with --mp.");
  return describe_replay(*file_, {om.empty() ? 0 : study.find_model(om),
                                  mp.empty() ? 0 : study.procedures.find(mp), replicate});
}

void Results::export_csv(std::ostream& out, const ExportOptions& what) const {
  shoal::export_csv(*file_, what, out);
}

std::string Results::report(const ReportOptions& page, const RunOptions& options) const {
  Engine engine = cpu_engine(options);
  return make_report(*file_, page, engine);
}

void Results::write_csv(const std::filesystem::path& output, const ExportOptions& what,
                        const RunOptions& options) const {
  write_beside(*file_, output, options.force,
               [&](std::ostream& out) { shoal::export_csv(*file_, what, out, options.stop); });
}

void Results::write_report(const std::filesystem::path& output, const ReportOptions& page,
                           const RunOptions& options) const {
  write_beside(*file_, output, options.force,
               [&](std::ostream& out) { out << report(page, options); });
}

}  // namespace shoal

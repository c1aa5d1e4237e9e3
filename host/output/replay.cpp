#include "host/output/replay.hpp"

#include <fmt/core.h>

#include "host/common/text_table.hpp"
#include "host/projection/projector.hpp"
#include "host/projection/tracing.hpp"

namespace shoal {
namespace {

std::string figure(double value) { return std::isnan(value) ? "-" : fmt::format("{:.6g}", value); }

// Between decisions there are steps only for banking and borrowing.
std::string decision_in(const kernel::DecisionTrace& traced, const OperatingModel& model,
                        int data_lag, int year) {
  const ModelSpec& spec = model.spec;
  std::string text;
  for (int u = 0; u < count_of(spec.units); ++u) {
    Names steps;
    for (const kernel::RuleStep& step : traced.steps) {
      if (step.year == year && step.unit == u)
        steps.push_back(step.name + " " + figure(step.value));
    }
    if (steps.empty()) continue;
    const std::string unit = spec.units[u].name.empty() ? "" : " for " + spec.units[u].name;
    text += steps[0].starts_with("carried in")
                ? fmt::format("  banking{}: {}\n", unit, join(steps))
                : fmt::format("  decision{} on data to {}: {}\n", unit,
                              spec.time.first_year + year - data_lag, join(steps));
  }
  return text;
}

std::string describe_replayed_metrics(const ResultsFile& results, TrajectoryId id,
                                      const kernel::DecisionTrace& traced) {
  const Study& study = results.study();
  std::vector<Names> rows{{"Metric", "Replayed"}};
  int row = study.models[id.model].metrics.first_row;
  for (const Metric& metric : study.metrics.metrics)
    rows.push_back({metric.name, figure(static_cast<float>(traced.record[row++]))});
  return fmt::format(
      "\n{}The file holds only summaries, so there is nothing to check these against.\n",
      line_up(rows));
}

std::string describe_metrics(const ResultsFile& results, TrajectoryId id,
                             const kernel::DecisionTrace& traced) {
  const Study& study = results.study();
  if (study.metrics.metrics.empty()) return "";
  if (results.summary_only()) return describe_replayed_metrics(results, id, traced);
  const std::vector<float> stored = results.file().read<float>(
      "/metrics/value", h5::extent(id.model, id.procedure, id.replicate, 0),
      h5::extent(1, 1, 1, study.metrics.metrics.size()));
  std::vector<Names> rows{{"Metric", "Replayed", "Stored"}};
  bool same = true;
  for (std::size_t m = 0; m < stored.size(); ++m) {
    const auto value =
        static_cast<float>(traced.record[study.models[id.model].metrics.first_row + m]);
    same = same && (value == stored[m] || (std::isnan(value) && std::isnan(stored[m])));
    rows.push_back({study.metrics.metrics[m].name, figure(value), figure(stored[m])});
  }
  return fmt::format("\n{}{}\n", line_up(rows),
                     same ? "The replay matches the stored metrics exactly."
                          : "The replay differs from the stored metrics: the file was made by "
                            "other numerics than this program's.");
}

}  // namespace

kernel::DecisionTrace replay(const ResultsFile& results, TrajectoryId id) {
  const Study& study = results.study();
  if (id.replicate < 0 || id.replicate >= study.replicates)
    throw InputError(fmt::format("--replicate must be from 1 to {}.", study.replicates));
  const OperatingModel& model = study.models[id.model];
  const bool in_double = results.provenance().double_precision;
  const OmRows om = make_om_rows(study, results.fits(), id.model, {id.replicate, 1}, in_double);
  if (om.status[0] != FitStatus::kKept) {
    throw InputError(fmt::format("replicate {} of {} was rejected, because {}. Choose another.",
                                 id.replicate + 1, quote(model.name),
                                 status_reasons()[static_cast<int>(om.status[0])]));
  }
  return TracedProcedure(model, study.procedures.entry(id.procedure)).project(om);
}

std::string describe_replay(const ResultsFile& results, TrajectoryId id) {
  const kernel::DecisionTrace traced = replay(results, id);
  const Study& study = results.study();
  const OperatingModel& model = study.models[id.model];
  std::vector<int> columns;
  std::vector<Names> rows{{"Year"}};
  for (const Series& series : model.layout.series) {
    const std::string base = series.name.substr(0, series.name.find('.'));
    const bool wanted = position({"ssb", "f", "spr", "tac", "available_tac", "catch", "area_catch",
                                  "index", "mean_length"},
                                 base) >= 0 ||
                        model.layout.is_control(series.name) ||
                        (base == "reported_catch" && !model.spec.reporting.is_none());
    if (!wanted || series.in_om() || std::count(columns.begin(), columns.end(), series.row) > 0)
      continue;
    columns.push_back(series.row);
    rows[0].push_back(series.name);
  }
  const Timeline& time = model.spec.time;
  const int first =
      std::max(0, time.history_years - 10);  // the years that the first decisions look back on
  for (int year = first; year < time.years; ++year) {
    rows.push_back({std::to_string(time.first_year + year)});
    for (const int row : columns) rows.back().push_back(figure(traced.record[row + year]));
  }
  const int data_lag = model.read_procedure(study.procedures.entry(id.procedure))[0].data_lag;
  const Names lines = split(line_up(rows), '\n');
  std::string text = fmt::format(
      "{}\n{} under {}, replicate {}. The projection starts in {}.\n\n{}\n", study.name, model.name,
      study.procedures.name(id.procedure), id.replicate + 1, time.first_future(), lines[0]);
  for (int year = first; year < time.years; ++year)
    text += decision_in(traced, model, data_lag, year) + lines[year - first + 1] + '\n';
  const double* events = &traced.record[model.layout.model.events];
  text += fmt::format("\nEvents: F at its cap {}, kept the last TAC {}, fit failed {}.\n",
                      events[kernel::kFAtCap], events[kernel::kKeptLastTac],
                      events[kernel::kFitFailed]);
  return text + describe_metrics(results, id, traced);
}

}  // namespace shoal

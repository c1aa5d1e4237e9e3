#include "host/output/export.hpp"
#include <fmt/format.h>

#include "host/output/arrays.hpp"

namespace shoal {
namespace {

// Where one model's series is stored. Any of these may be absent.
struct Stored {
  std::optional<std::string> history, projection, reference;
};

Stored locate(const ResultsFile& results, int model, const std::string& series) {
  return {results.stored_name("history", model, series),
          results.stored_name("projection", model, series),
          results.stored_name("reference", model, series)};
}

Names exported_series(const ResultsFile& results, const Names& wanted) {
  Names valid;
  for (const SeriesGroup group :
       {SeriesGroup::kHistory, SeriesGroup::kProjection, SeriesGroup::kReference}) {
    for (const std::string& name : series_in(results, group)) add_once(valid, name);
  }
  for (const std::string& name : wanted) {
    if (position(valid, name) < 0)
      throw InputError(fmt::format("--series: {} holds no series {}. {}", results.file().name(),
                                   quote(name), suggest(name, valid)));
  }
  if (!wanted.empty()) return wanted;
  if (results.stored_replicates() == 0 && results.study().procedures.size() > 0) {
    throw InputError(
        fmt::format("{} holds no trajectories. Export its metrics with --metrics, or its history "
                    "with --series.",
                    results.file().name()));
  }
  std::erase_if(valid, [](const std::string& name) {
    return position({"ssb", "catch", "tac", "f"}, name) < 0;
  });
  return valid;
}

// `values` is [replicate][year]. Missing values get no row.
void write_rows(const std::string& prefix, const std::string& series, std::span<const float> values,
                YearSpan years, const std::vector<double>& quantiles, std::ostream& out) {
  const std::size_t width = years.last - years.first + 1;
  const std::string name = csv_text(series);
  std::string text;
  for (std::size_t i = 0; i < values.size() && quantiles.empty(); ++i) {
    if (!std::isnan(values[i]))
      fmt::format_to(std::back_inserter(text), "{},{},{},{},{}\n", prefix, i / width + 1,
                     years.first + i % width, name, values[i]);
  }
  for (std::size_t y = 0; y < width && !quantiles.empty(); ++y) {
    std::vector<double> across;
    for (std::size_t i = y; i < values.size(); i += width) across.push_back(values[i]);
    sort_present(across);
    for (const double share : quantiles) {
      if (!across.empty())
        text += fmt::format("{},{},{},{},{}\n", prefix, share, years.first + y, name,
                            static_cast<float>(quantile_of_sorted<double>(across, share)));
    }
  }
  out << text;
}

void write_metrics(const ResultsFile& results, int model, const std::vector<int>& procedures,
                   int replicates, Engine& engine, std::ostream& out) {
  const Study& study = results.study();
  const std::size_t metrics = study.metrics.metrics.size();

  const StoredMetrics stored(results, engine);
  const std::size_t width = study.metrics.columns();
  for (const int p : procedures) {
    const std::vector<float> values = stored.columns(model, {p, 1});
    const std::string prefix =
        csv_text(study.models[model].name) + "," + csv_text(study.procedures.name(p));
    std::string text;
    for (std::size_t i = 0; i < replicates * width; ++i) {
      if (i % width < metrics && !std::isnan(values[i]))
        fmt::format_to(std::back_inserter(text), "{},{},{},{}\n", prefix, i / width + 1,
                       csv_text(study.metrics.metrics[i % width].name), values[i]);
    }
    out << text;
  }
}

void write_series(const ResultsFile& results, int model, const std::vector<int>& procedures,
                  const std::string& series, int replicates, const std::vector<double>& quantiles,
                  std::ostream& out) {
  const Study& study = results.study();
  const Timeline& time = study.time();
  const std::string om = csv_text(study.models[model].name) + ",";
  const Stored stored = locate(results, model, series);
  const Replicates all{0, replicates};
  if (stored.reference)
    write_rows(om, series, results.by_replicate("/reference/" + *stored.reference, model, all),
               {time.first_year, time.last_year()}, quantiles, out);
  if (stored.history)
    write_rows(om, series, results.by_replicate("/history/" + *stored.history, model, all),
               time.history(), quantiles, out);
  if (!stored.projection) return;
  for (const int p : procedures) {
    write_rows(om + csv_text(study.procedures.name(p)), series,
               results.projection(*stored.projection, model, {p, 1},
                                  {0, std::min(replicates, results.stored_replicates())}),
               {time.first_future(), time.last_year()}, quantiles, out);
  }
}

}  // namespace

void export_csv(const ResultsFile& results, const ExportOptions& options, std::ostream& out,
                const std::atomic<bool>* stop) {
  const std::vector<bool> models = chosen_models(results.study(), options.selection);
  const std::vector<int> procedures = chosen_procedures(results.study(), options.selection);
  if (!std::all_of(options.quantiles.begin(), options.quantiles.end(),
                   [](double share) { return kShare.holds(share); }))
    throw InputError("--quantiles must be from 0 to 1.");
  if (options.replicates.value_or(1) < 1) throw InputError("--replicates must be at least 1.");
  const int replicates =
      std::min(options.replicates.value_or(results.study().replicates), results.study().replicates);
  Engine engine({"cpu", 1}, {}, stop);
  if (options.metrics) results.require_metrics();
  const Names series = options.metrics ? Names{} : exported_series(results, options.series);
  out << (options.metrics             ? "om,mp,replicate,metric,value\n"
          : options.quantiles.empty() ? "om,mp,replicate,year,series,value\n"
                                      : "om,mp,quantile,year,series,value\n");
  for (int model = 0; model < count_of(models) && out; ++model) {
    if (!models[model]) continue;
    if (options.metrics) write_metrics(results, model, procedures, replicates, engine, out);
    for (const std::string& name : series) {
      engine.stop_if_asked();
      write_series(results, model, procedures, name, replicates, options.quantiles, out);
    }
  }
}

}  // namespace shoal

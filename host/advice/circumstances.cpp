// Exceptional circumstances: are the new observations inside what was projected?
//
// A real survey may fall in a year that the study did not simulate. So the stored study is
// projected again with a twin of each index that is seen every year. The twin has the same errors
// and is hidden from the rules, so the trajectories are the stored ones.
#include <fmt/core.h>

#include "host/advice/advice.hpp"
#include "host/common/parallel.hpp"
#include "host/common/text_table.hpp"
#include "host/projection/projector.hpp"

namespace shoal {
namespace {

constexpr int kMostProcedures = 200, kMostCompared = 4096;

struct NewObservations {
  std::string index;
  std::map<int, double> values;  // by year
};

std::vector<NewObservations> new_observations(const ModelSpec& stored, const ModelSpec& observed_by,
                                              const Data& data) {
  std::vector<NewObservations> all;
  for (int i = 0; i < count_of(stored.indices); ++i) {
    const int theirs = position(names_of(observed_by.indices), stored.indices[i].name);
    if (theirs < 0 || !stored.indices[i].future) continue;
    NewObservations fresh{stored.indices[i].name, {}};
    for (const auto& [year, seen] : data.indices[theirs]) {
      if (year >= stored.time.first_future() && year <= stored.time.last_year() &&
          !stored.data->indices[i].contains(year))
        fresh.values[year] = seen.value;
    }
    if (!fresh.values.empty()) all.push_back(fresh);
  }
  return all;
}

void add_twins(OperatingModel& model, const std::vector<NewObservations>& observations) {
  ModelSpec& spec = model.spec;
  Data data = *spec.data;
  const int originals = count_of(spec.indices);
  for (const NewObservations& fresh : observations) {
    const int i = position(names_of(spec.indices), fresh.index);
    if (i < 0 || !spec.indices[i].future)
      throw InputError(
          fmt::format("{} does not project the index {}.", quote(model.name), quote(fresh.index)));
    IndexSpec twin = spec.indices[i];
    twin.hidden = true;
    twin.likelihood_weight = 0;
    twin.future->from = spec.time.first_future();
    twin.future->every = 1;
    spec.indices.push_back(twin);
    data.indices.push_back(data.indices[i]);
    data.samples.emplace_back();
  }
  if (count_of(spec.indices) > kernel::kMaxIndices)
    throw InputError(
        fmt::format("checking needs room for a twin of each index, within the limit of {}.",
                    kernel::kMaxIndices));
  spec.data = std::make_shared<const Data>(data);
  model.layout = lay_out(spec, {});
  for (int i = originals; i < count_of(spec.indices); ++i)
    model.layout.series.push_back(
        {"twin/" + spec.indices[i].name, model.layout.model.index[i].series});
}

// `values` has each model's projections for one observation.
Circumstance compare(const std::vector<std::vector<double>>& values, const ModelSet& set,
                     double observed, double tail) {
  std::vector<std::pair<float, double>> weighted;
  for (std::size_t m = 0; m < values.size(); ++m) {
    for (const double value : values[m])
      weighted.emplace_back(static_cast<float>(value), set.weights[m] / count_of(values[m]));
  }
  const WeightedSample sample(std::move(weighted));
  return {"",
          "",
          0,
          observed,
          sample.quantile(tail),
          sample.quantile(0.5),
          sample.quantile(1 - tail),
          sample.share_below(observed)};
}

}  // namespace

std::vector<Circumstance> check_circumstances(const ResultsFile& results,
                                              const ModelSpec& observed_by, const Data& data,
                                              const Names& wanted, double level, Engine& engine) {
  if (!(level >= 0.5 && level <= 0.9999)) throw InputError("--level must be from 0.5 to 0.9999.");
  results.require_projections();
  Study study = results.study();
  study.procedures.keep(wanted);
  const int procedures = study.procedures.size();
  if (procedures > kMostProcedures)
    throw InputError(
        "the results hold too many procedures to check them all. Name the one in force with --mp.");
  const ModelSet set = ModelSet::reference(study);
  if (set.models.empty())
    throw InputError(fmt::format("{} has no reference operating model to check against.",
                                 results.file().name()));
  const std::vector<NewObservations> observations =
      new_observations(study.models[set.models[0]].spec, observed_by, data);
  if (observations.empty()) return {};
  for (OperatingModel& model : study.models) add_twins(model, observations);
  study.use_metrics({});

  Names series;
  for (const NewObservations& fresh : observations) series.push_back("twin/" + fresh.index);
  const int replicates = std::min(study.replicates, kMostCompared),
            years = study.time().future_years();
  Projector projector(study, results.fits(), engine, 3e8);
  std::vector<Circumstance> checks;
  for (int p = 0; p < procedures; ++p) {
    std::vector<Outcome> outcomes(set.models.size());
    parallel_for(engine.threads(), outcomes.size(), [&](std::size_t m) {
      outcomes[m] = projector.project({set.models[m], {0, replicates}, {p, 1}}, study.procedures,
                                      series, replicates);
    });
    for (std::size_t i = 0; i < observations.size(); ++i) {
      const double tail =
          0.5 *
          (1 - std::pow(level, 1.0 / count_of(observations[i].values)));  // Sidak's correction
      for (const auto& [year, observed] : observations[i].values) {
        std::vector<std::vector<double>> values(outcomes.size());
        for (std::size_t m = 0; m < outcomes.size(); ++m) {
          for (int r = 0; r < replicates; ++r)
            values[m].push_back(
                outcomes[m].series[i][r * years + year - study.time().first_future()]);
          sort_present(values[m]);
          if (values[m].empty())
            throw InputError(
                fmt::format("{} kept no replicate, so the reference set cannot be checked against.",
                            quote(study.models[set.models[m]].name)));
        }
        Circumstance& check = checks.emplace_back(compare(values, set, observed, tail));
        std::tie(check.procedure, check.index, check.year) =
            std::tuple(study.procedures.name(p), observations[i].index, year);
      }
    }
  }
  return checks;
}

std::string describe_circumstances(const std::vector<Circumstance>& checks, double level) {
  if (checks.empty())
    return "\nExceptional circumstances: there are no new observations in the projected years. "
           "Give them with --new-indices.\n";
  std::vector<Names> rows{
      {"Procedure", "Index", "Year", "Observed", "Lower", "Median", "Upper", "Percentile", ""}};
  for (const Circumstance& check : checks) {
    rows.push_back({check.procedure, check.index, std::to_string(check.year),
                    as_figure(check.observed), as_figure(check.low), as_figure(check.median),
                    as_figure(check.high), fmt::format("{:.1f}", 100 * check.share_below),
                    check.exceptional() ? "OUTSIDE" : "inside"});
  }
  const auto outside = std::count_if(checks.begin(), checks.end(),
                                     [](const Circumstance& check) { return check.exceptional(); });
  return fmt::format(
      "\nExceptional circumstances, against the weighted reference set\nThe intervals allow for "
      "the number of years checked: together, each index's cover {:.4g}%.\n{}{}\n",
      100 * level, line_up(rows, 2),
      outside == 0 ? "Every observation is inside its interval: there is no sign of exceptional "
                     "circumstances."
                   : fmt::format("{} of {} are outside: exceptional circumstances may apply.",
                                 outside, checks.size()));
}

}  // namespace shoal

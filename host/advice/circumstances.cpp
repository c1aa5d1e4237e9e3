// Exceptional circumstances: are the new observations inside what was projected?
//
// A real survey may fall in a year that the study did not simulate. So the stored study is
// projected again with a twin of each index that is seen every year. The twin has the same errors
// and is hidden from the rules, so the trajectories are the stored ones.
#include <fmt/core.h>

#include "host/advice/advice.hpp"
#include "host/common/parallel.hpp"
#include "host/projection/projector.hpp"

namespace shoal {
namespace {

using Kind = ObservedSeries::Kind;

constexpr int kMostProcedures = 200, kMostCompared = 4096, kAtOnce = 256;
// A catch within this share of what was projected is never exceptional, even if the study has every
// TAC taken exactly.
constexpr double kCatchLeeway = 0.1;

// One real value in a projected year.
struct NewObservation {
  std::string label, series;
  std::string per;     // the series of TACs that it is a share of, or none
  std::string family;  // whose intervals are set together
  int year = 0;        // from the first of the run
  double value = 0;
  bool is_catch = false;
};

double share_of(double caught, double tac) { return caught == tac ? 1 : caught / tac; }

// A catch is compared as a share of its TAC, if that is known.
NewObservation new_catch(const RealObservations& real, const ObservedSeries& series, int year,
                         double caught) {
  const std::string& area = real.model().spec.units[series.owner].name;
  const std::string where = real.model().spec.units.size() > 1 ? " in " + area : "";
  const double tac = real.tac(series.owner, real.model().spec.time.first_year + year);
  if (std::isnan(tac)) return {"catch" + where, series.name, "", series.name, year, caught, true};
  return {
      "catch / TAC" + where, series.name, where.empty() ? "tac" : "tac." + area, series.name, year,
      share_of(caught, tac), true};
}

std::vector<NewObservation> new_observations(const OperatingModel& stored, std::uint64_t seed,
                                             const RealObservations& real) {
  const ObservedData before = observed_in_tables(stored, seed);
  const int shift = stored.spec.time.first_year - real.model().spec.time.first_year;
  if (shift != 0)
    throw InputError(
        "the results start in another year than the study. Check them against the study that made "
        "them.");
  std::vector<NewObservation> all;
  for (const ObservedSeries& series : real.observed().series()) {
    const std::span<const double> now = real.observed().of(series.row),
                                  then = before.of(series.name);
    if (series.kind == Kind::kTac || then.empty()) continue;
    const bool is_index = series.kind == Kind::kIndex,
               is_by_age = series.kind == Kind::kAgeCount || series.kind == Kind::kCatchNumbers;
    if (is_index && stored.layout.find(series.name)->in_om()) continue;
    for (int y = stored.spec.time.history_years; y < std::min(count_of(now), count_of(then)); ++y) {
      if (std::isnan(now[y])) continue;
      if (series.kind == Kind::kCatch) {
        all.push_back(new_catch(real, series, y, now[y]));
      } else if (std::isnan(then[y])) {
        all.push_back({is_index ? real.model().spec.indices[series.owner].name : series.name,
                       series.name, "",
                       is_by_age ? fmt::format("{} {}", static_cast<int>(series.kind), series.owner)
                                 : series.name,
                       y, now[y]});
      }
    }
  }
  std::ranges::stable_sort(all, [](const NewObservation& a, const NewObservation& b) {
    return std::tuple(!a.is_catch, a.is_catch ? a.label : "") <
           std::tuple(!b.is_catch, b.is_catch ? b.label : "");
  });
  return all;
}

// An age of a multinomial sample has none, since it cannot be drawn apart from the others.
void add_twins(OperatingModel& model, const std::vector<NewObservation>& observations) {
  ModelSpec& spec = model.spec;
  Data data = *spec.data;
  for (int i = 0, originals = count_of(spec.indices); i < originals; ++i) {
    if (!spec.indices[i].future || spec.sample_of(i) != nullptr ||
        std::ranges::count(observations, "index." + spec.indices[i].name,
                           &NewObservation::series) == 0)
      continue;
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
}

// By observation: its values in one model's kept replicates.
using Projections = std::vector<std::vector<double>>;

Projections project_observations(Projector& projector, int model, int procedure,
                                 const std::vector<NewObservation>& observations) {
  const Study& study = projector.study();
  const int replicates = std::min(study.replicates, kMostCompared);
  Projections values(observations.size());
  for (int first = 0; first < replicates; first += kAtOnce) {
    const ObservedData seen =
        projector.observe(model, {first, std::min(kAtOnce, replicates - first)}, procedure);
    for (std::size_t i = 0; i < observations.size(); ++i) {
      const NewObservation& own = observations[i];
      const std::string name =
          seen.of("twin/" + own.label).empty() ? own.series : "twin/" + own.label;
      if (seen.of(name).empty())
        throw InputError(fmt::format("{} does not project {}.", quote(study.models[model].name),
                                     quote(own.label)));
      for (int r = 0; r < seen.replicates(); ++r) {
        const double value = seen.of(name, r)[own.year];
        if (!std::isnan(value))
          values[i].push_back(own.per.empty() ? value
                                              : share_of(value, seen.of(own.per, r)[own.year]));
      }
    }
  }
  return values;
}

// None if some model has no value for it.
std::optional<Circumstance> compare(const std::vector<Projections>& by_model, const ModelSet& set,
                                    const std::vector<NewObservation>& observations, int i,
                                    double level) {
  const NewObservation& own = observations[i];
  std::vector<std::pair<float, double>> weighted;
  for (std::size_t m = 0; m < by_model.size(); ++m) {
    if (by_model[m][i].empty()) return std::nullopt;
    for (const double value : by_model[m][i])
      weighted.emplace_back(static_cast<float>(value), set.weights[m] / count_of(by_model[m][i]));
  }
  const WeightedSample sample(std::move(weighted));
  const auto together =
      static_cast<double>(std::ranges::count(observations, own.family, &NewObservation::family));
  const double tail = 0.5 * (1 - std::pow(level, 1 / together));  // Sidak's correction
  Circumstance check{"",
                     own.label,
                     0,
                     own.value,
                     sample.quantile(tail),
                     sample.quantile(0.5),
                     sample.quantile(1 - tail),
                     sample.share_below(own.value)};
  if (own.is_catch) {
    check.low = std::min(check.low, (1 - kCatchLeeway) * check.median);
    check.high = std::max(check.high, (1 + kCatchLeeway) * check.median);
  }
  return check;
}

}  // namespace

std::vector<Circumstance> check_circumstances(const ResultsFile& results,
                                              const RealObservations& real, const Names& wanted,
                                              double level, Engine& engine, Names& notes) {
  if (!(level >= 0.5 && level <= 0.9999)) throw InputError("--level must be from 0.5 to 0.9999.");
  results.require_projections();
  Study study = results.study();
  study.procedures.keep(wanted);
  if (study.procedures.size() > kMostProcedures)
    throw InputError(
        "the results hold too many procedures to check them all. Name the one in force with --mp.");
  const ModelSet set = ModelSet::reference(study);
  if (set.models.empty())
    throw InputError(fmt::format("{} has no reference operating model to check against.",
                                 results.file().name()));
  const std::vector<NewObservation> observations =
      new_observations(study.models[set.models[0]], study.seed, real);
  if (observations.empty()) return {};
  for (const int model : set.models) {
    if (std::ranges::count(
            read_kept(results.file(), model, std::min(study.replicates, kMostCompared)), true) == 0)
      throw InputError(
          fmt::format("{} kept no replicate, so the reference set cannot be checked against.",
                      quote(study.models[model].name)));
    add_twins(study.models[model], observations);
  }
  study.use_metrics({});

  Projector projector(study, results.fits(), engine, 3e8);
  std::vector<Circumstance> checks;
  for (int p = 0; p < study.procedures.size(); ++p) {
    std::vector<Projections> by_model(set.models.size());
    parallel_for(engine.threads(), by_model.size(), [&](std::size_t m) {
      by_model[m] = project_observations(projector, set.models[m], p, observations);
    });
    for (int i = 0; i < count_of(observations); ++i) {
      const NewObservation& own = observations[i];
      const int year = study.time().first_year + own.year;
      if (std::optional<Circumstance> check = compare(by_model, set, observations, i, level)) {
        std::tie(check->procedure, check->year) = std::pair(study.procedures.name(p), year);
        checks.push_back(*check);
      } else {
        add_once(
            notes,
            fmt::format("{} of {} is not checked, since the study did not sample it in that year.",
                        own.label, year));
      }
      if (own.is_catch && own.per.empty())
        add_once(notes,
                 "A catch whose TAC is not known is set against the projected catches instead. "
                 "Give the TACs with --past-tac.");
    }
  }
  return checks;
}

}  // namespace shoal

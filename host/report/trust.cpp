// What the report shows of the fits, of the Monte Carlo error, and of the rules themselves.
#include "host/common/parallel.hpp"
#include "host/report/data.hpp"
#include "kernels/cpu/trace.hpp"

namespace shoal::report {
namespace {

constexpr int kMostConditionings = 16, kMostSampled = 500, kBins = 16;

// `value(replicate, year)` over the kept replicates.
template <class Value>
Json history_bands(const Deck& deck, int years, const Value& value) {
  Json bands = Json::array();
  for (int year = 0; year < years; ++year) {
    std::vector<double> values;
    for (int r = 0; r < deck.replicates.count; ++r) {
      if (deck.status[r] == FitStatus::kKept) values.push_back(value(r, year));
    }
    sort_seen(values);
    for (std::size_t band = 0; band < kBands.size(); ++band)
      bands[band].push_back(rounded(quantile_of_sorted<double>(values, kBands[band]), 3));
  }
  return bands;
}

Json histories(const Study& study, const OperatingModel& model, const Deck& deck) {
  const kernel::Model& rows = model.layout.model;
  Json all = Json::array();
  for (int s = 0; s < rows.stocks && model.spec.start_year < model.spec.time.first_future(); ++s) {
    const auto add = [&](const std::string& label, int row, int divisor) {
      const auto value = [&](int r, int year) {
        return deck.at(row + year, r) / (divisor < 0 ? 1 : deck.at(divisor + year, r));
      };
      all.push_back({{"owner", rows.stocks > 1 ? model.spec.stocks[s].name : ""},
                     {"label", label},
                     {"bands", history_bands(deck, rows.history_years, value)}});
    };
    const bool pooled = model.spec.stocks[s].pooled;
    add(pooled ? "Residual biomass (" + study.unit + ")" : "Depletion (SSB / SSB0)",
        rows.stock[s].series.ssb, pooled ? -1 : model.layout.reference[s].ssb0);
    add(pooled ? "Exploitation rate (per year)" : "F (per year)", rows.stock[s].f, -1);
    add(pooled ? "Recruitment (" + study.unit + ")" : "Recruits (catch unit / weight unit)",
        rows.stock[s].series.recruits, -1);
  }
  return all;
}

Json index_fits(const OperatingModel& model, const Deck& deck) {
  const ModelSpec& spec = model.spec;
  Json all = Json::array();
  for (std::size_t i = 0; i < spec.indices.size(); ++i) {
    Json points = Json::array();
    for (const auto& [year, seen] : spec.data->indices[i]) {
      const double sd = spec.indices[i].sd_multiplier *
                        (std::isnan(seen.sd) ? spec.indices[i].log_sd.value_or(0) : seen.sd);
      if (year >= spec.start_year && spec.time.history().holds(year))
        points.push_back({year, rounded(seen.value), rounded(sd, 3)});
    }
    if (points.empty()) continue;
    all.push_back({{"name", spec.indices[i].name},
                   {"fitted", spec.method == ModelSpec::Method::kSra &&
                                  spec.indices[i].likelihood_weight > 0},
                   {"observed", points},
                   {"bands", history_bands(deck, spec.time.history_years, [&](int r, int year) {
                      return deck.at(model.layout.fitted[i] + year, r);
                    })}});
  }
  return all;
}

// Observed and expected shares, each pooled over the years by sample size.
Json composition_fits(const Study& study, int m, const FitSource& source) {
  const ModelSpec& spec = study.models[m].spec;
  std::vector<Fit> fits = unpack_fits(spec, source({study.models[m].conditioning, 0}));
  std::erase_if(fits, [](const Fit& fit) { return !fit.kept(); });
  Json all = Json::array();
  for (const DataSet& set : data_sets(spec)) {
    if (set.bins == 0 || fits.empty()) continue;
    const Samples& samples = spec.data->samples[set.series];
    const bool ages = set.kind == DataSet::Kind::kAges;
    const std::vector<double>& edges = samples.length_edges;
    std::vector<double> x(set.bins), observed(set.bins), expected(set.bins);
    for (int bin = 0; bin < set.bins; ++bin) {
      x[bin] = ages                  ? spec.stocks[set.stock].first_age + bin
               : bin == 0            ? 1.5 * edges[0] - 0.5 * edges[1]
               : bin == set.bins - 1 ? 1.5 * edges[bin - 1] - 0.5 * edges[bin - 2]
                                     : 0.5 * (edges[bin - 1] + edges[bin]);
      for (const auto& [year, seen] : ages ? samples.ages : samples.lengths)
        observed[bin] += spec.time.history().holds(year) ? seen.sample_size * seen.shares[bin] : 0;
      for (const Fit& fit : fits)
        expected[bin] += fit.compositions[set.first_bin + bin] / count_of(fits);
    }
    const double total = sum(observed);
    for (double& share : observed) share /= total;
    all.push_back({{"name", set.name},
                   {"axis", ages ? "Age (years)" : "Length (unit of linf)"},
                   {"x", rounded_all(x)},
                   {"observed", rounded_all(observed, 3)},
                   {"expected", rounded_all(expected, 3)}});
  }
  return all;
}

Json drawn_and_kept(const OperatingModel& model, const Deck& deck) {
  const Names names = parameter_names(model.spec);
  Json all = Json::array();
  for (std::size_t i = 0; i < names.size() && all.size() < 24; ++i) {
    std::vector<double> values;
    for (std::size_t at = i; at < deck.parameters.size(); at += names.size())
      values.push_back(deck.parameters[at]);
    const auto [low, high] = std::ranges::minmax(values);
    if (!(low < high)) continue;
    std::vector<int> drawn(kBins), kept(kBins);
    for (std::size_t r = 0; r < values.size(); ++r) {
      const int bin =
          std::min(kBins - 1, static_cast<int>((values[r] - low) / (high - low) * kBins));
      ++drawn[bin];
      kept[bin] += deck.status[r] == FitStatus::kKept ? 1 : 0;
    }
    all.push_back({{"name", names[i]},
                   {"low", rounded(low, 6)},
                   {"high", rounded(high, 6)},
                   {"drawn", drawn},
                   {"kept", kept}});
  }
  return all;
}

// A deck in which the indices have stayed for some years at a multiple of their recent level, and
// the catch and TAC at their last values.
class SteadyFuture {
 public:
  SteadyFuture(const OperatingModel& model, Deck deck)
      : rows_(model.layout.model),
        deck_(std::move(deck)),
        year_(std::min(rows_.first_decision + 6, rows_.years - 1)) {
    for (int u = 0; u < rows_.units; ++u) {
      const kernel::UnitModel& unit = rows_.unit[u];
      for (int y = rows_.history_years; y < year_; ++y)
        at(unit.reported + y) = at(unit.tac + y) = at(unit.tac + rows_.first_decision - 1);
    }
    for (int i = 0; i < rows_.indices; ++i) {
      const kernel::Window<double> past{{&at(rows_.index[i].series)}, rows_.history_years};
      const double recent = kernel::mean_of_latest(past, 0, 3);
      levels_.push_back(std::isnan(recent) ? at(model.layout.fitted[i] + rows_.history_years - 1)
                                           : recent);
    }
  }

  int year() const { return year_; }
  const double* with_indices_at(double multiple) {
    for (int i = 0; i < rows_.indices; ++i) {
      for (int y = rows_.history_years; y <= year_ && rows_.index[i].simulated; ++y) {
        if (!std::isnan(at(rows_.index[i].multiplier.at(y))))
          at(rows_.index[i].series + y) = multiple * levels_[i];
      }
    }
    return deck_.doubles.data();
  }

 private:
  double& at(int row) { return deck_.doubles[static_cast<std::size_t>(row) * kernel::kBlock]; }

  const kernel::Model& rows_;
  Deck deck_;
  int year_;
  std::vector<double> levels_;
};

}  // namespace

Json fits_to_data(const Context& context) {
  const Study& study = context.study();
  const FitSource fits = context.scores.results().fits();
  std::vector<Json> all(std::min(count_of(study.conditionings), kMostConditionings));
  parallel_for(context.engine.threads(), all.size(), [&](std::size_t c) {
    const int m = study.conditionings[c].model;
    const OperatingModel& model = study.models[m];
    const Deck deck =
        make_deck(study, fits, m, {0, std::min(study.replicates, kMostSampled)}, false);
    all[c] = {{"name", model.name},
              {"histories", histories(study, model, deck)},
              {"indices", index_fits(model, deck)},
              {"compositions", composition_fits(study, m, fits)},
              {"parameters", drawn_and_kept(model, deck)}};
  });
  return all;
}

// The first view's values, had the run stopped at fewer replicates.
Json convergence(const Context& context) {
  constexpr int kSteps = 16;
  Study fewer = context.study();
  const int replicates = std::min(fewer.replicates, 5000), procedures = count_of(context.detailed);
  const std::size_t width = fewer.metrics.columns(), each = width * fewer.replicates;
  const ModelSet& set = context.views[0].set;
  std::map<int, std::vector<float>> columns;
  for (const int model : set.models)
    columns[model] = context.scores.columns_of_few(model, context.detailed);
  Json counts = Json::array(), values = Json::array();
  for (int step = 1; step <= std::min(kSteps, replicates); ++step) {
    fewer.replicates = replicates * step / std::min(kSteps, replicates);
    const ColumnSource first_ones = [&](int model) {
      std::vector<float> part;
      for (int p = 0; p < procedures; ++p)
        part.insert(part.end(), &columns[model][p * each],
                    &columns[model][p * each] + width * fewer.replicates);
      std::vector<bool> kept = context.scores.kept(model);
      kept.resize(fewer.replicates);
      return ModelColumns{part, kept};
    };
    const Summary summary =
        summarise(fewer, first_ones, procedures, set, Coverage::kSetOnly, context.engine);
    counts.push_back(fewer.replicates);
    for (int p = 0; p < procedures; ++p) {
      for (int m = 0; m < summary.metrics; ++m)
        values[p][m].push_back(rounded(summary.mean[summary.cell(p, m)].value));
    }
  }
  return {{"replicates", counts}, {"values", values}};
}

Json rule_shapes(const Context& context) {
  const Study& study = context.study();
  std::vector<int> models = context.views[0].set.models;
  for (int any = 0; any < count_of(study.models); ++any) models.push_back(any);
  const auto first_kept = [&](int model) {
    const std::vector<bool> kept = context.scores.kept(model);
    return static_cast<int>(std::find(kept.begin(), kept.end(), true) - kept.begin());
  };
  const int m = *std::find_if(models.begin(), models.end() - 1,
                              [&](int model) { return first_kept(model) < study.replicates; });
  const OperatingModel& model = study.models[m];
  SteadyFuture future(
      model, make_deck(study, context.scores.results().fits(), m, {first_kept(m), 1}, true));
  std::vector<double> multiples;
  for (int i = 1; i <= 80; ++i) multiples.push_back(i / 40.0);
  Json all = Json::array();
  for (const int p : context.detailed) {
    Json& own = all.emplace_back(nullptr);
    if (study.procedures.is_reference(p) || future.year() < model.layout.model.first_decision)
      continue;
    RuleSet rules = model.empty_rules();
    model.add_rules(study.procedures.entry(p), rules);
    for (const double multiple : multiples) {
      for (const kernel::RuleStep& step :
           kernel::trace_decision(batch_of(model, rules, future.with_indices_at(multiple), 1),
                                  rules.named_rows, future.year())
               .steps) {
        if (step.name == "rule's TAC" || step.name == "TAC")
          own[step.unit][step.name == "TAC" ? "limited" : "raw"].push_back(rounded(step.value));
      }
    }
  }
  return {{"multiples", multiples},
          {"year", model.spec.time.first_year + future.year()},
          {"units", names_of(model.spec.units)},
          {"procedures", all}};
}

}  // namespace shoal::report

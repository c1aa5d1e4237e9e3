// What the report shows of the conditioning.
#include "host/common/parallel.hpp"
#include "host/performance/diagnostics.hpp"
#include "host/report/data.hpp"
#include "host/results/retrospectives.hpp"

namespace shoal::report {
namespace {

constexpr int kMostConditionings = 16, kMostSampled = 500, kBins = 16;

// `value(replicate, year)` over the kept replicates.
template <class Value>
Json history_bands(const OmRows& om, int years, int digits, const Value& value) {
  Json bands = Json::array();
  for (int year = 0; year < years; ++year) {
    std::vector<double> values;
    for (int r = 0; r < om.replicates.count; ++r) {
      if (om.status[r] == FitStatus::kKept) values.push_back(value(r, year));
    }
    sort_present(values);
    for (std::size_t band = 0; band < kBands.size(); ++band)
      bands[band].push_back(rounded(quantile_of_sorted<double>(values, kBands[band]), digits));
  }
  return bands;
}

Json histories(const OperatingModel& model, const OmRows& om) {
  const kernel::Model& rows = model.layout.model;
  Json all = Json::array();
  for (int s = 0; s < rows.stocks && model.spec.start_year < model.spec.time.first_future(); ++s) {
    const auto add = [&](const char* axis, int row, int divisor) {
      const auto value = [&](int r, int year) {
        return om.at(row + year, r) / (divisor < 0 ? 1 : om.at(divisor + year, r));
      };
      all.push_back({{"owner", rows.stocks > 1 ? model.spec.stocks[s].name : ""},
                     {"axis", axis},
                     {"bands", history_bands(om, rows.history_years, 3, value)}});
    };
    const bool pooled = model.spec.stocks[s].pooled;
    add(pooled ? "residual_biomass" : "depletion", rows.stock[s].series.ssb,
        pooled ? -1 : model.layout.reference[s].ssb0);
    add(pooled ? "exploitation_rate" : "f", rows.stock[s].f, -1);
    add(pooled ? "recruitment" : "recruits", rows.stock[s].series.recruits, -1);
  }
  return all;
}

Json index_fits(const OperatingModel& model, const OmRows& om) {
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
                   {"bands", history_bands(om, spec.time.history_years, 4, [&](int r, int year) {
                      return om.at(model.layout.fitted[i] + year, r);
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
    const bool ages = set.kind == DataSet::Kind::kAges,
               by_stock = set.kind == DataSet::Kind::kStocks;
    const std::vector<double>& edges = samples.length_edges;
    std::vector<double> x(set.bins), observed(set.bins), expected(set.bins);
    for (int bin = 0; bin < set.bins; ++bin) {
      x[bin] = by_stock              ? bin + 1
               : ages                ? spec.stocks[set.stock].first_age + bin
               : bin == 0            ? 1.5 * edges[0] - 0.5 * edges[1]
               : bin == set.bins - 1 ? 1.5 * edges[bin - 1] - 0.5 * edges[bin - 2]
                                     : 0.5 * (edges[bin - 1] + edges[bin]);
      for (const auto& [year, seen] : set.compositions(spec))
        observed[bin] += spec.time.history().holds(year) ? seen.sample_size * seen.shares[bin] : 0;
      for (const Fit& fit : fits)
        expected[bin] += fit.compositions[set.first_bin + bin] / count_of(fits);
    }
    const double total = sum(observed);
    for (double& share : observed) share /= total;
    all.push_back({{"name", set.name},
                   {"axis", by_stock ? "stock"
                            : ages   ? "age"
                                     : "length"},
                   {"x", rounded_all(x)},
                   {"observed", rounded_all(observed, 3)},
                   {"expected", rounded_all(expected, 3)}});
  }
  return all;
}

Json drawn_and_kept(const OperatingModel& model, const OmRows& om) {
  const Names names = parameter_names(model.spec);
  Json all = Json::array();
  for (std::size_t i = 0; i < names.size() && all.size() < 24; ++i) {
    std::vector<double> values;
    for (std::size_t at = i; at < om.parameters.size(); at += names.size())
      values.push_back(om.parameters[at]);
    const auto [low, high] = std::ranges::minmax(values);
    if (!(low < high)) continue;
    std::vector<int> drawn(kBins), kept(kBins);
    for (std::size_t r = 0; r < values.size(); ++r) {
      const int bin =
          std::min(kBins - 1, static_cast<int>((values[r] - low) / (high - low) * kBins));
      ++drawn[bin];
      kept[bin] += om.status[r] == FitStatus::kKept ? 1 : 0;
    }
    all.push_back({{"name", names[i]},
                   {"low", rounded(low, 6)},
                   {"high", rounded(high, 6)},
                   {"drawn", drawn},
                   {"kept", kept}});
  }
  return all;
}

// The median and the 95% range of the stock's state, and of each data set's residual.
Json estimates(const Diagnostics& diagnostics) {
  Json all = Json::array();
  for (const auto& [name, values] : diagnostics.derived_quantities) {
    const std::string kind = name.substr(0, name.find('.'));
    if (position({"depletion", "ssb_over_ssb_msy", "residual"}, kind) < 0) continue;
    Json points = Json::array();
    for (const double share : {0.5, 0.025, 0.975})
      points.push_back(rounded(quantile_of_sorted<double>(values, share)));
    all.push_back({{"kind", kind},
                   {"owner", name.substr(std::min(kind.size() + 1, name.size()))},
                   {"points", points}});
  }
  return all;
}

}  // namespace

Json retrospectives_in(const ResultsFile& results) {
  Json all = Json::array();
  for (const Retrospective& one : read_retrospectives(results.file(), results.study().time())) {
    Json peels = Json::array();
    for (const Retrospective::Peel& peel : one.peels)
      peels.push_back({{"lastYear", peel.last_year},
                       {"draws", peel.kept},
                       {"errors", rounded_all(peel.errors)},
                       {"ssb", rounded_all(peel.ssb_errors, 3)}});
    all.push_back({{"name", one.name}, {"peels", peels}, {"rho", rounded_all(one.mohns_rho())}});
    if (count_of(all) == 4 * kMostConditionings) break;
  }
  return all;
}

Json fits_to_data(const ResultsFile& results, const Naming& naming, int threads) {
  const Study& study = results.study();
  const Schema schema(study);
  const FitSource fits = results.fits();
  std::vector<Json> all(std::min(count_of(study.conditionings), kMostConditionings));
  parallel_for(threads, all.size(), [&](std::size_t c) {
    const int m = study.conditionings[c].model;
    const OperatingModel& model = study.models[m];
    const OmRows om =
        make_om_rows(study, fits, m, {0, std::min(study.replicates, kMostSampled)}, false);
    all[c] = {{"name", model.name},
              {"label", naming.model(m).label},
              {"estimates", estimates(Diagnostics(results, schema, m))},
              {"histories", histories(model, om)},
              {"indices", index_fits(model, om)},
              {"compositions", composition_fits(study, m, fits)},
              {"parameters", drawn_and_kept(model, om)}};
  });
  return all;
}

}  // namespace shoal::report

#include "host/model/fit.hpp"

#include <array>

namespace shoal {
namespace {

// The order is part of the results format.
constexpr std::array kVectors{&Fit::r0,     &Fit::autocorrelation, &Fit::least,
                              &Fit::most,   &Fit::catchability,    &Fit::equilibrium_f,
                              &Fit::ogives, &Fit::deviations,      &Fit::f,
                              &Fit::misfit, &Fit::residual,        &Fit::compositions};
constexpr std::size_t kScalars = 3;

}  // namespace

const Names& status_names() {
  static const Names names{"kept",     "no_convergence",     "hessian_not_positive_definite",
                           "f_at_cap", "target_unreachable", "no_equilibrium"};
  return names;
}

const Names& status_reasons() {
  static const Names reasons{"kept",
                             "the fit did not converge",
                             "the Hessian is not positive definite",
                             "the history needs F at the cap",
                             "the target cannot be reached",
                             "the stock cannot sustain the fleets' equilibrium_f"};
  return reasons;
}

std::vector<DataSet> data_sets(const ModelSpec& spec) {
  using Kind = DataSet::Kind;
  std::vector<DataSet> sets;
  if (spec.method != ModelSpec::Method::kSra) return sets;
  int next_bin = 0;
  const auto add = [&](const auto& by_year, const DataSet& set) {
    if (set.weight == 0 || by_year.empty() || by_year.begin()->first >= spec.time.first_future())
      return;
    sets.push_back(set);
    sets.back().first_bin = std::exchange(next_bin, next_bin + set.bins);
  };
  const auto add_samples = [&](int series, int stock, const std::string& name,
                               const CompositionWeights& weights) {
    const Samples& samples = spec.data->samples[series];
    add(samples.ages,
        {Kind::kAges, series, stock, weights.ages, "ages." + name, 0, spec.stocks[stock].ages});
    add(samples.lengths, {Kind::kLengths, series, stock, weights.lengths, "lengths." + name, 0,
                          count_of(samples.length_edges) + 1});
    add(samples.mean_length,
        {Kind::kMeanLength, series, stock, weights.mean_length, "mean_length." + name});
  };
  const int fleets = count_of(spec.fleets);
  for (int i = 0; i < fleets; ++i) {
    const FleetSpec& fleet = spec.fleets[i];
    add(spec.data->catches[i], {Kind::kCatch, i, spec.stock_of(fleet), fleet.on_effort ? 1.0 : 0.0,
                                "catch." + fleet.name});
    add_samples(i, spec.stock_of(fleet), fleet.name, fleet.weights);
  }
  for (int i = 0; i < count_of(spec.indices); ++i) {
    const IndexSpec& index = spec.indices[i];
    add(spec.data->indices[i], {Kind::kIndex, fleets + i, spec.stock_of(index),
                                index.likelihood_weight, "index." + index.name});
    add_samples(fleets + i, spec.stock_of(index), index.name, index.weights);
  }
  for (int s = 0; s < count_of(spec.stocks); ++s) {
    for (int t = 0; t < count_of(spec.stocks[s].targets); ++t)
      sets.push_back({Kind::kPrior, t, s, 1, spec.stocks[s].targets[t].value.name});
  }
  return sets;
}

Fit::Fit(const ModelSpec& spec)
    : r0(spec.stocks.size(), 1),
      autocorrelation(spec.stocks.size()),
      least(spec.stocks.size(), kMissing),
      most(least),
      catchability(spec.fleets.size(), kMissing),
      equilibrium_f(spec.fleets.size()),
      ogives(spec.selectivities.size() * spec.stocks.size() * 3, kMissing),
      deviations(spec.stocks.size() * spec.time.history_years),
      f(spec.fleets.size() * spec.time.history_years * spec.time.seasons) {
  for (const DataSet& set : data_sets(spec)) {
    misfit.push_back(kMissing);
    residual.push_back(kMissing);
    compositions.resize(compositions.size() + set.bins);
  }
}

void Fit::apply_to(DrawnModel& drawn) const {
  const int stocks = count_of(drawn.stocks);
  for (int i = 0; i < count_of(ogives) / 3; ++i) {
    const double* ogive = &ogives[static_cast<std::size_t>(i) * 3];
    if (!std::isnan(ogive[0]))
      drawn.reshape(i / stocks, i % stocks, {ogive[0], ogive[1], ogive[2]});
  }
}

void Fit::pack(std::vector<double>& values) const {
  values.insert(values.end(), {static_cast<double>(status), objective, largest_gradient});
  for (const auto member : kVectors)
    values.insert(values.end(), (this->*member).begin(), (this->*member).end());
}

std::size_t Fit::packed_size() const {
  std::size_t size = kScalars;
  for (const auto member : kVectors) size += (this->*member).size();
  return size;
}

void Fit::unpack(std::span<const double> values) {
  if (values.size() != packed_size() ||
      !(values[0] >= 0 && values[0] < static_cast<double>(status_names().size()))) {
    throw InputError("the stored conditioning is damaged. Condition the study again.");
  }
  status = static_cast<FitStatus>(values[0]);
  objective = values[1];
  largest_gradient = values[2];
  auto next = values.begin() + kScalars;
  for (const auto member : kVectors) {
    std::copy_n(next, (this->*member).size(), (this->*member).begin());
    next += std::ssize(this->*member);
  }
}

}  // namespace shoal

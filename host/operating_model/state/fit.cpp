#include "host/operating_model/state/fit.hpp"

#include <array>

namespace shoal {
namespace {

// The order is part of the results format.
constexpr std::array kVectors{&Fit::r0,      &Fit::autocorrelation, &Fit::least,
                              &Fit::most,    &Fit::catchability,    &Fit::equilibrium_f,
                              &Fit::ogives,  &Fit::deviations,      &Fit::f,
                              &Fit::misfit,  &Fit::residual,        &Fit::compositions,
                              &Fit::m_scale, &Fit::steepness,       &Fit::q};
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
    add(samples.mean_weight,
        {Kind::kMeanWeight, series, stock, weights.mean_weight, "mean_weight." + name});
    add(samples.stocks, {Kind::kStocks, series, stock, weights.stocks, "stock_shares." + name, 0,
                         count_of(spec.stocks)});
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

const std::map<int, Composition>& DataSet::compositions(const ModelSpec& spec) const {
  const Samples& samples = spec.data->samples[series];
  return kind == Kind::kAges      ? samples.ages
         : kind == Kind::kLengths ? samples.lengths
                                  : samples.stocks;
}

const Observations& DataSet::observations(const ModelSpec& spec) const {
  if (kind == Kind::kCatch) return spec.data->catches[series];
  if (kind == Kind::kIndex) return spec.data->indices[series - spec.fleets.size()];
  return kind == Kind::kMeanLength ? spec.data->samples[series].mean_length
                                   : spec.data->samples[series].mean_weight;
}

// Every selectivity has a place for each stock. Males and later blocks come after all those.
std::vector<EstimatedShape> estimated_shapes(const ModelSpec& spec) {
  const int stocks = count_of(spec.stocks), firsts = count_of(spec.selectivities) * stocks;
  std::vector<EstimatedShape> shapes;
  for (int i = 0, next = firsts; i < firsts; ++i) {
    const Curve& both = spec.selectivities[i / stocks].by_stock[i % stocks];
    for (int sex = 0; sex < (both.male ? 2 : 1) && both.estimated > 0; ++sex) {
      shapes.push_back({i / stocks, i % stocks, sex, spec.time.first_year, sex == 0 ? i : next++});
      for (const int year : both.of_sex(sex).blocks)
        shapes.push_back({i / stocks, i % stocks, sex, year, next++});
    }
  }
  return shapes;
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
  for (const EstimatedShape& shape : estimated_shapes(spec))
    ogives.resize(std::max<std::size_t>(ogives.size(), 3L * shape.place + 3), kMissing);
  for (const StockSpec& stock : spec.stocks) {
    if (stock.m_log_sd) m_scale.assign(spec.stocks.size(), 1);
    if (stock.steepness_sd) steepness.assign(spec.stocks.size(), kMissing);
  }
  for (const IndexSpec& index : spec.indices) {
    if (index.q_log_sd) q.assign(spec.indices.size(), kMissing);
  }
  for (const DataSet& set : data_sets(spec)) {
    misfit.push_back(kMissing);
    residual.push_back(kMissing);
    compositions.resize(compositions.size() + set.bins);
  }
}

void Fit::apply_to(DrawnModel& drawn) const {
  std::map<std::pair<int, int>, std::vector<Curve>> curves;  // by selectivity and stock, then sex
  for (const EstimatedShape& shape : estimated_shapes(drawn.spec)) {
    const Ogive<double> own = ogive(shape.place);
    if (std::isnan(own.low)) continue;
    std::vector<Curve>& sexes = curves[{shape.id, shape.stock}];
    const bool is_first = count_of(sexes) == shape.sex;
    Curve& curve = is_first ? sexes.emplace_back(shape.curve(drawn.spec)) : sexes.back();
    for (const auto& [parameter, value] :
         {std::pair(&curve.low, own.low), {&curve.high, own.high}, {&curve.tail, own.tail}}) {
      if (is_first) *parameter = value;
      if (!is_first) parameter->knots.push_back({shape.first_year, Distribution::fixed(value)});
      parameter->in_steps = true;
    }
  }
  for (auto& [owner, sexes] : curves) {
    if (sexes.size() > 1) sexes[0].male = std::make_shared<const Curve>(sexes[1]);
    drawn.reshape(owner.first, owner.second, sexes[0]);
  }
  for (int s = 0; s < count_of(m_scale); ++s) drawn.scale_mortality(s, m_scale[s]);
  for (int s = 0; s < count_of(steepness); ++s) {
    if (!std::isnan(steepness[s])) drawn.stocks[s].curve.set_steepness(steepness[s]);
  }
  drawn.estimated_q = q;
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

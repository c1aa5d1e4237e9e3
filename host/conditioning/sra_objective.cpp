#include "host/conditioning/sra_objective.hpp"

#include <numbers>

namespace shoal::sra {
namespace {

using Kind = DataSet::Kind;

constexpr double kCatchLogSd = 0.01;   // B.21, B.27
constexpr double kLeastShare = 1e-10;  // keeps the log of an empty class finite

template <class T>
std::vector<const T*> by_position(const std::map<int, T>& by_year, const Timeline& time) {
  std::vector<const T*> found(time.history_years);
  for (const auto& [year, value] : by_year) {
    if (time.history().holds(year)) found[year - time.first_year] = &value;
  }
  return found;
}

// B.14: the chance that a fish of each age falls in each length bin.
Matrix length_key(std::span<const double> lengths, double cv, const std::vector<double>& edges) {
  Matrix key(lengths.size(), edges.size() + 1);
  for (int a = 0; a < key.rows(); ++a) {
    double shorter = 0;
    for (int bin = 0; bin < key.cols(); ++bin) {
      const double below =
          bin + 1 == key.cols()
              ? 1
              : 0.5 * std::erfc((lengths[a] - edges[bin]) /
                                (std::numbers::sqrt2 * std::max(cv * lengths[a], 1e-9)));
      key(a, bin) = below - std::exchange(shorter, below);
    }
  }
  return key;
}

template <class T>
const T& in_year(const std::vector<T>& values, int year) {
  return values[std::min<std::size_t>(year, values.size() - 1)];
}

}  // namespace

Objective::Objective(const Problem& problem)
    : problem_(problem),
      population_(problem),
      ssb_(problem.years),
      factors_(problem.parameters, 64) {
  for (const DataSet& set : problem.sets) {
    if (set.stock == problem.stock) parts_.push_back(make_part(set));
  }
}

Objective::Part Objective::make_part(const DataSet& set) const {
  const DrawnModel& drawn = problem_.drawn;
  const ModelSpec& spec = drawn.spec;
  Part part;
  part.set = &set;
  part.logs.resize(problem_.years);
  if (set.kind == Kind::kPrior) return part;
  const int index = set.series - count_of(spec.fleets);
  for (int i = 0; i < count_of(problem_.fleets); ++i)
    part.fleet = problem_.fleets[i].id == set.series ? i : part.fleet;
  if (index >= 0) part.shape = problem_.shape_of(spec.indices[index].selectivity);
  const Samples& samples = spec.data->samples[set.series];
  if (set.kind == Kind::kCatch)
    part.observed = by_position(spec.data->catches[set.series], spec.time);
  if (set.kind == Kind::kMeanLength) part.observed = by_position(samples.mean_length, spec.time);
  if (set.bins > 0)
    part.compositions =
        by_position(set.kind == Kind::kAges ? samples.ages : samples.lengths, spec.time);
  for (int y = 0; set.kind == Kind::kLengths && y < problem_.life.length.times(); ++y) {
    part.length_key.push_back(length_key(problem_.life.length[y], spec.stocks[set.stock].length_cv,
                                         samples.length_edges));
  }
  if (set.kind != Kind::kIndex) return part;
  const IndexSpec& given = spec.indices[index];
  part.observed = by_position(spec.data->indices[index], spec.time);
  for (int y = 0; y < std::max(problem_.life.fecundity.times(), problem_.life.weight.times());
       ++y) {
    Array& weights = part.weights.emplace_back(problem_.ages);
    for (int a = 0; a < problem_.ages; ++a)
      weights[a] = drawn.index_weight_of(index, set.stock, 0, {y, 0}, a);
  }
  part.drift = drawn.draws.path(given.catchability);
  part.beta = drawn.draws.value(given.beta);
  if (given.q) part.q = drawn.draws.value(*given.q);
  return part;
}

void Objective::add_information(const Eigen::Ref<const Matrix>& columns, double scale) {
  if (want_ != Want::kInformation) return;
  const int needed = factor_count_ + static_cast<int>(columns.cols());
  if (needed > factors_.cols())
    factors_.conservativeResize(Eigen::NoChange, Eigen::Index{2} * needed);
  factors_.middleCols(factor_count_, columns.cols()) = scale * columns;
  factor_count_ = needed;
}

void Objective::add_normal(Part* part, double residual, const Vector& slopes, double sd) {
  const double precision = (part == nullptr ? 1 : part->set->weight) / (sd * sd);
  result_.value += 0.5 * precision * residual * residual;
  result_.gradient += precision * residual * slopes;
  add_information(slopes, std::sqrt(precision));
  if (part == nullptr) return;
  part->misfit += 0.5 * precision * residual * residual;
  part->squares += residual * residual / (sd * sd);
  part->count += 1;
}

// B.23, B.24, measured from a perfect fit.
void Objective::add_composition(Part& part, const Composition& seen, const TrackedAges& expected) {
  const double total = expected.values.sum(), size = part.set->weight * seen.sample_size;
  const Array shares = expected.values / total + kLeastShare;
  const Matrix slopes = (expected.slopes - expected.slopes.rowwise().sum() *
                                               (expected.values / total).matrix().transpose()) /
                        total;
  const auto observed = as_array(seen.shares);
  const double misfit = size * (observed * (observed.max(kLeastShare) / shares).log()).sum();
  result_.value += misfit;
  result_.gradient -= size * slopes * (observed / shares).matrix();
  if (want_ == Want::kInformation)
    add_information(slopes * shares.rsqrt().matrix().asDiagonal(), std::sqrt(size));
  part.misfit += misfit;
  part.squares += 2 * misfit / part.set->weight;
  part.count += static_cast<double>(shares.size() - 1);
  part.pooled += seen.sample_size * shares;
}

void Objective::observe_index(Part& part, int year) {
  const ModelSpec& spec = problem_.drawn.spec;
  Tracked& log = part.logs[year];
  population_.weigh(in_year(part.weights, year), part.shape, log);
  log.slopes *= 1 / log.value;
  log.value = std::log(log.value);
  if (spec.indices[part.set->series - spec.fleets.size()].measures ==
      IndexSpec::Measure::kDepletion) {
    log.value -= population_.log_r0().value + std::log(problem_.whole.curve.ssb0_per_r0(year));
    log.slopes -= population_.log_r0().slopes;
  }
  log.value = part.beta * log.value + std::log(part.drift[year] / part.observed[year]->value);
  log.slopes *= part.beta;
}

void Objective::observe_prior(Part& part, int year) {
  const StockTarget& prior = problem_.drawn.spec.stocks[problem_.stock].targets[part.set->series];
  if (!prior.years.holds(problem_.drawn.spec.time.first_year + year)) return;
  const MorphLife& life = problem_.life;
  population_.weigh(
      as_array(
          (prior.kind == StockTarget::Kind::kMeanBiomass ? life.weight : life.fecundity)[year]),
      kFixed, work_);
  const double scale =
      1 /
      ((prior.kind == StockTarget::Kind::kDepletion ? problem_.whole.curve.ssb0_per_r0(year) : 1) *
       (prior.years.last - prior.years.first + 1));
  part.logs[0].value += scale * work_.value;
  part.logs[0].slopes += scale * work_.slopes;
}

void Objective::observe(Part& part, int year) {
  const Kind kind = part.set->kind;
  if (kind == Kind::kPrior) return observe_prior(part, year);
  if (part.set->bins > 0 ? part.compositions[year] == nullptr : part.observed[year] == nullptr)
    return;
  if (kind == Kind::kIndex) return observe_index(part, year);
  if (kind == Kind::kCatch) {
    if (!(part.observed[year]->value > 0) || population_.f(part.fleet) == 0) return;
    const Tracked caught = population_.log_catch(part.fleet);
    return add_normal(&part, caught.value - std::log(part.observed[year]->value), caught.slopes,
                      problem_.drawn.spec.fleets[part.set->series].catch_log_sd);
  }
  const TrackedAges fish = part.fleet == kFixed ? population_.surveyed_at_age(part.shape)
                                                : population_.caught_at_age(part.fleet);
  if (kind == Kind::kAges) return add_composition(part, *part.compositions[year], fish);
  if (kind == Kind::kLengths) {
    const Matrix& key = in_year(part.length_key, year);
    return add_composition(part, *part.compositions[year],
                           {(key.transpose() * fish.values.matrix()).array(), fish.slopes * key});
  }
  const auto length = as_array(problem_.life.length[year]);  // B.25
  const double total = fish.values.sum(), mean_length = (fish.values * length).sum() / total;
  add_normal(&part, mean_length - part.observed[year]->value,
             fish.slopes * (length - mean_length).matrix() / total, part.observed[year]->sd);
}

double Objective::log_sd(const Part& part, int year) const {
  const ModelSpec& spec = problem_.drawn.spec;
  const IndexSpec& index = spec.indices[part.set->series - spec.fleets.size()];
  return index.sd_multiplier *
         (std::isnan(part.observed[year]->sd) ? *index.log_sd : part.observed[year]->sd);
}

// B.22. log q is the plain mean of log(observed / predicted), unless the study states q.
void Objective::finish_index(Part& part) {
  Tracked centre{part.q ? -std::log(*part.q) : 0, Vector::Zero(problem_.parameters)};
  const auto seen = static_cast<double>(
      problem_.years - std::count(part.observed.begin(), part.observed.end(), nullptr));
  for (int y = 0; y < problem_.years && !part.q; ++y) {
    if (part.observed[y] == nullptr) continue;
    centre.value += part.logs[y].value / seen;
    centre.slopes += part.logs[y].slopes * (1 / seen);
  }
  for (int y = 0; y < problem_.years; ++y) {
    if (part.observed[y] != nullptr)
      add_normal(&part, part.logs[y].value - centre.value, part.logs[y].slopes -= centre.slopes,
                 log_sd(part, y));
  }
}

void Objective::finish_prior(Part& part) {
  const StockTarget& prior = problem_.drawn.spec.stocks[problem_.stock].targets[part.set->series];
  Tracked log{std::log(part.logs[0].value / problem_.drawn.draws.value(prior.value)),
              part.logs[0].slopes / part.logs[0].value};
  if (prior.kind == StockTarget::Kind::kDepletion) {
    log.value -= population_.log_r0().value;
    log.slopes -= population_.log_r0().slopes;
  }
  add_normal(&part, log.value, log.slopes, prior.log_sd);
}

bool Objective::run(const Vector& theta, Fit* fit) {
  result_ = {0, Vector::Zero(problem_.parameters), {}, false, 0};
  factor_count_ = 0;
  for (Part& part : parts_) {
    part.misfit = part.squares = part.count = 0;
    part.pooled.setZero(part.set->bins);
    part.logs[0] = {0, Vector::Zero(problem_.parameters)};
  }
  if (!population_.start(theta)) return false;
  for (int i = 0; i < count_of(problem_.fleets); ++i) {
    if (problem_.fleets[i].log_equilibrium_f == kFixed) continue;
    const Tracked& caught = population_.log_equilibrium_catch(i);
    add_normal(nullptr, caught.value - std::log(problem_.fleets[i].equilibrium_catch),
               caught.slopes, kCatchLogSd);
  }
  for (int y = 0; y < problem_.years; ++y) {
    if (y > 0) population_.grow_older();
    population_.fish(y);
    ssb_[y] = population_.ssb(y);
    for (int i = 0; i < count_of(problem_.fleets); ++i) {
      const Fleet& fleet = problem_.fleets[i];
      if (fit != nullptr) fit->f[fleet.id * problem_.years + y] = population_.f(i);
      result_.capped = result_.capped || population_.is_capped(i);
      if (!population_.is_capped(i) || fleet.on_effort) continue;
      const Tracked caught = population_.log_catch(i);  // the shortfall leads the search back
      add_normal(nullptr, caught.value - std::log(fleet.amount[y]), caught.slopes, kCatchLogSd);
    }
    for (Part& part : parts_) observe(part, y);
  }
  for (Part& part : parts_) {
    if (part.set->kind == Kind::kIndex) finish_index(part);
    if (part.set->kind == Kind::kPrior) finish_prior(part);
  }
  result_.final_depletion = ssb_.back() / (std::exp(population_.log_r0().value) *
                                           problem_.whole.curve.ssb0_per_r0(problem_.years - 1));
  return std::isfinite(result_.value) && result_.gradient.allFinite();
}

Evaluation Objective::evaluate(const Vector& theta, Want want) {
  want_ = want;
  if (!run(theta, nullptr)) return {};
  const int deviations = problem_.parameters - problem_.first_deviation;
  const double precision =
      deviations == 0 ? 0 : 1 / (problem_.whole.sigma_r * problem_.whole.sigma_r);  // B.26
  result_.value += 0.5 * precision * theta.tail(deviations).squaredNorm();
  result_.gradient.tail(deviations) += precision * theta.tail(deviations);
  if (want == Want::kInformation) {
    result_.information.setZero(problem_.parameters, problem_.parameters);
    if (factor_count_ > 0)
      result_.information.selfadjointView<Eigen::Lower>().rankUpdate(
          factors_.leftCols(factor_count_));
    result_.information.diagonal().tail(deviations).array() += precision;
    result_.information.triangularView<Eigen::StrictlyUpper>() = result_.information.transpose();
  }
  return result_;
}

void Objective::describe(const Vector& theta, Fit& fit) {
  want_ = Want::kGradient;
  if (!run(theta, &fit)) return;
  const int stock = problem_.stock;
  fit.r0[stock] = std::exp(population_.log_r0().value);
  for (int y = 0; y < problem_.years; ++y) {
    const int position = problem_.deviation_of(y);
    fit.deviations[stock * problem_.years + y] =
        position == kFixed
            ? 0
            : theta[position] - 0.5 * problem_.whole.sigma_r * problem_.whole.sigma_r;
  }
  fit.autocorrelation[stock] = autocorrelation_of(
      {theta.data() + problem_.first_deviation, theta.data() + problem_.parameters});
  for (int i = 0; i < count_of(problem_.fleets); ++i) {
    const Fleet& fleet = problem_.fleets[i];
    fit.equilibrium_f[fleet.id] = population_.equilibrium_f(i);
    if (fleet.log_catchability != kFixed)
      fit.catchability[fleet.id] = std::exp(theta[fleet.log_catchability]);
  }
  for (const Shape& shape : problem_.shapes) {
    if (shape.first == kFixed) continue;
    const Ogive<double> ogive = problem_.ogive(shape, theta);
    const std::array values{ogive.low, ogive.high, ogive.tail};
    std::copy(values.begin(), values.end(),
              fit.ogives.begin() + (shape.id * std::ssize(problem_.drawn.stocks) + stock) * 3);
  }
  for (const Part& part : parts_) {
    const std::ptrdiff_t d = part.set - problem_.sets.data();
    fit.misfit[d] = part.misfit;
    fit.residual[d] =
        part.count > 0 ? std::sqrt(std::max(part.squares, 0.0) / part.count) : kMissing;
    for (int bin = 0; bin < part.set->bins; ++bin)
      fit.compositions[part.set->first_bin + bin] = part.pooled[bin] / part.pooled.sum();
  }
}

}  // namespace shoal::sra

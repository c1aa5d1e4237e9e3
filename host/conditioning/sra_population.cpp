#include "host/conditioning/sra_population.hpp"

#include <Eigen/LU>

#include "host/conditioning/sra_loops.hpp"

namespace shoal::sra {

Population::Population(const Problem& problem)
    : problem_(problem),
      selected_(problem.shapes.size()),
      killed_(problem.ages, problem.fleets.size()),
      landed_(killed_),
      numbers_{Array(problem.ages), Matrix(problem.parameters, problem.ages)},
      losses_(killed_),
      f_(problem.fleets.size()),
      available_(f_),
      capped_(problem.fleets.size()),
      f_slopes_(problem.parameters, f_.size()),
      catch_slopes_(f_.size(), f_.size()),
      warm_f_(Matrix::Zero(f_.size(), problem.years)),
      ssb_(problem.years + 1),
      equilibrium_catch_(problem.fleets.size()) {}

namespace {

// For an R0 of 1.
struct RecruitCurve {
  RecruitCurve(const Problem& problem, int year)
      : ricker(problem.whole.curve.kind() == CurveKind::kRicker) {
    const auto rows = problem.whole.curve.rows(year, 1);
    std::tie(alpha, beta) = std::pair(rows[kernel::kAlpha], rows[kernel::kBeta]);
  }
  double equilibrium(double ssb_per_recruit) const {
    return (ricker ? std::log(alpha * ssb_per_recruit) : alpha * ssb_per_recruit - 1) /
           (beta * ssb_per_recruit);
  }
  bool ricker;
  double alpha = 0, beta = 0;
};

}  // namespace

void Population::set_gear(int year) {
  bool changed = year == 0 || problem_.life.weight.times() > 1;
  for (std::size_t i = 0; i < selected_.size(); ++i) {
    if (year > 0 && !problem_.shapes[i].varies) continue;
    problem_.select(problem_.shapes[i], *theta_, year, selected_[i]);
    changed = true;
  }
  for (int i = 0; i < f_.size(); ++i) {
    const Fleet& fleet = problem_.fleets[i];
    const Fate& fate = problem_.drawn.fates[fleet.id][problem_.stock][0];
    if (!changed && fate.landed.times() == 1) continue;
    killed_.col(i) = selected_[fleet.shape].values * as_array(fate.killed[year]);
    landed_.col(i) = selected_[fleet.shape].values * as_array(fate.landed[year]) *
                     as_array(problem_.life.weight[year]);
  }
}

void Population::decay(const Vector& f) {
  decay_at_age(problem_.life.mortality[year_], killed_, f, survival_, mean_, mean_slope_);
}

Matrix Population::mortality_slopes(const Vector& f, const Matrix& f_slopes) const {
  Matrix slopes = f_slopes.lazyProduct(killed_.transpose());
  for (int i = 0; i < f.size(); ++i) {
    const Fleet& fleet = problem_.fleets[i];
    const Selected& shape = selected_[fleet.shape];
    if (shape.first == kFixed) continue;
    slopes.middleRows(shape.first, shape.slopes.rows()) +=
        f[i] * shape.slopes *
        as_array(problem_.drawn.fates[fleet.id][problem_.stock][0].killed[year_])
            .matrix()
            .asDiagonal();
  }
  return slopes;
}

double Population::equilibrium_f(int fleet) const {
  const Fleet& given = problem_.fleets[fleet];
  return given.log_equilibrium_f == kFixed ? given.equilibrium_f
                                           : std::exp((*theta_)[given.log_equilibrium_f]);
}

// B.3 to B.6, first for an R0 of 1.
bool Population::start(const Vector& theta) {
  theta_ = &theta;
  year_ = 0;
  active_ = problem_.active_in(0);
  set_gear(0);
  f_slopes_.setZero();
  for (int i = 0; i < f_.size(); ++i) {
    f_[i] = equilibrium_f(i);
    if (const int position = problem_.fleets[i].log_equilibrium_f; position != kFixed)
      f_slopes_(position, i) = f_[i];
  }
  decay(f_);
  const Matrix z_slopes = mortality_slopes(f_, f_slopes_);
  Array& n = numbers_.values;
  Matrix& slopes = numbers_.slopes;
  const int oldest = problem_.ages - 1;
  n[0] = 1;
  slopes.col(0).setZero();
  for (int a = 1; a <= oldest; ++a) {
    n[a] = n[a - 1] * survival_[a - 1];
    slopes.col(a) = survival_[a - 1] * slopes.col(a - 1) - n[a] * z_slopes.col(a - 1);
  }
  n[oldest] /= 1 - survival_[oldest];
  slopes.col(oldest) = (slopes.col(oldest) - n[oldest] * survival_[oldest] * z_slopes.col(oldest)) /
                       (1 - survival_[oldest]);

  Tracked& ssb = ssb_.back();
  weigh(as_array(problem_.life.fecundity[0]), kFixed, ssb);
  const RecruitCurve curve(problem_, 0);
  const double recruits = curve.equilibrium(ssb.value), replacement = curve.alpha * ssb.value;
  if (!(recruits > 1e-9)) return false;
  const double elasticity = curve.ricker ? 1 / std::log(replacement) - 1 : 1 / (replacement - 1);
  const auto multiply = [&](double factor, const Vector& log_slopes) {
    for (int a = 0; a <= oldest; ++a) slopes.col(a) = factor * (slopes.col(a) + n[a] * log_slopes);
    n *= factor;
  };
  multiply(recruits, elasticity / ssb.value * ssb.slopes);

  log_r0_ = {
      problem_.scale == kFixed ? std::log(*problem_.whole.curve.r0()) : theta[problem_.scale],
      Vector::Zero(problem_.parameters)};
  if (problem_.scale != kFixed) log_r0_.slopes[problem_.scale] = 1;
  for (int i = 0; i < f_.size(); ++i) {
    if (problem_.fleets[i].log_equilibrium_f != kFixed) equilibrium_catch_[i] = log_catch(i);
  }
  if (problem_.anchor != kFixed) {
    log_r0_.value -= equilibrium_catch_[problem_.anchor].value;
    log_r0_.slopes -= equilibrium_catch_[problem_.anchor].slopes;
  }
  for (int i = 0; i < f_.size(); ++i) {
    if (problem_.fleets[i].log_equilibrium_f == kFixed) continue;
    equilibrium_catch_[i].value += log_r0_.value;
    equilibrium_catch_[i].slopes += log_r0_.slopes;
  }
  multiply(std::exp(log_r0_.value), log_r0_.slopes);
  weigh(as_array(problem_.life.fecundity[0]), kFixed, ssb);
  apply_deviation(0);
  return std::isfinite(ssb.value) && ssb.value > 0;
}

void Population::apply_deviation(int year) {
  const int position = problem_.deviation_of(year);
  const double bias = 0.5 * problem_.whole.sigma_r * problem_.whole.sigma_r;
  const double multiplier = problem_.drawn.named_multiplier(problem_.stock, year) *
                            (position == kFixed ? 1 : std::exp((*theta_)[position] - bias));
  numbers_.values[0] *= multiplier;
  numbers_.slopes.col(0) *= multiplier;
  if (position != kFixed) numbers_.slopes(position, 0) += numbers_.values[0];
}

// Newton's method on F = catch / available biomass, as in kernels/population/many_fleets.hpp.
void Population::solve_f() {
  const double max_f = problem_.drawn.spec.max_f;
  const auto fleets = static_cast<int>(f_.size());
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kernel::kMaxFleets, kernel::kMaxFleets>
      jacobian(fleets, fleets);
  Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kernel::kMaxFleets, 1> gap(fleets);
  for (int pass = 0; pass < 60; ++pass) {
    decay(f_);
    bool converged = true;
    for (int i = 0; i < fleets; ++i) {
      const Fleet& fleet = problem_.fleets[i];
      available_[i] = (numbers_.values * landed_.col(i).array() * mean_).sum();
      const double amount = fleet.amount[year_];
      const double wanted = amount == 0       ? 0
                            : fleet.on_effort ? amount * std::exp((*theta_)[fleet.log_catchability])
                                              : amount / available_[i];
      capped_[i] = !(wanted < max_f);
      gap[i] = (capped_[i] ? max_f : wanted) - f_[i];
      converged = converged && std::abs(gap[i]) <= 1e-12 * f_[i];
    }
    if (converged) return;
    jacobian.setIdentity();
    for (int i = 0; i < fleets; ++i) {
      if (problem_.fleets[i].on_effort || capped_[i]) continue;
      for (int j = 0; j < fleets; ++j)
        jacobian(i, j) += (f_[i] + gap[i]) / available_[i] * available_by_f(i, j);
    }
    // Where the catches cannot all be taken, the plain iteration climbs to the cap.
    if (fleets == 1) {
      gap[0] /= std::max(jacobian(0, 0), 0.01);
    } else if (const auto factors = jacobian.partialPivLu(); factors.determinant() > 0.01) {
      gap = factors.solve(gap).eval();
    }
    for (int i = 0; i < fleets; ++i)
      f_[i] = problem_.fleets[i].amount[year_] == 0
                  ? 0
                  : std::clamp(f_[i] + gap[i], 0.25 * f_[i], max_f);
  }
}

// Writes `scale` times the derivatives of the biomass available to a fleet, with every F held.
void Population::available_slopes(int fleet, double scale, Eigen::Ref<Vector> slopes) const {
  work_ = scale * landed_.col(fleet).array() * mean_;
  weigh_slopes(numbers_.slopes, active_, work_.data(), slopes.data());
  for (int j = 0; j < f_.size(); ++j) {
    const Selected& shape = selected_[problem_.fleets[j].shape];
    if (shape.first == kFixed) continue;
    const Fate& fate = problem_.drawn.fates[problem_.fleets[j].id][problem_.stock][0];
    work_ = landed_.col(fleet).array() * mean_slope_ * f_[j] * as_array(fate.killed[year_]);
    if (j == fleet)
      work_ += mean_ * as_array(fate.landed[year_]) * as_array(problem_.life.weight[year_]);
    slopes.segment(shape.first, shape.slopes.rows()) +=
        scale * shape.slopes * (work_ * numbers_.values).matrix();
  }
}

double Population::available_by_f(int fleet, int other) const {
  return (numbers_.values * landed_.col(fleet).array() * mean_slope_ * killed_.col(other).array())
      .sum();
}

// A fleet that takes its catch keeps taking it as the parameters move, which fixes how its F moves.
void Population::differentiate_f() {
  const auto fleets = static_cast<int>(f_.size());
  for (int i = 0; i < fleets; ++i) {
    const Fleet& fleet = problem_.fleets[i];
    if (fleet.on_effort || capped_[i] || f_[i] == 0) {
      catch_slopes_.row(i) = Vector::Unit(fleets, i);
      f_slopes_.col(i).setZero();
      if (fleet.on_effort && !capped_[i] && f_[i] > 0) f_slopes_(fleet.log_catchability, i) = f_[i];
      continue;
    }
    for (int j = 0; j < fleets; ++j)
      catch_slopes_(i, j) = f_[i] * available_by_f(i, j) + (i == j ? available_[i] : 0);
    available_slopes(i, -f_[i], f_slopes_.col(i));
  }
  if (fleets == 1) {
    f_slopes_ *= 1 / catch_slopes_(0, 0);
  } else {
    f_slopes_ = f_slopes_ * catch_slopes_.inverse().transpose();
  }
}

void Population::fish(int year) {
  year_ = year;
  if (year > 0) set_gear(year);
  weigh(as_array(problem_.life.fecundity[year]), kFixed, ssb_[year]);
  f_ = warm_f_.col(year);
  solve_f();
  if (f_.allFinite()) warm_f_.col(year) = f_;
  differentiate_f();
}

void Population::grow_older() {
  const int oldest = problem_.ages - 1;
  work_ = numbers_.values * survival_;
  for (int i = 0; i < f_.size(); ++i) losses_.col(i) = work_ * killed_.col(i).array();
  age_slopes(numbers_.slopes, active_, survival_, f_slopes_, losses_);
  for (int i = 0; i < f_.size(); ++i) {
    const Selected& shape = selected_[problem_.fleets[i].shape];
    const std::span<const double> killed =
        problem_.drawn.fates[problem_.fleets[i].id][problem_.stock][0].killed[year_];
    for (int a = 0; a <= oldest && shape.first != kFixed; ++a) {
      numbers_.slopes.col(std::min(a + 1, oldest)).segment(shape.first, shape.slopes.rows()) -=
          f_[i] * killed[a] * work_[a] * shape.slopes.col(a);
    }
  }
  numbers_.values.tail(oldest) = work_.head(oldest);
  numbers_.values[oldest] += work_[oldest];
  recruit();
}

// B.10. Parents from before the first year are those of the equilibrium.
void Population::recruit() {
  const int year = year_ + 1, spawned = year - problem_.first_age;
  if (problem_.first_age == 0) weigh(as_array(problem_.life.fecundity[year]), kFixed, ssb_[year]);
  const Tracked& parents = spawned < 0 ? ssb_.back() : ssb_[spawned];
  const RecruitCurve curve(problem_, year);
  const double crowding = curve.beta * parents.value / std::exp(log_r0_.value);
  const bool ricker = curve.ricker;
  const double recruits =
      curve.alpha * parents.value * (ricker ? std::exp(-crowding) : 1 / (1 + crowding));
  const double by_r0 = ricker ? crowding : crowding / (1 + crowding);
  numbers_.values[0] = recruits;
  numbers_.slopes.col(0) =
      recruits * (1 - by_r0) / parents.value * parents.slopes + recruits * by_r0 * log_r0_.slopes;
  active_ = problem_.active_in(year);
  apply_deviation(year);
}

void Population::weigh(const Eigen::Ref<const Array>& weights, int shape, Tracked& total) const {
  if (shape != kFixed) {
    const Selected& selected = selected_[shape];
    weigh(selected_weights_ = weights * selected.values, kFixed, total);
    if (selected.first != kFixed)
      total.slopes.segment(selected.first, selected.slopes.rows()) +=
          selected.slopes * (weights * numbers_.values).matrix();
    return;
  }
  total.value = (weights * numbers_.values).sum();
  total.slopes.resize(problem_.parameters);
  weigh_slopes(numbers_.slopes, active_, weights.data(), total.slopes.data());
}

TrackedAges Population::surveyed_at_age(int shape) const {
  if (shape == kFixed) return numbers_;
  const Selected& selected = selected_[shape];
  TrackedAges seen{numbers_.values * selected.values,
                   numbers_.slopes * selected.values.matrix().asDiagonal()};
  if (selected.first != kFixed)
    seen.slopes.middleRows(selected.first, selected.slopes.rows()) +=
        selected.slopes * numbers_.values.matrix().asDiagonal();
  return seen;
}

TrackedAges Population::caught_at_age(int fleet) const {
  const Fleet& given = problem_.fleets[fleet];
  const Array kept = as_array(problem_.drawn.fates[given.id][problem_.stock][0].landed[year_]);
  const TrackedAges met = surveyed_at_age(given.shape);
  return {met.values * kept * mean_,
          met.slopes * (kept * mean_).matrix().asDiagonal() +
              mortality_slopes(f_, f_slopes_) *
                  (met.values * kept * mean_slope_).matrix().asDiagonal()};
}

Tracked Population::log_catch(int fleet) const {
  const double available = (numbers_.values * landed_.col(fleet).array() * mean_).sum();
  Tracked log{std::log(f_[fleet] * available), Vector(problem_.parameters)};
  available_slopes(fleet, 1 / available, log.slopes);
  for (int j = 0; j < f_.size(); ++j)
    log.slopes +=
        (available_by_f(fleet, j) / available + (j == fleet ? 1 / f_[j] : 0)) * f_slopes_.col(j);
  return log;
}

}  // namespace shoal::sra

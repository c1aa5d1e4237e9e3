#include "host/conditioning/sra_search.hpp"

#include <Eigen/Cholesky>

#include "host/conditioning/sra.hpp"
#include "host/model/equilibrium.hpp"

namespace shoal::sra {
namespace {

using Want = Objective::Want;

Point visit(Objective& objective, Vector theta, Want want = Want::kInformation) {
  Evaluation at = objective.evaluate(theta, want);
  return {std::move(theta), std::move(at)};
}

// Whether a step leads, from higher up, to an optimum that is already known. A search that is only
// far higher must go on: some of those end up lowest.
bool leads_to(const Point& known, const Point& point, const Vector& step) {
  return point.at.value > known.at.value && !known.at.capped &&
         (point.theta + step - known.theta).lpNorm<Eigen::Infinity>() < 0.3;
}

// Levenberg-Marquardt on the Gauss-Newton information, until a step promises less than `enough`.
void descend(Objective& objective, Point& point, double enough, int most_steps,
             const Point* known = nullptr) {
  double damping = 1e-3;
  for (int i = 0; i < most_steps && damping < 1e9 && std::isfinite(point.at.value); ++i) {
    Matrix curvature = point.at.information;
    curvature.diagonal().array() += damping;
    Vector step = -curvature.llt().solve(point.at.gradient);
    if (-0.5 * step.dot(point.at.gradient) < enough && damping < 1) return;
    if (known != nullptr && leads_to(*known, point, step)) return;
    step /= std::max(1.0, step.lpNorm<Eigen::Infinity>() / 1.5);
    const double promised =
        -step.dot(point.at.gradient) - 0.5 * step.dot(point.at.information * step);
    Point trial = visit(objective, point.theta + step);
    const double gain = (point.at.value - trial.at.value) / promised;
    damping = gain > 0.6 ? damping / 5 : gain > 0.2 ? damping : std::max(4 * damping, 0.5);
    if (gain > 0) point = std::move(trial);
  }
}

// BFGS from the information, which finishes most fits in a few steps. False leaves the verdict to
// the Hessian: the data bound some parameter only weakly, or the objective is not plainly convex.
bool finish_quickly(const Problem& problem, Objective& objective, Point& point) {
  constexpr int kMostSteps = 14;
  const Eigen::LLT<Matrix> factors(point.at.information);
  if (factors.info() != Eigen::Success) return false;
  Matrix inverse = factors.solve(Matrix::Identity(problem.parameters, problem.parameters));
  for (int i = 0; i < kMostSteps && !point.at.capped; ++i) {
    if ((inverse.diagonal().head(problem.first_deviation).array() > 1).any()) return false;
    const Vector step = -inverse * point.at.gradient;
    if (step.lpNorm<Eigen::Infinity>() < 5e-5) return true;
    Point trial = visit(objective, point.theta + step, Want::kGradient);
    if (!std::isfinite(trial.at.value)) return false;
    const Vector change = trial.at.gradient - point.at.gradient, moved = inverse * change;
    const double curvature = step.dot(change);
    if (!(curvature > 0)) return false;
    const Vector lever = ((0.5 + 0.5 * change.dot(moved) / curvature) * step - moved) / curvature;
    inverse.noalias() += lever * step.transpose();
    inverse.noalias() += step * lever.transpose();
    if (trial.at.value < point.at.value + 1e-10) point = std::move(trial);
  }
  return false;
}

// By differences of the exact gradient.
Matrix hessian(Objective& objective, const Point& point) {
  constexpr double kStep = 1e-6;
  Matrix columns(point.theta.size(), point.theta.size());
  for (int p = 0; p < columns.cols(); ++p) {
    const Evaluation moved =
        objective.evaluate(point.theta + kStep * Vector::Unit(columns.cols(), p), Want::kGradient);
    columns.col(p) = std::isfinite(moved.value)
                         ? Vector((moved.gradient - point.at.gradient) / kStep)
                         : Vector::Zero(columns.cols());
  }
  return 0.5 * (columns + columns.transpose());
}

// Far out on a plateau the Hessian is only rounding error, which may happen to be positive. Every
// parameter is a log or of that order, so a standard error of 100 means that nothing bounds it.
bool is_clearly_positive(const Eigen::LLT<Matrix>& factors) {
  return factors.info() == Eigen::Success && factors.matrixLLT().diagonal().minCoeff() > 0.01;
}

// Newton's method, which also tests the Hessian. On a plateau its steps stay long, so a parameter
// that the data do not bound shows as a failure to converge.
FitStatus polish(Objective& objective, Point& point) {
  constexpr int kHessians = 4, kStepsEach = 6;
  FitStatus status = FitStatus::kNoConvergence;
  for (int round = 0; round < kHessians; ++round) {
    if (round > 0) descend(objective, point = visit(objective, point.theta), 1e-8, 60);
    if (point.at.capped) return FitStatus::kFAtCap;
    const Eigen::LLT<Matrix> factors(hessian(objective, point));
    status = is_clearly_positive(factors) ? FitStatus::kNoConvergence : FitStatus::kHessian;
    if (status == FitStatus::kHessian && round > 0) break;
    for (int i = 0; i < kStepsEach && status != FitStatus::kHessian; ++i) {
      const Vector step = -factors.solve(point.at.gradient);
      const double length = step.lpNorm<Eigen::Infinity>();
      if (length < 1e-4) return point.at.capped ? FitStatus::kFAtCap : FitStatus::kKept;
      Point trial = visit(objective, point.theta + step / std::max(1.0, length), Want::kGradient);
      if (!(trial.at.value < point.at.value + 1e-10)) break;
      point = std::move(trial);
    }
  }
  return status;
}

Optimum finish(const Problem& problem, Objective& objective, Point point) {
  FitStatus status = point.at.capped ? FitStatus::kFAtCap : FitStatus::kKept;
  if (problem.parameters > 0)
    status =
        finish_quickly(problem, objective, point) ? FitStatus::kKept : polish(objective, point);
  return {std::move(point), status};
}

// The first of these scales from which the catches can be taken, or else the best.
template <class Place>
Point first_feasible(Objective& objective, std::initializer_list<double> multiples,
                     double least_depletion, const Place& place) {
  Point best;
  for (const double multiple : multiples) {
    Point point = visit(objective, place(multiple));
    if (std::isfinite(point.at.value) && !point.at.capped &&
        point.at.final_depletion > least_depletion)
      return point;
    if (point.at.value < best.at.value) best = std::move(point);
  }
  return best;
}

// A catch has two equilibria, one each side of FMSY, and the likelihood has a mode near each.
std::vector<Point> starts_either_side(const Problem& problem, Objective& objective) {
  const double anchor_catch = problem.fleets[problem.anchor].equilibrium_catch;
  FishingPattern pattern(problem.drawn.spec.fleets.size());
  for (const Fleet& fleet : problem.fleets)
    pattern[fleet.id] = fleet.equilibrium_catch / anchor_catch;
  const double f_msy = problem.f_msy;
  const auto place = [&](double multiple) {
    Vector theta = problem.stated_parameters();
    theta[problem.scale] = std::log(anchor_catch);
    for (const Fleet& fleet : problem.fleets) {
      if (fleet.log_equilibrium_f != kFixed)
        theta[fleet.log_equilibrium_f] = std::log(multiple * f_msy * pattern[fleet.id]);
    }
    return theta;
  };
  return {first_feasible(objective, {0.4, 0.15, 0.05, 0.015, 4e-3, 1e-3, 1e-4, 1e-5}, 0.1, place),
          first_feasible(objective, {2, 1.5, 3, 1.2, 5}, 0.02, place)};
}

Point start_from_catches(const Problem& problem, Objective& objective) {
  if (problem.scale == kFixed) return visit(objective, problem.stated_parameters());
  double total = 1e-9;
  for (const Fleet& fleet : problem.fleets) {
    for (const auto& [year, seen] : problem.drawn.spec.data->catches[fleet.id])
      total += seen.value > 0 && year < problem.drawn.spec.time.first_future() ? seen.value : 0;
  }
  const double guess = problem.whole.curve.r0().value_or(
      3 * total / problem.years / problem.drawn.adult_mortality(problem.stock, 0) /
      problem.whole.curve.ssb_per_recruit());
  return first_feasible(objective, {1, 1.5, 2.3, 3.5, 6, 12, 30, 100, 1e3, 1e4}, 0.2,
                        [&](double multiple) {
                          Vector theta = problem.stated_parameters();
                          theta[problem.scale] = std::log(multiple * guess);
                          return theta;
                        });
}

}  // namespace

Optimum find_optimum(const Problem& problem, Objective& objective) {
  std::vector<Point> points = problem.anchor == kFixed
                                  ? std::vector{start_from_catches(problem, objective)}
                                  : starts_either_side(problem, objective);
  Vector start = points[0].theta;
  const auto lower = [](const Point& a, const Point& b) { return a.at.value < b.at.value; };
  std::sort(points.begin(), points.end(), lower);
  for (Point& point : points)
    descend(objective, point, 2e-3, 100, &point == points.data() ? nullptr : points.data());
  const Point& best = *std::min_element(points.begin(), points.end(), lower);
  if (!std::isfinite(best.at.value)) return {best, FitStatus::kNoConvergence};
  Optimum first = finish(problem, objective, best);
  if (first.status == FitStatus::kKept || first.status == FitStatus::kFAtCap || start.size() == 0)
    return first;

  // With no deviations yet, a search can slide past the optimum toward an endless stock. So start
  // again from the first scale, with the deviations that it found on the way.
  const int deviations = problem.parameters - problem.first_deviation;
  start.tail(deviations) = best.theta.tail(deviations);
  Point again = visit(objective, start);
  descend(objective, again, 2e-3, 100);
  return again.at.value < first.point.at.value - 0.01 ? finish(problem, objective, again) : first;
}

}  // namespace shoal::sra

namespace shoal {

void fit_sra(const DrawnModel& drawn, int stock, double f_msy, Fit& fit) {
  const sra::Problem problem(drawn, stock, f_msy);
  sra::Objective objective(problem);
  const sra::Optimum optimum = sra::find_optimum(problem, objective);
  fit.reject(optimum.status);
  const sra::Evaluation& at = optimum.point.at;
  if (!std::isfinite(at.value)) return;
  objective.describe(optimum.point.theta, fit);
  fit.objective = (stock == 0 ? 0 : fit.objective) + at.value;
  fit.largest_gradient =
      std::max(stock == 0 ? 0 : fit.largest_gradient,
               problem.parameters > 0 ? at.gradient.lpNorm<Eigen::Infinity>() : 0);
}

}  // namespace shoal

#include "host/conditioning/autodiff/search.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>

namespace shoal::sra {
namespace {

constexpr double kLongestStep = 1.5;  // every parameter is a log, or of that order

double length_of(const Vector& step) { return step.lpNorm<Eigen::Infinity>(); }

// The objective's quadratic model at the point where it was last evaluated.
class Quadratic {
 public:
  Quadratic(Objective& objective, Curvature kind)
      : objective_(objective),
        catches_(objective.catch_residuals()),
        at_(objective.derivatives(kind)) {}

  // False if it is not then positive definite.
  bool damp(double damping) {
    damping_ = damping;
    Matrix damped = at_.curvature;
    damped.diagonal().array() += damping;
    factors_.compute(damped);
    return factors_.info() == Eigen::Success && factors_.matrixLLT().diagonal().allFinite();
  }

  // A standard error of 100 means that nothing bounds a parameter.
  bool is_clearly_positive() const {
    return damping_ == 0 && factors_.matrixLLT().diagonal().minCoeff() > 0.01;
  }

  Vector step_for(const Vector& gradient) const { return -factors_.solve(gradient); }
  const Vector& gradient() const { return at_.gradient; }
  Vector step() const { return step_for(at_.gradient); }
  const Eigen::LLT<Matrix>& factors() const { return factors_; }

  // The step that would take the objective's latest point onto the catches, and change little else.
  Vector step_to_catches() const {
    return step_for(at_.catch_slopes * objective_.unmet_catches().cwiseProduct(at_.catch_weights));
  }

  double promise_of(const Vector& step) const {
    const Vector bent = at_.curvature.selfadjointView<Eigen::Lower>() * step;
    return -step.dot(at_.gradient + 0.5 * bent);
  }

  // The catches make a narrow, curved valley. So a step is bent back to where the model expected
  // them to be, for as long as missing them costs more than `slack`.
  Point take(const Vector& from, const Vector& step, double slack, int most_bends = 3) const {
    const Vector expected = catches_ + at_.catch_slopes.transpose() * step;
    Point point = visit(objective_, from + step);
    double cost = kInfinity;
    for (int bend = 0; bend < most_bends && std::isfinite(point.value); ++bend) {
      const Vector missed = objective_.catch_residuals() - expected,
                   pull = missed.cwiseProduct(at_.catch_weights);
      const double before = std::exchange(cost, 0.5 * missed.dot(pull));
      if (cost <= slack || cost > before) break;
      point = visit(objective_, point.theta + step_for(at_.catch_slopes * pull));
    }
    return point;
  }

 private:
  Objective& objective_;
  Vector catches_;
  Objective::Derivatives at_;
  Eigen::LLT<Matrix> factors_;
  double damping_ = 0;
};

// Moves to a lower point, with as much damping as that takes. The objective is left there.
bool improve(Quadratic& model, Point& point, Vector step, double& damping) {
  while (true) {
    step /= std::max(1.0, length_of(step) / kLongestStep);
    const double promised = model.promise_of(step);
    Point trial = model.take(point.theta, step, 0.03 * promised);
    const double gain = (point.value - trial.value) / promised;
    damping = gain > 0.6 ? damping / 5 : gain > 0.2 ? damping : std::max(4 * damping, 0.5);
    if (promised > 0 && gain > 0) {
      point = std::move(trial);
      return true;
    }
    if (damping > 1e9 || !model.damp(damping)) return false;
    step = model.step();
  }
}

Point descend_until(Objective& objective, Vector theta, double enough, const Point* known) {
  constexpr int kMostSteps = 200;
  Point point = visit(objective, std::move(theta));
  double damping = 1e-2;
  for (int i = 0; i < kMostSteps && std::isfinite(point.value) && objective.parameters() > 0; ++i) {
    Quadratic model(objective, Curvature::kInformation);
    if (!model.damp(damping = std::max(damping, 1e-7))) break;
    const Vector step = model.step();
    const bool is_near = damping < 1 && model.promise_of(step) < enough;
    if (known != nullptr && point.value > known->value &&
        length_of(point.theta + step - known->theta) < 0.2)
      break;
    if (!improve(model, point, step, damping) || is_near) break;
  }
  return point;
}

// Close to the optimum one Hessian serves for several steps. Empty unless they die away.
std::optional<Optimum> settle(Objective& objective, const Quadratic& model, const Point& point,
                              Vector step) {
  constexpr double kSettled = 1e-4;
  Point trial = model.take(point.theta, step, 1e-7, 1);
  for (double before = kInfinity; std::isfinite(trial.value) && length_of(step) < 0.7 * before;) {
    before = length_of(step);
    const Vector gradient = objective.gradient();
    step = model.step_for(gradient);
    if (length_of(step) < kSettled)
      return Optimum{trial, FitStatus::kKept, trial.theta + model.step_to_catches(),
                     length_of(gradient)};
    trial = visit(objective, trial.theta + step);
  }
  return std::nullopt;
}

}  // namespace

Point visit(Objective& objective, Vector theta) {
  const double value = objective.evaluate(theta);
  return {std::move(theta), value};
}

Point approach(Objective& objective, Vector theta, const Point* known) {
  for (const double weight : {1e-3, 3e-2}) {
    objective.set_catch_weight(weight);
    theta = descend_until(objective, std::move(theta), 0.5, nullptr).theta;
  }
  objective.set_catch_weight(1);
  return descend(objective, std::move(theta), known);
}

Point descend(Objective& objective, Vector theta, const Point* known) {
  return descend_until(objective, std::move(theta), 0.05, known);
}

Optimum finish(Objective& objective, Point point) {
  constexpr int kMostSteps = 100;
  if (objective.parameters() == 0 && std::isfinite(point.value)) return {point, FitStatus::kKept};
  double damping = 0;
  for (int i = 0; i < kMostSteps && std::isfinite(objective.evaluate(point.theta)); ++i) {
    Quadratic model(objective, Curvature::kHessian);
    const bool convex = model.damp(0), bounded = convex && model.is_clearly_positive();
    const Vector step = convex ? model.step() : Vector();
    if (bounded && length_of(step) < 0.03) {
      if (const std::optional<Optimum> optimum = settle(objective, model, point, step))
        return *optimum;
    }

    damping = convex ? damping : std::max(damping, 1e-6);
    while (damping > 0 && !model.damp(damping) && damping < 1e9) damping *= 8;
    const double before = point.value;
    if (improve(model, point, model.step(), damping) && before - point.value > 1e-7) continue;
    if (!bounded) return {point, FitStatus::kHessian};
    if (length_of(step) < 1e-3)
      return {point, FitStatus::kKept, point.theta, length_of(model.gradient())};  // on a corner
    if (point.value == before) break;
  }
  return {point, FitStatus::kNoConvergence};
}

Uncertainty::Uncertainty(Objective& objective, const Optimum& optimum)
    : centre_(optimum.point.theta) {
  objective.evaluate(centre_);
  Quadratic model(objective, Curvature::kHessian);
  model.damp(0);
  hessian_ = model.factors();
}

// The shortest steps lead back to the catches. Their slopes are renewed only when progress is slow.
Point Uncertainty::draw(Objective& objective, const Vector& normals) const {
  constexpr int kMostSteps = 60;
  Point point = visit(objective, centre_ + hessian_.matrixU().solve(normals));
  Matrix slopes;
  Eigen::LLT<Matrix> products;
  double before = 0;
  for (int i = 0; i < kMostSteps && std::isfinite(point.value); ++i) {
    const Vector missed = objective.unmet_catches();
    if (missed.size() == 0 || length_of(missed) < 1e-6) return point;
    const double gap = length_of(missed);
    if (gap > 0.5 * std::exchange(before, gap)) {
      slopes = objective.derivatives(Curvature::kNone).catch_slopes;
      products.compute(slopes.transpose() * slopes);
    }
    const Vector step = -slopes * products.solve(missed);
    point = visit(objective, point.theta + step / std::max(1.0, 2 * length_of(step)));
  }
  return {};
}

}  // namespace shoal::sra

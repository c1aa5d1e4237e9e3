#include "host/conditioning/autodiff/objective.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/common/numbers.hpp"

// Each width adds the same numbers in the same order, so the bits do not depend on it.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define SHOAL_EVERY_WIDTH __attribute__((target_clones("avx2", "default")))
#else
#define SHOAL_EVERY_WIDTH
#endif

namespace shoal::sra {
namespace {

using Chunk = double __attribute__((vector_size(8 * kChunk), aligned(8)));

SHOAL_INLINE Chunk* chunks(double* values) { return reinterpret_cast<Chunk*>(values); }

SHOAL_INLINE void add_chunks(Chunk* to, const Chunk* from, double factor, int first, int end) {
  for (int c = first; c < end; ++c) to[c] += factor * from[c];
}

// Near zero the closed forms lose their digits.
constexpr double kSmallMortality = 0.01;

SHOAL_INLINE double mean_alive(double z, double survival) {
  return z < kSmallMortality ? kernel::exp_series<1, 7>(-z) : (1 - survival) / z;
}

// The slope of a node with one parent, by u.
SHOAL_INLINE double unary_slope(const TapeNode& node, double value, const double* values) {
  const double u = node.p * values[node.x] + node.q;
  switch (node.op) {
    case TapeOp::kExp:
      return value;
    case TapeOp::kLog:
      return 1 / u;
    case TapeOp::kInverse:
      return -value * value;
    case TapeOp::kMeanAlive:
      return u < 1e-4 ? u / 3 - 0.5 : (values[node.y] - value) / u;
    case TapeOp::kPositive:
      return u > 0 ? 1 : 0;
    case TapeOp::kTerm:
      return 1;
    default:
      return 0;
  }
}

SHOAL_INLINE double unary_curvature(const TapeNode& node, double value, double slope,
                                    const double* values) {
  const double u = node.p * values[node.x] + node.q;
  switch (node.op) {
    case TapeOp::kExp:
      return value;
    case TapeOp::kLog:
      return -slope * slope;
    case TapeOp::kInverse:
      return -2 * value * slope;
    case TapeOp::kMeanAlive:
      return u < 1e-3 ? 1.0 / 3 - u / 4 : -(values[node.y] + 2 * slope) / u;
    default:
      return 0;
  }
}

}  // namespace

Objective::Objective(const Tape& tape, std::shared_ptr<const Schedule>& schedule)
    : tape_(tape),
      width_(divide_up(parameters(), kChunk) * kChunk),
      values_(tape.nodes().size(), 1),
      adjoints_(values_),
      factors_(values_),
      term_slopes_(Matrix::Zero(width_, count_of(tape.terms()))) {
  for (int t = 0; t < count_of(tape.terms()); ++t) {
    if (tape.terms()[t].is_catch()) catches_.push_back(t);
  }
  if (!schedule || !schedule->serves(tape)) schedule = std::make_shared<const Schedule>(tape);
  schedule_ = schedule;
  slots_.resize(static_cast<std::size_t>(schedule->slots) * width_);
}

double Objective::weight_of(const Term& term) const {
  if (term.kind == Term::Kind::kGuide) return catch_weight_ < 1 ? term.weight : 0;
  return term.weight * (term.is_catch() ? catch_weight_ : 1);
}

double Objective::value_of(const Term& term) const {
  const double u = argument_of(term);
  if (term.kind != Term::Kind::kShare) return 0.5 * weight_of(term) * u * u;
  return term.observed > 0 ? term.weight * term.observed * std::log(term.observed / u) : 0;
}

double Objective::slope_of(const Term& term) const {
  const double u = argument_of(term);
  return term.kind == Term::Kind::kShare ? -term.weight * term.observed / u : weight_of(term) * u;
}

double Objective::curvature_of(const Term& term, Curvature kind) const {
  if (term.kind != Term::Kind::kShare) return weight_of(term);
  const double u = argument_of(term);
  return term.weight / u * (kind == Curvature::kHessian ? term.observed / u : 1);
}

void Objective::sweep_values() {
  const TapeNode* nodes = tape_.nodes().data();
  double* values = values_.data();
  for (int i = 1, count = count_of(values_); i < count; ++i) {
    const TapeNode& node = nodes[i];
    const double x = values[node.x];
    if (node.is_binary()) {
      values[i] =
          node.op == TapeOp::kSum ? node.p * x + node.q * values[node.y] : x * values[node.y];
      continue;
    }
    const double u = node.p * x + node.q;
    switch (node.op) {
      case TapeOp::kExp:
        values[i] = std::exp(u);
        break;
      case TapeOp::kMeanAlive:
        values[i] = mean_alive(u, values[node.y]);
        break;
      case TapeOp::kVariable:
        values[i] = latest_[node.y];
        break;
      case TapeOp::kLog:
        values[i] = std::log(u);
        break;
      case TapeOp::kInverse:
        values[i] = 1 / u;
        break;
      case TapeOp::kPositive:
        values[i] = std::max(u, 0.0);
        break;
      case TapeOp::kStep:
        values[i] = u > 0 ? 1 : 0;
        break;
      default:
        values[i] = u;
    }
  }
}

double Objective::evaluate(const Vector& theta) {
  if (theta.size() == 0 || latest_.size() == 0 || theta != latest_) {
    latest_ = theta;
    sweep_values();
  }
  double total = 0;
  for (const Term& term : tape_.terms()) total += value_of(term);
  return std::isfinite(total) ? total : kInfinity;
}

Vector Objective::unmet_catches() const {
  Vector residuals = catch_residuals();
  for (int c = 0; c < count_of(catches_); ++c)
    residuals[c] *= tape_.terms()[catches_[c]].kind == Term::Kind::kCatch ? 1 : 0;
  return residuals;
}

Vector Objective::catch_residuals() const {
  Vector residuals(catches_.size());
  for (int c = 0; c < count_of(catches_); ++c)
    residuals[c] = argument_of(tape_.terms()[catches_[c]]);
  return residuals;
}

void Objective::sweep_backward() {
  const TapeNode* nodes = tape_.nodes().data();
  const double* values = values_.data();
  double* adjoints = adjoints_.data();
  std::ranges::fill(adjoints_, 0);
  for (const Term& term : tape_.terms()) adjoints[term.node] = slope_of(term);
  for (int i = count_of(values_) - 1; i > 0; --i) {
    const TapeNode& node = nodes[i];
    const double adjoint = adjoints[i];
    if (adjoint == 0) continue;
    if (node.is_binary()) {
      adjoints[node.x] += adjoint * (node.op == TapeOp::kSum ? node.p : values[node.y]);
      adjoints[node.y] += adjoint * (node.op == TapeOp::kSum ? node.q : values[node.x]);
    } else {
      adjoints[node.x] += adjoint * node.p * unary_slope(node, values[i], values);
    }
  }
}

Vector Objective::gradient() {
  sweep_backward();
  return Eigen::Map<const Vector>(adjoints_.data(), count_of(adjoints_))(tape_.variables());
}

// Carries every node's derivatives forward. For the Hessian, each node that bends also adds its
// adjoint times the outer product of its parents' derivatives.
SHOAL_EVERY_WIDTH void Objective::sweep_forward(Curvature kind) {
  const TapeNode* nodes = tape_.nodes().data();
  const double* values = values_.data();
  double *factors = factors_.data(), *slots = slots_.data(), *halves = halves_.data();
  const std::ptrdiff_t width = width_;
  const auto add_outer = [&](const Schedule::Slot& wide, const Schedule::Slot& narrow,
                             double factor) __attribute__((always_inline)) {
    for (int k = narrow.first * kChunk; k < narrow.end * kChunk && factor != 0; ++k) {
      const double along = slots[narrow.number * width + k];
      if (along != 0)
        add_chunks(chunks(halves + k * width), chunks(slots + wide.number * width), factor * along,
                   wide.first, wide.end);
    }
  };
  for (const Schedule::Step& step : schedule_->steps) {
    const TapeNode& node = nodes[step.node];
    Chunk *own = chunks(slots + step.own.number * width),
          *x = chunks(slots + step.x.number * width);
    if (step.accumulates && node.p == 1) {
      add_chunks(own, chunks(slots + step.y.number * width), node.q * factors[node.y], step.y.first,
                 step.y.end);
    } else if (node.is_binary()) {
      const bool product = node.op == TapeOp::kProduct;
      if (product && kind == Curvature::kHessian)
        add_outer(step.x, step.y, adjoints_[step.node] * factors[node.x] * factors[node.y]);
      double by_x = (product ? values[node.y] : node.p) * factors[node.x],
             by_y = (product ? values[node.x] : node.q) * factors[node.y];
      if (step.swapped) std::swap(by_x, by_y);
      for (int c = step.x.first; c < step.x.end; ++c) own[c] = by_x * x[c];
      for (int c = step.own.first; c < step.x.first; ++c) own[c] = Chunk{};
      for (int c = step.x.end; c < step.own.end; ++c) own[c] = Chunk{};
      add_chunks(own, chunks(slots + step.y.number * width), by_y, step.y.first, step.y.end);
    } else if (node.op == TapeOp::kVariable) {
      own[step.own.first] = Chunk{};
      slots[step.own.number * width + node.y] = 1;
    } else {
      const double inner = node.p * factors[node.x],
                   slope = unary_slope(node, values[step.node], values);
      factors[step.node] = slope * inner;
      if (kind == Curvature::kHessian)
        add_outer(step.x, step.x,
                  0.5 * adjoints_[step.node] * inner * inner *
                      unary_curvature(node, values[step.node], slope, values));
      for (int c = step.x.first; c < step.x.end && node.op == TapeOp::kTerm; ++c)
        chunks(term_slopes_.data() + node.y * width)[c] = inner * x[c];
    }
  }
}

// The outer products of the terms' slopes, four terms at a time and below the diagonal only.
SHOAL_EVERY_WIDTH void Objective::add_terms(Curvature kind) {
  const int count = count_of(tape_.terms());
  for (int t = 0; t < count; t += 4) {
    std::array<double*, 4> slopes{};
    std::array<double, 4> weights{};
    int first = width_, end = 0;
    for (int i = 0; i < 4; ++i) {
      const int term = std::min(t + i, count - 1);
      slopes[i] = term_slopes_.col(term).data();
      weights[i] = t + i < count ? curvature_of(tape_.terms()[term], kind) : 0;
      first = std::min(first, schedule_->terms[term].first);
      end = std::max(end, schedule_->terms[term].end);
    }
    for (int k = first * kChunk; k < end * kChunk; ++k) {
      const double a = weights[0] * slopes[0][k], b = weights[1] * slopes[1][k],
                   c = weights[2] * slopes[2][k], d = weights[3] * slopes[3][k];
      if (a == 0 && b == 0 && c == 0 && d == 0) continue;
      Chunk* column = chunks(halves_.col(k).data());
      for (int i = k / kChunk; i < end; ++i)
        column[i] += (a * chunks(slopes[0])[i] + b * chunks(slopes[1])[i]) +
                     (c * chunks(slopes[2])[i] + d * chunks(slopes[3])[i]);
    }
  }
}

Objective::Derivatives Objective::derivatives(Curvature kind) {
  const int count = parameters();
  halves_.setZero(width_, width_);
  if (kind == Curvature::kHessian) sweep_backward();
  sweep_forward(kind);
  if (kind == Curvature::kHessian) halves_ += halves_.transpose().eval();
  if (kind != Curvature::kNone) add_terms(kind);

  Vector slopes(tape_.terms().size());
  for (int t = 0; t < slopes.size(); ++t) slopes[t] = slope_of(tape_.terms()[t]);
  Derivatives result{term_slopes_.topRows(count) * slopes, halves_.topLeftCorner(count, count),
                     Matrix(count, catches_.size()), Vector(catches_.size())};
  for (int c = 0; c < count_of(catches_); ++c) {
    result.catch_slopes.col(c) = term_slopes_.col(catches_[c]).head(count);
    result.catch_weights[c] = weight_of(tape_.terms()[catches_[c]]);
  }
  return result;
}

}  // namespace shoal::sra

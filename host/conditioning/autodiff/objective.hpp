// The sum of a tape's terms, with its exact first and second derivatives.
#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "host/conditioning/autodiff/schedule.hpp"
#include "host/conditioning/autodiff/tape.hpp"

namespace shoal::sra {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

// The information leaves out what the residuals' own curvature adds, so it is never indefinite.
enum class Curvature { kNone, kInformation, kHessian };

class Objective {
 public:
  // The tape must be complete, and outlive it. `schedule` is used if it serves, and is replaced if
  // not.
  Objective(const Tape& tape, std::shared_ptr<const Schedule>& schedule);

  const Tape& tape() const { return tape_; }
  int parameters() const { return static_cast<int>(tape_.guesses().size()); }
  // Multiplies the weights of the catches that must be met closely.
  void set_catch_weight(double multiple) { catch_weight_ = multiple; }

  // Infinite where the model has no meaning. The members below are of the latest point.
  double evaluate(const Vector& theta);
  double value_of(const AdScalar& number) const {
    return number.scale * values_[number.node] + number.offset;
  }
  double argument_of(const Term& term) const { return values_[term.node]; }
  double value_of(const Term& term) const;
  Vector catch_residuals() const;
  Vector unmet_catches() const;  // the same, with 0 for an equilibrium catch

  // By one sweep backward.
  Vector gradient();

  struct Derivatives {
    Vector gradient;
    Matrix curvature;     // its lower triangle
    Matrix catch_slopes;  // [parameter][catch]
    Vector catch_weights;
  };
  Derivatives derivatives(Curvature kind);

 private:
  void sweep_values();
  double weight_of(const Term& term) const;
  double slope_of(const Term& term) const;
  double curvature_of(const Term& term, Curvature kind) const;
  void sweep_backward();
  void sweep_forward(Curvature kind);
  void add_terms(Curvature kind);

  const Tape& tape_;
  int width_;  // the parameters, rounded up to whole chunks
  double catch_weight_ = 1;
  Vector latest_;             // the point that `values_` are of
  std::vector<int> catches_;  // terms
  std::shared_ptr<const Schedule> schedule_;
  std::vector<double> values_, adjoints_, factors_, slots_;
  Matrix term_slopes_, halves_;  // by column; the curvature is `halves_` plus its transpose
};

}  // namespace shoal::sra

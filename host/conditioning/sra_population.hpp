// The SRA's population (B.2 to B.12), carrying the exact derivatives of its numbers at age.
#pragma once

#include "host/conditioning/sra_problem.hpp"

namespace shoal::sra {

// A value and its derivatives by the parameters.
struct Tracked {
  double value = 0;
  Vector slopes;
};

// Values at age and their derivatives, as [parameter][age].
struct TrackedAges {
  Array values;
  Matrix slopes;
};

class Population {
 public:
  explicit Population(const Problem& problem);

  // Sets the first year's numbers. False if the equilibrium F would wipe the stock out.
  bool start(const Vector& theta);
  // Finds the year's F. The observers below then speak of this year.
  void fish(int year);
  void grow_older();

  const Tracked& log_r0() const { return log_r0_; }
  // The log of the catch that a fleet takes from the starting equilibrium.
  const Tracked& log_equilibrium_catch(int fleet) const { return equilibrium_catch_[fleet]; }
  double equilibrium_f(int fleet) const;
  double ssb(int year) const { return ssb_[year].value; }
  double f(int fleet) const { return f_[fleet]; }
  bool is_capped(int fleet) const { return capped_[fleet]; }

  // The sum of numbers times weights, times the selectivity of a shape unless that is kFixed.
  void weigh(const Eigen::Ref<const Array>& weights, int shape, Tracked& total) const;
  TrackedAges surveyed_at_age(int shape) const;
  // Up to the factor F, which is common to all ages.
  TrackedAges caught_at_age(int fleet) const;
  Tracked log_catch(int fleet) const;

 private:
  void set_gear(int year);
  void decay(const Vector& f);
  void solve_f();
  void differentiate_f();
  void available_slopes(int fleet, double scale, Eigen::Ref<Vector> slopes) const;
  double available_by_f(int fleet, int other) const;
  Matrix mortality_slopes(const Vector& f, const Matrix& f_slopes) const;
  void apply_deviation(int year);
  void recruit();

  const Problem& problem_;
  const Vector* theta_ = nullptr;
  int year_ = 0, active_ = 0;
  std::vector<Selected> selected_;  // by shape
  Matrix killed_, landed_;          // [age][fleet], for a unit of F; `landed_` is in weight
  TrackedAges numbers_;
  Array survival_, mean_, mean_slope_;     // the mean share alive, and its derivative by Z
  mutable Array work_, selected_weights_;  // these and losses_ save allocations
  Matrix losses_;
  Vector f_, available_;
  std::vector<bool> capped_;
  Matrix f_slopes_;           // [parameter][fleet]
  Matrix catch_slopes_;       // [fleet][fleet]: of each catch by each F
  Matrix warm_f_;             // [fleet][year]: the last evaluation's, to start from
  std::vector<Tracked> ssb_;  // by year; the last is the equilibrium's
  Tracked log_r0_;
  std::vector<Tracked> equilibrium_catch_;
};

}  // namespace shoal::sra

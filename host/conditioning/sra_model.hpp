// The SRA of one replicate (DFO Research Document 2021/007, appendix B): its history, run once
// through the population steps onto a tape. Each step's F is a parameter, and its catch an
// observation with a log SD of 0.01.
#pragma once

#include "host/conditioning/likelihood.hpp"

namespace shoal::sra {

class SraModel {
 public:
  SraModel(const Subject& subject, std::shared_ptr<const Schedule>& schedule);

  Objective& objective() { return *objective_; }
  // A first guess with F at some multiple of M. Equilibrium catches start at this depletion.
  Vector guess(double f_over_m, double first_depletion);
  // Moves the equilibrium Fs together, until they give about this depletion.
  void deplete_to(double depletion, Vector& theta, double tolerance);
  // The places in Fit::ogives of the domes, each once.
  std::vector<int> domes() const;

  // These are of the objective's latest point.
  double first_depletion() const { return objective_->value_of(first_depletion_); }
  bool is_capped() const;
  // Whether a stock starts on the edge of collapse, where the data say nothing of its R0.
  bool is_unbounded() const;
  void describe(Fit& fit) const;

 private:
  AdScalar parameter(double guess, std::vector<int>& kind);
  double mean_catch(int fleet) const;
  double guess_r0(int stock) const;
  void make_fleet_parameters();
  std::vector<AdScalar> equilibrium_catches(int stock);
  void keep_from_collapse(const AdScalar& recruits_over_r0);
  void start_at_equilibrium();
  void add_deviations(int year);
  AdScalar capped(const AdScalar& log_f);
  double catch_in(int fleet, kernel::When when) const;
  AdScalar caught_by(int gear, const kernel::Steps<AdScalar>& steps) const;
  std::vector<AdScalar> set_f(const kernel::Steps<AdScalar>& steps);
  void apply_mortality(const kernel::Steps<AdScalar>& steps) const;
  void run_step(kernel::When when, std::vector<AdScalar>& caught);
  void run_year(int year);

  Tape tape_;
  AdModel ad_;
  const ModelSpec& spec_;
  const kernel::Model& model_;
  Likelihood likelihood_;
  std::optional<Objective> objective_;

  double typical_m_;
  std::vector<int> fleets_;
  std::vector<int> log_r0s_, log_fs_, log_equilibrium_fs_;  // positions among the parameters
  std::vector<AdScalar> equilibrium_f_, log_catchability_;  // by fleet
  std::vector<double> mean_catch_;                          // likewise
  std::map<int, AdScalar> f_, deviations_;                  // by their places in a Fit
  AdScalar first_depletion_;
  std::vector<AdScalar> first_recruits_;  // over R0, where they are estimated
};

}  // namespace shoal::sra

// Sets a taped history beside the data: indices, samples, catches on effort, and priors.
#pragma once

#include "host/conditioning/ad_model.hpp"
#include "host/conditioning/autodiff/objective.hpp"

namespace shoal::sra {

class Likelihood {
 public:
  Likelihood(AdModel& ad, Tape& tape);

  // Chooses the indices that the model is to take.
  void open_year(int year);
  // Once the step's mortality has been applied.
  void sample_step(const kernel::Steps<AdScalar>& steps);
  // `caught` is each fleet's, if it is on effort.
  void close_year(int year, const std::vector<AdScalar>& caught);
  void finish();

  // At the objective's latest point.
  void describe(const Objective& objective, Fit& fit) const;

 private:
  struct Part {
    int number = 0;
    DataSet set;
    const Observation* observed = nullptr;  // this year's
    const Composition* composition = nullptr;
    std::vector<AdScalar> sums;  // this year's fish by bin, or their number and their total size
    std::vector<std::pair<AdScalar, double>>
        logs;                       // of an index: predicted over observed, and its SD
    AdScalar mean_level;            // of what a prior is on
    std::optional<AdScalar> log_q;  // if it is a parameter
  };

  const IndexSpec* index_of(const Part& part) const;
  void add_normal(const Part& part, const AdScalar& residual, double sd);
  void add_fish(Part& part, const kernel::Cell& cell, kernel::When when, int age,
                const AdScalar& fish);
  void sample_catch(Part& part, const kernel::Steps<AdScalar>& steps, const kernel::Patch& patch);
  void sample_survey(Part& part, const kernel::Steps<AdScalar>& steps, const kernel::Patch& patch);
  void sample_patches(Part& part, const kernel::Steps<AdScalar>& steps);
  void observe_index(Part& part, int year);
  void observe_prior(Part& part, int year);
  void observe_sample(Part& part, int year);
  void finish_index(Part& part);

  AdModel& ad_;
  const ModelSpec& spec_;
  Tape& tape_;
  std::vector<Part> parts_;
};

}  // namespace shoal::sra

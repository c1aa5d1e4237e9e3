// Recruitment as EqSim has it, in place of a model's own: each replicate gets the best of some
// curves, fitted to a sample of its own history.
#pragma once

#include "host/conditioning/recruit_fits.hpp"
#include "host/operating_model/state/om_rows.hpp"
#include "host/study/study.hpp"
#include "shoal/requests.hpp"

namespace shoal {

class RefittedRecruits {
 public:
  // Throws InputError. The study must outlive it.
  RefittedRecruits(const Study& study, int model, int stock, const ReferencePointRequest& request,
                   double blim);

  // The model, with room for every curve.
  const OperatingModel& model() const { return model_; }
  // Some replicates' rows, with the new curves and their noise. Adds the choices to `counts`, by
  // curve.
  OmRows refit(OmRows om, std::vector<int>& counts) const;
  std::string describe(const std::vector<int>& counts) const;

 private:
  std::vector<RecruitPair> pairs_of(const OmRows& om, int replicate) const;
  RecruitFit fit_curve(const std::string& curve, std::span<const RecruitPair> sample,
                       double lowest) const;

  const Study& study_;
  OperatingModel model_;
  int stock_;
  Names curves_;
  YearSpan years_;  // of the recruits
  double blim_;
};

}  // namespace shoal

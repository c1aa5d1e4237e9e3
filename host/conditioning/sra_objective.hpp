// The SRA's negative log likelihood (B.21 to B.28), less its constants.
#pragma once

#include "host/conditioning/sra_population.hpp"

namespace shoal::sra {

struct Evaluation {
  double value = kInfinity;  // infinite where the model cannot be run
  Vector gradient;           // exact
  Matrix information;        // Gauss-Newton's stand-in for the Hessian, if asked for
  bool capped = false;       // some catch needs more than the largest F
  double final_depletion = 0;
};

class Objective {
 public:
  enum class Want { kGradient, kInformation };

  explicit Objective(const Problem& problem);

  Evaluation evaluate(const Vector& theta, Want want);
  // Evaluates once more, and writes the estimates and the fit to each data set.
  void describe(const Vector& theta, Fit& fit);
  // The SSB of each year at the last evaluation.
  const std::vector<double>& ssb() const { return ssb_; }

 private:
  // One data set's part, and what it keeps between years.
  struct Part {
    const DataSet* set = nullptr;
    int fleet = kFixed, shape = kFixed;
    std::vector<const Observation*> observed;      // by year, or null
    std::vector<const Composition*> compositions;  // likewise
    std::vector<Array> weights;                    // an index's, by year or for all
    std::vector<Matrix> length_key;                // [age][bin], by year or for all
    Yearly drift;
    double beta = 1;
    std::optional<double> q;
    std::vector<Tracked> logs;  // an index's log(predicted / observed) by year, or a prior's sum

    double misfit = 0, squares = 0, count = 0;
    Array pooled;
  };

  Part make_part(const DataSet& set) const;
  void observe(Part& part, int year);
  void observe_index(Part& part, int year);
  void observe_prior(Part& part, int year);
  void add_composition(Part& part, const Composition& seen, const TrackedAges& expected);
  void finish_index(Part& part);
  void finish_prior(Part& part);
  void add_normal(Part* part, double residual, const Vector& slopes, double sd);
  void add_information(const Eigen::Ref<const Matrix>& columns, double scale);
  double log_sd(const Part& part, int year) const;
  bool run(const Vector& theta, Fit* fit);

  const Problem& problem_;
  Population population_;
  std::vector<Part> parts_;
  std::vector<double> ssb_;
  Evaluation result_;
  Want want_ = Want::kGradient;
  Tracked work_;
  Matrix factors_;  // the information is this times its transpose
  int factor_count_ = 0;
};

}  // namespace shoal::sra

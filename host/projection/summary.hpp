// From each replicate's metric values to each model's, and to those of a set of models.
//
// An estimate is written as a sum of one term for each draw, its influence. All models and
// procedures share their draws, so the standard error of any weighted sum or difference of
// estimates follows from the same sum or difference of their influences.
#pragma once

#include "host/study/study.hpp"
#include "kernels/summary/job.hpp"
#include "shoal/estimate.hpp"

namespace shoal {

// One model's metric columns for some procedures.
struct ModelColumns {
  std::vector<float> values;  // [procedure][replicate][column]
  std::vector<bool> kept;     // by replicate
};
using ColumnSource = std::function<ModelColumns(int model)>;

struct ModelSet {
  std::vector<int> models;
  std::vector<double> weights;  // they sum to 1

  // The models for which `belongs` holds and whose weight is above 0.
  static ModelSet where(const Study& study,
                        const std::function<bool(const OperatingModel&)>& belongs);
  static ModelSet reference(const Study& study);
};

struct Summary {
  int procedures = 0, metrics = 0;
  std::vector<Estimate> by_model;     // [model][procedure][metric]
  std::vector<Estimate> mean, worst;  // [procedure][metric], over the set
  std::vector<int> satisfactory;
  std::vector<int> lacking;  // [model][procedure][metric]: kept replicates with no finite value
  // [procedure][metric]: their weighted share of the set, unless the metric says how they count.
  std::vector<double> unexplained;
  std::vector<std::vector<double>> influence;  // [procedure][metric], of `mean`

  std::vector<std::int64_t> events;  // [model][procedure][event], if it was made by projecting

  Summary(int models, int procedures, int metrics);
  // Copies some of another's procedures to those from `to` on.
  void take(const Summary& other, int first, int count, int to);
  Summary part(int first, int count) const;
  std::size_t cell(int procedure, int metric) const {
    return static_cast<std::size_t>(procedure) * metrics + metric;
  }
  const Estimate& of_model(int model, int procedure, int metric) const {
    return by_model[cell(model * procedures + procedure, metric)];
  }
};

enum class Coverage { kSetOnly, kEveryModel };

Summary summarise(const Study& study, const ColumnSource& source, int procedures,
                  const ModelSet& set, Coverage coverage);

// A summary as a back end is asked for it, and what is made of its answer.
struct SummaryTask {
  SummaryTask(const Study& study, int procedures, const ModelSet& set, Coverage coverage);
  // `kept` counts the replicates of each of `models`.
  Summary conclude(const kernel::Reduced& reduced, const std::vector<int>& kept) const;

  const Study& study;
  std::vector<int> models;  // those of the job
  kernel::SummaryJob job;
};

double standard_error(std::span<const double> influence);
Estimate paired_difference(const Summary& summary, int procedure, int other, int metric);

// Of values in rising order with weights. It equals quantile_of_sorted for equal weights.
double weighted_quantile(std::span<const float> sorted, std::span<const double> weights,
                         double share);

// Values with weights that sum to 1, in any order.
class WeightedSample {
 public:
  explicit WeightedSample(std::vector<std::pair<float, double>> weighted) {
    std::sort(weighted.begin(), weighted.end());
    for (const auto& [value, weight] : weighted) {
      sorted_.push_back(value);
      weights_.push_back(weight);
    }
  }

  double quantile(double share) const { return weighted_quantile(sorted_, weights_, share); }
  double share_below(double value) const {
    return sum(std::span(weights_).first(
        std::ranges::lower_bound(sorted_, value, std::less<double>()) - sorted_.begin()));
  }

 private:
  std::vector<float> sorted_;
  std::vector<double> weights_;
};

}  // namespace shoal

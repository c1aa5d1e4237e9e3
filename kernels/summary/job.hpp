// What is asked of a summary, and what it gives. A cell is one metric of one procedure.
#pragma once

#include <cstdint>
#include <vector>

namespace shoal::kernel {

enum class Statistic { kMean, kQuantile, kWorstYear, kYearsAbove };

struct MetricRule {
  Statistic statistic = Statistic::kMean;
  int column = 0;
  int first_year = 0, years = 0;  // the columns of its yearly values
  double quantile = 0.5, threshold = 0;
  bool higher_is_better = true;
  bool skips_missing = false;
  bool replaces_missing = false;  // a kept replicate's value that is not finite, by `replacement`
  float replacement = 0;
  int sorted = -1, pool = -1;  // its place among the quantiles, and among the pooled ones
};

struct SummaryShape {
  int procedures = 0, metrics = 0, columns = 0, replicates = 0;
  int per_cluster = 1, clusters = 0;  // replicates of one draw are not independent
  int quantiles = 0, pools = 0;
};

struct SummaryJob {
  SummaryShape shape;
  std::vector<MetricRule> rules;
  std::vector<double> weights;  // of each model in the set, or 0
  bool keeps_influence = false;
};

struct ModelCell {
  double value, se;
  double share;          // of the model's weight that each counted replicate has, for a quantile
  std::int64_t lacking;  // kept replicates with no finite value
};

struct SetCell {
  double pooled, se;
};

struct Reduced {
  std::vector<ModelCell> by_model;   // [model][cell]
  std::vector<SetCell> set;          // [cell]
  std::vector<double> influence;     // [cell][cluster], of the set's value
  std::vector<std::int64_t> events;  // [model][procedure][event], from a device
};

}  // namespace shoal::kernel

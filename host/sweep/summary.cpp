#include "host/sweep/summary.hpp"

#include <numbers>

namespace shoal {
namespace {

constexpr float kSortsLast = std::numeric_limits<float>::infinity();
constexpr float kLargest = std::numeric_limits<float>::max();  // stands for infinity in a sort

// One column of one procedure.
struct Sample {
  const float* first;
  int count, stride;

  float operator[](int replicate) const {
    return first[static_cast<std::ptrdiff_t>(replicate) * stride];
  }
  bool counts(int replicate) const { return !std::isnan((*this)[replicate]); }
};

bool passes(const Metric& metric, double value) {
  const auto clearly_less = [](double a, double b) {
    return b - a > 1e-6 * std::min(std::abs(a), std::abs(b));
  };
  return (!metric.above || clearly_less(*metric.above, value)) &&
         (!metric.below || clearly_less(value, *metric.below));
}

class Summariser {
 public:
  Summariser(const Study& study, int procedures, Engine& engine)
      : study_(study),
        engine_(engine),
        replicates_(study.replicates),
        per_cluster_(study.draws() > 1 ? study.futures_per_draw : 1),
        clusters_(divide_up(replicates_, per_cluster_)),
        summary_(count_of(study.models), procedures, count_of(study.metrics.metrics)),
        pools_(summary_.metrics) {
    summary_.influence.assign(summary_.mean.size(), std::vector<double>(clusters_));
  }

  void add_model(int model, double weight, ModelColumns own) {
    const std::vector<float>& columns = own.values;
    const auto kept = static_cast<double>(std::count(own.kept.begin(), own.kept.end(), true));
    for (int m = 0; m < summary_.metrics; ++m) {
      const Metric& metric = study_.metrics.metrics[m];
      for (int p = 0; p < summary_.procedures; ++p) {
        const int lacking = summary_.lacking[summary_.cell(model * summary_.procedures + p, m)] =
            settle_missing(own, p, m);
        if (weight == 0 || (kept > 0 && (lacking == 0 || metric.says_how_missing_counts())))
          continue;
        summary_.unexplained[summary_.cell(p, m)] += weight * (kept > 0 ? lacking / kept : 1);
        summary_.satisfactory[p] = 0;
      }
      if (metric.summary == Metric::Summary::kQuantile) sort_column(columns, m);
      if (metric.pooled && weight > 0) pools_[m].push_back({weight, keys_, tags_});
      for (int p = 0; p < summary_.procedures; ++p) {
        influence_.assign(clusters_, 0);
        const double value =
            metric.summary == Metric::Summary::kQuantile     ? own_quantile(p, metric.quantile)
            : metric.summary == Metric::Summary::kYearsAbove ? years_above(columns, p, m)
                                                             : worst_mean(columns, p, m);
        const Estimate estimate{value,
                                std::isfinite(value) ? standard_error(influence_) : kMissing};
        summary_.by_model[summary_.cell(model * summary_.procedures + p, m)] = estimate;
        if (weight > 0) add_to_set(p, m, weight, estimate);
      }
    }
    any_in_set_ = any_in_set_ || weight > 0;
  }

  Summary finish() {
    for (int m = 0; m < summary_.metrics; ++m) {
      const Metric& metric = study_.metrics.metrics[m];
      if (!pools_[m].empty()) pool(m);
      for (int p = 0; p < summary_.procedures; ++p) {
        Estimate& mean = summary_.mean[summary_.cell(p, m)];
        if (std::isfinite(mean.value))
          mean.se = standard_error(summary_.influence[summary_.cell(p, m)]);
        if (!any_in_set_ || (metric.limit_on_mean && !passes(metric, mean.value)))
          summary_.satisfactory[p] = 0;
      }
    }
    return std::move(summary_);
  }

 private:
  struct Pooled {
    double weight;
    std::vector<float> keys;
    std::vector<int> tags;
  };

  Sample sample(const std::vector<float>& columns, int procedure, int column) const {
    const int width = study_.metrics.columns();
    return {columns.data() + static_cast<std::ptrdiff_t>(procedure) * replicates_ * width + column,
            replicates_, width};
  }

  // Counts the kept replicates that lack a finite value, and gives them what the metric says. If it
  // says nothing, an infinity stays as the value that it is.
  int settle_missing(ModelColumns& own, int procedure, int m) const {
    const Metric& metric = study_.metrics.metrics[m];
    const int width = study_.metrics.columns(), count = std::max(metric.yearly_values(), 1);
    float* values = own.values.data() +
                    static_cast<std::ptrdiff_t>(procedure) * replicates_ * width +
                    (metric.is_yearly() ? study_.metrics.first_yearly_column(m) : m);
    int lacking = 0;
    for (int r = 0; r < replicates_; ++r, values += width) {
      bool lacks = false;
      for (int i = 0; i < count; ++i) {
        if (std::isfinite(values[i]) || !own.kept[r]) continue;
        lacks = true;
        if (metric.says_how_missing_counts())
          values[i] = static_cast<float>(metric.missing_counts_as.value_or(kMissing));
      }
      lacking += lacks ? 1 : 0;
    }
    return lacking;
  }

  static std::pair<double, int> total_of(const Sample& sample) {
    double total = 0;
    int count = 0;
    for (int r = 0; r < sample.count; ++r) {
      if (!sample.counts(r)) continue;
      total += sample[r];
      ++count;
    }
    return {total, count};
  }

  // The mean of the metric's own column, or of that of its worst year.
  double worst_mean(const std::vector<float>& columns, int procedure, int m) {
    const Metric& metric = study_.metrics.metrics[m];
    int chosen = m;
    double worst = -kInfinity;
    for (int year = 0; year < metric.yearly_values(); ++year) {
      const int column = study_.metrics.first_yearly_column(m) + year;
      const auto [total, count] = total_of(sample(columns, procedure, column));
      if (count == 0 && !metric.skips_missing) return kMissing;
      const double badness =
          count == 0 ? -kInfinity : (metric.higher_is_better ? -total : total) / count;
      if (badness > worst) std::tie(worst, chosen) = std::pair(badness, column);
    }
    return mean_of(sample(columns, procedure, chosen));
  }

  double mean_of(const Sample& sample) {
    const auto [total, count] = total_of(sample);
    if (count == 0) return kMissing;
    const double mean = total / count, share = 1.0 / count;
    for (int r = 0; r < sample.count; ++r) {
      if (sample.counts(r))
        influence_[per_cluster_ == 1 ? r : r / per_cluster_] += (sample[r] - mean) * share;
    }
    return mean;
  }

  // A count has no slope, so for its error each year's step is blurred by that year's own error.
  double years_above(const std::vector<float>& columns, int procedure, int m) {
    const Metric& metric = study_.metrics.metrics[m];
    std::vector<double> total(clusters_);
    int years = 0, seen = 0;
    for (int year = 0; year < metric.yearly_values(); ++year) {
      influence_.assign(clusters_, 0);
      const double excess =
          mean_of(sample(columns, procedure, study_.metrics.first_yearly_column(m) + year)) -
          metric.threshold;
      seen += std::isnan(excess) ? 0 : 1;
      years += excess > 1e-6 * std::abs(metric.threshold) ? 1 : 0;
      const double se = standard_error(influence_);
      if (!(se > 0)) continue;
      const double density =
          std::exp(-0.5 * excess * excess / (se * se)) / (se * std::sqrt(2 * std::numbers::pi));
      for (int c = 0; c < clusters_; ++c) total[c] += density * influence_[c];
    }
    influence_ = total;
    return seen == metric.yearly_values() || (seen > 0 && metric.skips_missing) ? years : kMissing;
  }

  void sort(int length) {
    engine_.with_backend(
        [&](kernel::Backend& backend) { backend.sort_segments(keys_, tags_, length); });
  }

  void sort_column(const std::vector<float>& columns, int column) {
    keys_.clear();
    tags_.clear();
    for (int p = 0; p < summary_.procedures; ++p) {
      const Sample values = sample(columns, p, column);
      for (int r = 0; r < replicates_; ++r) {
        keys_.push_back(values.counts(r) ? std::clamp(values[r], -kLargest, kLargest) + 0.0F
                                         : kSortsLast);  // the sum turns -0 into 0
        tags_.push_back(r);
      }
    }
    sort(replicates_);
  }

  static std::span<const float> counted(const std::vector<float>& keys, int procedure, int length) {
    const auto first = keys.begin() + static_cast<std::ptrdiff_t>(procedure) * length;
    return {first, std::lower_bound(first, first + length, kSortsLast)};
  }

  // A quantile moves with the share of values below it, divided by the density there.
  double quantile_of(std::span<const float> sorted, const int* tags,
                     std::span<const double> weights, double share) {
    if (sorted.empty()) return kMissing;
    const double value = weighted_quantile(sorted, weights, share), total = sum(weights);
    if (std::abs(value) > 0.49 * kLargest) return std::copysign(kInfinity, value);
    const double reach = std::max(1.96 * std::sqrt(share * (1 - share) / clusters_),
                                  1.5 / static_cast<double>(sorted.size()));
    const double low = std::max(share - reach, 0.0), high = std::min(share + reach, 1.0);
    const double sparsity =
        (weighted_quantile(sorted, weights, high) - weighted_quantile(sorted, weights, low)) /
        (high - low);
    double below = 0;
    for (std::size_t i = 0; i < sorted.size() && sorted[i] <= value; ++i)
      below += weights[i] / total;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      influence_[tags[i] % replicates_ / per_cluster_] +=
          (below - (sorted[i] <= value ? 1 : 0)) * sparsity * weights[i] / total;
    }
    return value;
  }

  double own_quantile(int procedure, double share) {
    const std::span<const float> sorted = counted(keys_, procedure, replicates_);
    return quantile_of(sorted, &tags_[static_cast<std::size_t>(procedure) * replicates_],
                       std::vector<double>(sorted.size(), 1), share);
  }

  // Each model's weight is shared among its own counted replicates, so each must have some.
  void pool(int m) {
    const int length = count_of(pools_[m]) * replicates_;
    keys_.clear();
    tags_.clear();
    for (std::ptrdiff_t p = 0; p < summary_.procedures; ++p) {
      for (int i = 0; i < count_of(pools_[m]); ++i) {
        for (int r = 0; r < replicates_; ++r) {
          keys_.push_back(pools_[m][i].keys[p * replicates_ + r]);
          tags_.push_back(pools_[m][i].tags[p * replicates_ + r] + i * replicates_);
        }
      }
    }
    sort(length);
    for (int p = 0; p < summary_.procedures; ++p) {
      const std::span<const float> sorted = counted(keys_, p, length);
      const int* tags = &tags_[static_cast<std::size_t>(p) * length];
      std::vector<double> each, weights;
      for (const Pooled& model : pools_[m])
        each.push_back(model.weight /
                       static_cast<double>(counted(model.keys, p, replicates_).size()));
      if (!std::isfinite(sum(each))) continue;  // the mean of the models' values is missing already
      for (std::size_t i = 0; i < sorted.size(); ++i)
        weights.push_back(each[tags[i] / replicates_]);
      influence_.assign(clusters_, 0);
      summary_.mean[summary_.cell(p, m)].value =
          quantile_of(sorted, tags, weights, study_.metrics.metrics[m].quantile);
      summary_.influence[summary_.cell(p, m)] = influence_;
    }
  }

  // A model with no value leaves the set with none, since leaving it out would flatter a procedure.
  void add_to_set(int p, int m, double weight, const Estimate& estimate) {
    const Metric& metric = study_.metrics.metrics[m];
    const std::size_t cell = summary_.cell(p, m);
    Estimate &mean = summary_.mean[cell], &worst = summary_.worst[cell];
    mean.value = (any_in_set_ ? mean.value : 0) + weight * estimate.value;
    for (int c = 0; c < clusters_; ++c) summary_.influence[cell][c] += weight * influence_[c];
    if (!any_in_set_ || std::isnan(estimate.value) ||
        (metric.higher_is_better ? estimate.value < worst.value : estimate.value > worst.value))
      worst = estimate;
    if (!metric.limit_on_mean && !passes(metric, estimate.value)) summary_.satisfactory[p] = 0;
  }

  const Study& study_;
  Engine& engine_;
  int replicates_, per_cluster_, clusters_;  // replicates of one draw are not independent
  Summary summary_;
  std::vector<std::vector<Pooled>> pools_;
  bool any_in_set_ = false;
  std::vector<double> influence_;
  std::vector<float> keys_;
  std::vector<int> tags_;
};

}  // namespace

ModelSet ModelSet::where(const Study& study,
                         const std::function<bool(const OperatingModel&)>& belongs) {
  ModelSet set;
  for (int m = 0; m < count_of(study.models); ++m) {
    if (study.models[m].weight == 0 || !belongs(study.models[m])) continue;
    set.models.push_back(m);
    set.weights.push_back(study.models[m].weight);
  }
  const double total = sum(set.weights);
  for (double& weight : set.weights) weight /= total;
  return set;
}

ModelSet ModelSet::reference(const Study& study) {
  return where(study, [](const OperatingModel& model) { return !model.robustness; });
}

Summary::Summary(int models, int procedure_count, int metric_count)
    : procedures(procedure_count),
      metrics(metric_count),
      by_model(cell(models * procedures, 0)),
      mean(cell(procedures, 0)),
      worst(mean),
      satisfactory(procedures, 1),
      lacking(by_model.size()),
      unexplained(mean.size()) {}

Summary summarise(const Study& study, const ColumnSource& source, int procedures,
                  const ModelSet& set, Coverage coverage, Engine& engine) {
  std::vector<double> weights(study.models.size());
  for (std::size_t i = 0; i < set.models.size(); ++i) weights[set.models[i]] = set.weights[i];
  Summariser summariser(study, procedures, engine);
  for (int model = 0; model < count_of(weights); ++model) {
    if (weights[model] > 0 || coverage == Coverage::kEveryModel)
      summariser.add_model(model, weights[model], source(model));
  }
  return summariser.finish();
}

double standard_error(std::span<const double> influence) {
  const auto count = static_cast<double>(influence.size());
  const double squares =
      std::inner_product(influence.begin(), influence.end(), influence.begin(), 0.0);
  return count < 2 || !(squares < 1e60) ? kMissing : std::sqrt(squares * count / (count - 1));
}

Estimate paired_difference(const Summary& summary, int procedure, int other, int metric) {
  const std::size_t a = summary.cell(procedure, metric), b = summary.cell(other, metric);
  std::vector<double> difference = summary.influence[a];
  for (std::size_t c = 0; c < difference.size(); ++c) difference[c] -= summary.influence[b][c];
  return {summary.mean[a].value - summary.mean[b].value, standard_error(difference)};
}

double weighted_quantile(std::span<const float> sorted, std::span<const double> weights,
                         double share) {
  if (sorted.empty()) return kMissing;
  const double total = sum(weights), wanted = share * total, slack = 1e-10 * total;
  double reached = 0;
  std::size_t i = 0;
  while (i + 1 < sorted.size() && (reached += weights[i]) < wanted - slack) ++i;
  const bool between = i + 1 < sorted.size() && reached <= wanted + slack;
  return between ? 0.5 * (static_cast<double>(sorted[i]) + sorted[i + 1]) : sorted[i];
}

}  // namespace shoal

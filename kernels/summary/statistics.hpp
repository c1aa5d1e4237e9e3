// From one cell's replicates to its value and standard error, written once for the host and the
// device. Every sum runs in the order of the replicates, so all give the same bits.
//
// An estimate is written as a sum of one term for each draw, its influence. All models and
// procedures share their draws, so the standard error of any weighted sum or difference of
// estimates follows from the same sum or difference of their influences.
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/summary/job.hpp"

namespace shoal::kernel {

inline constexpr float kLargestKey = 0x1.fffffep127F;  // stands for infinity in a sort

// One procedure's values under one model.
struct Replicated {
  const float* values;  // [replicate][column]
  const float* kept;    // missing for a rejected replicate
  int kept_stride;
};

// One of their columns.
class Sample {
 public:
  SHOAL_INLINE Sample(const SummaryShape& shape, const MetricRule& rule, const Replicated& all,
                      int column)
      : all_(all),
        column_(column),
        columns_(shape.columns),
        replaces_(rule.replaces_missing),
        replacement_(rule.replacement) {}

  SHOAL_INLINE bool lacks(std::ptrdiff_t r) const {
    return !is_finite(stored(r)) && is_present(all_.kept[r * all_.kept_stride]);
  }
  SHOAL_INLINE float operator[](int r) const {
    return replaces_ && lacks(r) ? replacement_ : stored(r);
  }
  // Values that do not count sort last. The sum turns -0 into 0.
  SHOAL_INLINE float key(int r) const {
    const float value = (*this)[r];
    return is_present(value) ? clamp(value, -kLargestKey, kLargestKey) + 0.0F : INFINITY;
  }

 private:
  SHOAL_INLINE float stored(std::ptrdiff_t r) const { return all_.values[r * columns_ + column_]; }

  Replicated all_;
  int column_, columns_;
  bool replaces_;
  float replacement_;
};

SHOAL_INLINE double error_from_squares(double squares, int clusters) {
  const double count = clusters;
  return clusters < 2 || !(squares < 1e60) ? missing<double>()
                                           : sqrt(squares * count / (count - 1));
}

SHOAL_INLINE double standard_error(const double* influence, int clusters) {
  double squares = 0;
  for (int c = 0; c < clusters; ++c) squares += influence[c] * influence[c];
  return error_from_squares(squares, clusters);
}

// Keys in rising order. A tag is a replicate, plus their number for each earlier model.
struct Sorted {
  const float* keys;
  const int* tags;
  int length;

  SHOAL_INLINE int counted() const {
    int count = length;
    while (count > 0 && !is_finite(keys[count - 1])) --count;
    return count;
  }
};

// The least of `count` keys with at least this share of the weight at or below it, or the midpoint
// of two where the share falls exactly between them.
template <class Weight>
SHOAL_INLINE double weighted_quantile(const float* keys, int count, const Weight& weight,
                                      double total, double share) {
  const double wanted = share * total, slack = 1e-10 * total;
  double reached = 0;
  int i = 0;
  while (i + 1 < count && (reached += weight(i)) < wanted - slack) ++i;
  const double key = keys[i];
  return i + 1 < count && reached <= wanted + slack ? 0.5 * (key + static_cast<double>(keys[i + 1]))
                                                    : key;
}

// A quantile moves with the share of values below it, divided by the density there.
template <class Weight>
SHOAL_INLINE double quantile_of(const SummaryShape& shape, const Sorted& sorted,
                                const Weight& weight, double share, double* influence) {
  const int count = sorted.counted();
  double total = 0, below = 0;
  for (int c = 0; c < shape.clusters; ++c) influence[c] = 0;
  for (int i = 0; i < count; ++i) total += weight(i);
  if (count == 0) return missing<double>();
  const double value = weighted_quantile(sorted.keys, count, weight, total, share);
  if (abs(value) > 0.49 * static_cast<double>(kLargestKey))
    return value * static_cast<double>(INFINITY);
  const double reach = max(1.96 * sqrt(share * (1 - share) / shape.clusters), 1.5 / count);
  const double low = max(share - reach, 0.0), high = min(share + reach, 1.0);
  const double sparsity = (weighted_quantile(sorted.keys, count, weight, total, high) -
                           weighted_quantile(sorted.keys, count, weight, total, low)) /
                          (high - low);
  int at_or_below = 0;
  while (at_or_below < count && static_cast<double>(sorted.keys[at_or_below]) <= value)
    below += weight(at_or_below++) / total;
  for (int i = 0; i < count; ++i) {
    influence[sorted.tags[i] % shape.replicates / shape.per_cluster] +=
        (below - (i < at_or_below ? 1 : 0)) * sparsity * weight(i) / total;
  }
  return value;
}

class CellStatistics {
 public:
  // `influence` has room for a term for each cluster.
  SHOAL_INLINE CellStatistics(const SummaryShape& shape, const MetricRule& rule,
                              const Replicated& values, double* influence)
      : shape_(shape), rule_(rule), values_(values), influence_(influence) {}

  // `sorted` is read only for a quantile.
  SHOAL_INLINE ModelCell estimate(const Sorted& sorted, double model_weight) const {
    const bool is_quantile = rule_.statistic == Statistic::kQuantile;
    const double value =
        is_quantile ? quantile_of(shape_, sorted, EqualWeight(), rule_.quantile, influence_)
        : rule_.statistic == Statistic::kYearsAbove ? years_above()
                                                    : worst_mean();
    return {value,
            is_finite(value) ? standard_error(influence_, shape_.clusters) : missing<double>(),
            is_quantile ? model_weight / sorted.counted() : 0, lacking()};
  }

 private:
  struct EqualWeight {
    SHOAL_INLINE double operator()(int /*i*/) const { return 1; }
  };
  struct Mean {
    double value, share;  // missing if no replicate counts
  };

  SHOAL_INLINE Sample sample(int column) const { return {shape_, rule_, values_, column}; }
  SHOAL_INLINE void clear() const {
    for (int c = 0; c < shape_.clusters; ++c) influence_[c] = 0;
  }

  SHOAL_INLINE int lacking() const {
    const int first = rule_.years > 0 ? rule_.first_year : rule_.column;
    int count = 0;
    for (int r = 0; r < shape_.replicates; ++r) {
      bool lacks = sample(first).lacks(r);
      for (int year = 1; year < rule_.years; ++year) lacks = lacks || sample(first + year).lacks(r);
      count += lacks ? 1 : 0;
    }
    return count;
  }

  SHOAL_INLINE Mean mean_of(const Sample& values) const {
    double total = 0;
    int count = 0;
    for (int r = 0; r < shape_.replicates; ++r) {
      const double value = values[r];
      if (!is_present(value)) continue;
      total += value;
      ++count;
    }
    return count == 0 ? Mean{missing<double>(), missing<double>()}
                      : Mean{total / count, 1.0 / count};
  }

  SHOAL_INLINE double term(const Sample& values, const Mean& mean, int cluster) const {
    const int first = cluster * shape_.per_cluster;
    const int end = first + shape_.per_cluster < shape_.replicates ? first + shape_.per_cluster
                                                                   : shape_.replicates;
    double sum = 0;
    SHOAL_NO_UNROLL
    for (int r = first; r < end; ++r) {
      const double value = values[r];
      if (is_present(value)) sum += (value - mean.value) * mean.share;
    }
    return sum;
  }

  // The mean of the metric's own column, or of that of its worst year.
  SHOAL_INLINE double worst_mean() const {
    int chosen = rule_.column;
    auto worst = static_cast<double>(-INFINITY);
    for (int column = rule_.first_year; column < rule_.first_year + rule_.years; ++column) {
      const Mean mean = mean_of(sample(column));
      if (!is_present(mean.share) && !rule_.skips_missing) return clear(), missing<double>();
      const double badness = rule_.higher_is_better ? -mean.value : mean.value;
      if (badness > worst) worst = badness, chosen = column;
    }
    const Sample values = sample(chosen);
    const Mean mean = mean_of(values);
    for (int c = 0; c < shape_.clusters; ++c) influence_[c] = term(values, mean, c);
    return mean.value;
  }

  // A count has no slope, so for its error each year's step is blurred by that year's own error.
  SHOAL_INLINE double years_above() const {
    constexpr double kRootTwoPi = 2.5066282746310002;
    int years = 0, seen = 0;
    clear();
    for (int year = 0; year < rule_.years; ++year) {
      const Sample values = sample(rule_.first_year + year);
      const Mean mean = mean_of(values);
      const double excess = mean.value - rule_.threshold;
      seen += is_present(excess) ? 1 : 0;
      years += excess > 1e-6 * abs(rule_.threshold) ? 1 : 0;
      double squares = 0;
      for (int c = 0; c < shape_.clusters; ++c) {
        const double own = term(values, mean, c);
        squares += own * own;
      }
      const double se = error_from_squares(squares, shape_.clusters);
      if (!(se > 0)) continue;
      const double density = exp(-0.5 * excess * excess / (se * se)) / (se * kRootTwoPi);
      for (int c = 0; c < shape_.clusters; ++c) influence_[c] += density * term(values, mean, c);
    }
    return seen == rule_.years || (seen > 0 && rule_.skips_missing) ? years : missing<double>();
  }

  SummaryShape shape_;
  MetricRule rule_;
  Replicated values_;
  double* influence_;
};

// One cell in each model.
struct AcrossModels {
  const ModelCell* first;
  std::ptrdiff_t stride;
  const double* weights;
  int models;
};

// `influence` holds the weighted sum of the models'. A pooled quantile replaces it with its own:
// each model's weight is shared among its own counted replicates, so each must have some.
SHOAL_INLINE SetCell set_cell(const SummaryShape& shape, const MetricRule& rule,
                              const AcrossModels& cells, const Sorted& pool, double* influence) {
  struct Weight {
    const AcrossModels& cells;
    const int* tags;
    int replicates;
    SHOAL_INLINE double operator()(int i) const {
      return cells.first[tags[i] / replicates * cells.stride].share;
    }
  };
  bool pooled = rule.pool >= 0;
  for (int m = 0; m < cells.models && pooled; ++m)
    pooled = cells.weights[m] == 0 || is_finite(cells.first[m * cells.stride].share);
  const double value = pooled ? quantile_of(shape, pool, Weight{cells, pool.tags, shape.replicates},
                                            rule.quantile, influence)
                              : missing<double>();
  return {value, standard_error(influence, shape.clusters)};
}

}  // namespace shoal::kernel

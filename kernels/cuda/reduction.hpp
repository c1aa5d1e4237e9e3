// A summary's arrays on the device, and the steps that fill them, each with a thread for an item.
#pragma once

#include "kernels/operating_model/model.hpp"
#include "kernels/summary/statistics.hpp"

namespace shoal::kernel {

// Runs of keys with their tags, before and after sorting.
struct Segments {
  int count = 0, length = 0;
  float *keys = nullptr, *sorted_keys = nullptr;
  int *tags = nullptr, *sorted_tags = nullptr;

  SHOAL_INLINE int items() const { return count * length; }
  SHOAL_INLINE Sorted sorted(int segment) const {
    return {sorted_keys + segment * length, sorted_tags + segment * length, length};
  }
  SHOAL_INLINE void set(int item, float key, int tag) const { keys[item] = key, tags[item] = tag; }
};

// A row is one procedure under one model: [model][procedure]. Every index fits in an int.
struct Reduction {
  SummaryShape shape;
  int models = 0;
  const MetricRule* rules = nullptr;
  const int* quantile_rules = nullptr;
  const double* weights = nullptr;
  const int* places = nullptr;  // of each model in the set
  float* values = nullptr;      // [row][replicate][column]
  float* events = nullptr;      // [row][replicate][event]
  Segments own;                 // [row][quantile]
  Segments pools;               // [procedure][pool]
  double* terms = nullptr;      // [model][cell][cluster]
  ModelCell* by_model = nullptr;
  double* influence = nullptr;
  SetCell* set = nullptr;

  SHOAL_INLINE int rows() const { return models * shape.procedures; }
  SHOAL_INLINE int cells() const { return shape.procedures * shape.metrics; }
  SHOAL_INLINE Replicated replicated(int row) const {
    const int first = row * shape.replicates;
    return {values + first * shape.columns, events + first * kEventCount, kEventCount};
  }
};

// For each item of `own`.
struct FillKeys {
  Reduction all;

  SHOAL_INLINE void operator()(int item) const {
    const SummaryShape& shape = all.shape;
    const int replicate = item % shape.replicates, segment = item / shape.replicates;
    const int row = segment / shape.quantiles, model = row / shape.procedures;
    const MetricRule& rule = all.rules[all.quantile_rules[segment % shape.quantiles]];
    const float key = Sample(shape, rule, all.replicated(row), rule.column).key(replicate);
    const int tag = model * shape.replicates + replicate;
    all.own.set(item, key, tag);
    if (rule.pool < 0 || all.weights[model] == 0) return;
    const int pool = row % shape.procedures * shape.pools + rule.pool;
    all.pools.set(pool * all.pools.length + all.places[model] * shape.replicates + replicate, key,
                  tag);
  }
};

// For each cell of each model.
struct EstimateModels {
  Reduction all;

  SHOAL_INLINE void operator()(int item) const {
    const SummaryShape& shape = all.shape;
    const int row = item / shape.metrics;
    const MetricRule& rule = all.rules[item % shape.metrics];
    all.by_model[item] =
        CellStatistics(shape, rule, all.replicated(row), all.terms + item * shape.clusters)
            .estimate(
                rule.sorted < 0 ? Sorted{} : all.own.sorted(row * shape.quantiles + rule.sorted),
                all.weights[row / shape.procedures]);
  }
};

// For each cluster of each cell.
struct AddInfluences {
  Reduction all;

  SHOAL_INLINE void operator()(int item) const {
    double sum = 0;
    for (int model = 0; model < all.models; ++model) {
      if (all.weights[model] > 0)
        sum += all.weights[model] * all.terms[model * all.cells() * all.shape.clusters + item];
    }
    all.influence[item] = sum;
  }
};

// For each cell.
struct EstimateSet {
  Reduction all;

  SHOAL_INLINE void operator()(int cell) const {
    const SummaryShape& shape = all.shape;
    const MetricRule& rule = all.rules[cell % shape.metrics];
    all.set[cell] = set_cell(
        shape, rule, {all.by_model + cell, all.cells(), all.weights, all.models},
        rule.pool < 0 ? Sorted{} : all.pools.sorted(cell / shape.metrics * shape.pools + rule.pool),
        all.influence + cell * shape.clusters);
  }
};

// Element i of the event counts in the order [row][event][replicate], as a whole number. Whole
// numbers add up to the same total in any order, so a parallel reduction is exact.
struct EventCount {
  const float* counts;  // [row][replicate][event]
  int replicates;

  SHOAL_INLINE std::int64_t operator()(int i) const {
    const int segment = i / replicates;
    const float count =
        counts[((segment / kEventCount) * replicates + i % replicates) * kEventCount +
               segment % kEventCount];
    return count > 0 ? static_cast<std::int64_t>(count) : 0;
  }
};

}  // namespace shoal::kernel

#include "host/projection/summary.hpp"

#include "kernels/summary/host_reducer.hpp"
#include "kernels/summary/statistics.hpp"

namespace shoal {
namespace {

kernel::MetricRule rule_of(const MetricSet& set, int m, kernel::SummaryShape& shape) {
  const Metric& metric = set.metrics[m];
  const bool is_quantile = metric.summary == Metric::Summary::kQuantile;
  return {.statistic = static_cast<kernel::Statistic>(metric.summary),
          .column = m,
          .first_year = set.first_yearly_column(m),
          .years = metric.yearly_values(),
          .quantile = metric.quantile,
          .threshold = metric.threshold,
          .higher_is_better = metric.higher_is_better,
          .skips_missing = metric.skips_missing,
          .replaces_missing = metric.says_how_missing_counts(),
          .replacement = static_cast<float>(metric.missing_counts_as.value_or(kMissing)),
          .sorted = is_quantile ? shape.quantiles++ : -1,
          .pool = is_quantile && metric.pooled ? shape.pools++ : -1};
}

// A model with no value leaves the set with none, since leaving it out would flatter a procedure.
void add_to_set(Summary& summary, int p, int m, const Metric& metric, double weight,
                Estimate estimate, bool is_first) {
  Estimate &mean = summary.mean[summary.cell(p, m)], &worst = summary.worst[summary.cell(p, m)];
  mean.value = (is_first ? 0 : mean.value) + weight * estimate.value;
  if (is_first || std::isnan(estimate.value) ||
      (metric.higher_is_better ? estimate.value < worst.value : estimate.value > worst.value))
    worst = estimate;
  if (!metric.limit_on_mean && !metric.passes(estimate.value)) summary.satisfactory[p] = 0;
}

struct ModelResults {
  int model;
  double weight, kept;
  const kernel::ModelCell* cells;
};

void add_model(Summary& summary, const MetricSet& set, const ModelResults& own, bool is_first) {
  for (int p = 0; p < summary.procedures; ++p) {
    for (int m = 0; m < summary.metrics; ++m) {
      const kernel::ModelCell& cell = own.cells[summary.cell(p, m)];
      const std::size_t place = summary.cell(own.model * summary.procedures + p, m);
      const int lacking = summary.lacking[place] = static_cast<int>(cell.lacking);
      summary.by_model[place] = {cell.value, cell.se};
      if (own.weight == 0) continue;
      add_to_set(summary, p, m, set.metrics[m], own.weight, {cell.value, cell.se}, is_first);
      if (own.kept > 0 && (lacking == 0 || set.metrics[m].says_how_missing_counts())) continue;
      summary.unexplained[summary.cell(p, m)] +=
          own.weight * (own.kept > 0 ? lacking / own.kept : 1);
      summary.satisfactory[p] = 0;
    }
  }
}

void finish_set(Summary& summary, const MetricSet& set, const kernel::Reduced& reduced) {
  for (std::size_t cell = 0; cell < summary.mean.size(); ++cell) {
    const Metric& metric = set.metrics[cell % summary.metrics];
    Estimate& mean = summary.mean[cell];
    if (metric.pooled && !std::isnan(reduced.set[cell].pooled))
      mean.value = reduced.set[cell].pooled;
    if (std::isfinite(mean.value)) mean.se = reduced.set[cell].se;
    if (metric.limit_on_mean && !metric.passes(mean.value))
      summary.satisfactory[cell / summary.metrics] = 0;
  }
}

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

void Summary::take(const Summary& other, int first, int count, int to) {
  const auto copy = [&](auto member, std::ptrdiff_t width) {
    const auto& from = other.*member;
    if (from.empty()) return;
    const std::ptrdiff_t layers = std::ssize(from) / (other.procedures * width);
    (this->*member).resize(layers * procedures * width);
    for (std::ptrdiff_t layer = 0; layer < layers; ++layer)
      std::copy_n(from.begin() + (layer * other.procedures + first) * width, count * width,
                  (this->*member).begin() + (layer * procedures + to) * width);
  };
  for (const auto member : {&Summary::by_model, &Summary::mean, &Summary::worst})
    copy(member, metrics);
  copy(&Summary::satisfactory, 1);
  copy(&Summary::lacking, metrics);
  copy(&Summary::unexplained, metrics);
  copy(&Summary::influence, metrics);
  copy(&Summary::events, kernel::kEventCount);
}

Summary Summary::part(int first, int count) const {
  Summary some(count_of(by_model) / count_of(mean), count, metrics);
  some.take(*this, first, count, 0);
  return some;
}

SummaryTask::SummaryTask(const Study& whole, int procedures, const ModelSet& set, Coverage coverage)
    : study(whole) {
  const int per_cluster = study.draws() > 1 ? study.futures_per_draw : 1;
  job.shape = {procedures,
               count_of(study.metrics.metrics),
               study.metrics.columns(),
               study.replicates,
               per_cluster,
               divide_up(study.replicates, per_cluster)};
  job.keeps_influence = true;
  for (int m = 0; m < job.shape.metrics; ++m)
    job.rules.push_back(rule_of(study.metrics, m, job.shape));
  std::vector<double> weights(study.models.size());
  for (std::size_t i = 0; i < set.models.size(); ++i) weights[set.models[i]] = set.weights[i];
  for (int model = 0; model < count_of(weights); ++model) {
    if (weights[model] == 0 && coverage == Coverage::kSetOnly) continue;
    models.push_back(model);
    job.weights.push_back(weights[model]);
  }
}

Summary SummaryTask::conclude(const kernel::Reduced& reduced, const std::vector<int>& kept) const {
  Summary summary(count_of(study.models), job.shape.procedures, job.shape.metrics);
  const std::ptrdiff_t cells = std::ssize(summary.mean), clusters = job.shape.clusters,
                       events = std::ptrdiff_t{summary.procedures} * kernel::kEventCount;
  if (!reduced.events.empty()) summary.events.resize(study.models.size() * events);
  bool any_in_set = false;
  for (int i = 0; i < count_of(models); ++i) {
    add_model(summary, study.metrics,
              {models[i], job.weights[i], 1.0 * kept[i], reduced.by_model.data() + i * cells},
              !any_in_set);
    any_in_set = any_in_set || job.weights[i] > 0;
    if (!reduced.events.empty())
      std::copy_n(&reduced.events[i * events], events, &summary.events[models[i] * events]);
  }
  if (any_in_set) {
    finish_set(summary, study.metrics, reduced);
  } else {
    summary.satisfactory.assign(summary.procedures, 0);
  }
  for (std::ptrdiff_t cell = 0; cell < cells && job.keeps_influence; ++cell)
    summary.influence.emplace_back(reduced.influence.begin() + cell * clusters,
                                   reduced.influence.begin() + (cell + 1) * clusters);
  return summary;
}

Summary summarise(const Study& study, const ColumnSource& source, int procedures,
                  const ModelSet& set, Coverage coverage) {
  const SummaryTask task(study, procedures, set, coverage);
  kernel::HostReducer reducer(task.job);
  std::vector<int> kept;
  for (const int model : task.models) {
    const ModelColumns own = source(model);
    reducer.add_model(own.values, own.kept);
    kept.push_back(static_cast<int>(std::count(own.kept.begin(), own.kept.end(), true)));
  }
  return task.conclude(reducer.finish(), kept);
}

double standard_error(std::span<const double> influence) {
  return kernel::standard_error(influence.data(), static_cast<int>(influence.size()));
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
  return kernel::weighted_quantile(
      sorted.data(), static_cast<int>(sorted.size()), [&](int i) { return weights[i]; },
      sum(weights), share);
}

}  // namespace shoal

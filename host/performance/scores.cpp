#include "host/performance/scores.hpp"

#include <fmt/core.h>

#include "host/common/embedded.hpp"
#include "host/common/parallel.hpp"
#include "host/common/size_caps.hpp"
#include "host/projection/summariser.hpp"
#include "host/projection/tracing.hpp"

namespace shoal {
namespace {

constexpr double kOmBytes = 2e8;
constexpr int kReplicatesAtOnce = 1024;

Node metrics_document(const std::string& source) {
  if (source.ends_with('\n'))
    return parse_document(source, {std::make_shared<const std::string>("the new metrics")});
  const Place place{std::make_shared<const std::string>(source)};
  if (source.find_first_of("./") != std::string::npos || std::filesystem::exists(source))
    return parse_document(read_file(source, size_caps::kStudyBytes), place);
  Node document;
  document.reach({"metric_sets"})
      .assign(text_node(source, {std::make_shared<const std::string>("--metrics")}));
  return document;
}

}  // namespace

Scores::Scores(const ResultsFile& results, const Selection& selection,
               const std::string& new_metrics, Engine& engine)
    : results_(results),
      engine_(engine),
      stored_(results, engine),
      models_(chosen_models(results.study(), selection)),
      procedures_(chosen_procedures(results.study(), selection)) {
  if (new_metrics.empty()) {
    results.require_metrics();
    notes_ = stored_.notes();
  } else {
    use_new_metrics(new_metrics);
  }
}

// The file may be a whole study, of which only the metrics are taken.
void Scores::use_new_metrics(const std::string& source) {
  results_.require_projections();
  if (results_.stored_replicates() == 0)
    throw InputError(
        fmt::format("{} holds no trajectories to compute new metrics from. Run the study with "
                    "--store trajectories.",
                    results_.file().name()));
  Problems problems;
  const Node document = metrics_document(source);
  MetricSet set;
  {
    Section root(&document, "", problems);
    if (document.find("stock") != nullptr) root.entries();
    set = read_metrics(root, results_.study().time());
  }
  if (set.metrics.empty() && problems.count() == 0)
    problems.error(document.place, "there are no metrics here. Add a [metric] section.");
  problems.throw_if_any();
  notes_ = problems.notes();
  if (results_.file().text("/", "numerics") != numerics_digest())
    notes_.emplace_back(
        "Another version of Shoal made this file. The new metrics use its stored trajectories, "
        "with a history and reference points recomputed by this version's arithmetic.");
  Study& study = rescored_.emplace(results_.study());
  study.use_metrics(std::move(set));
  study.replicates = results_.stored_replicates();
  for (int m = 0; m < count_of(study.models); ++m) {
    for (const std::string& name : study.models[m].metrics.series_used) {
      if (study.models[m].layout.find(name)->in_om() || results_.stored_name("projection", m, name))
        continue;
      throw InputError(
          fmt::format("the metrics need the series {}, which {} does not hold. Run the study again "
                      "with it in --series.",
                      quote(name), results_.file().name()));
    }
  }
  cached_.emplace(results_.study(), results_.fits(), engine_, kOmBytes);
}

ModelSet Scores::chosen(const std::function<bool(const OperatingModel&)>& belongs) const {
  return ModelSet::where(study(), [&](const OperatingModel& model) {
    return models_[&model - study().models.data()] && belongs(model);
  });
}

ModelSet Scores::reference() const {
  return chosen([](const OperatingModel& model) { return !model.robustness; });
}

// The kernel's own formula machine runs on the stored series, so the values are those that a new
// projection would give.
std::vector<float> Scores::recompute(int model, ProcedureGroup group) const {
  const OperatingModel& own = study().models[model];
  const int width = study().metrics.columns(), past = own.spec.time.history_years,
            future = own.spec.time.future_years();
  std::vector<float> columns(static_cast<std::size_t>(group.count) * study().replicates * width,
                             static_cast<float>(kMissing));
  std::vector<float> memory(static_cast<std::size_t>(own.metrics.code.record_rows) *
                            kernel::kRowWidth);
  const kernel::Rows<float> record{memory.data(), own.metrics.code.record_rows};
  for (int first = 0; first < study().replicates; first += kReplicatesAtOnce) {
    const Replicates range{first, std::min(kReplicatesAtOnce, study().replicates - first)};
    const std::shared_ptr<const OmRows> om = cached_->om(model, range);
    std::map<int, std::vector<float>> stored;  // by row
    for (const std::string& name : own.metrics.series_used) {
      const Series& series = *own.layout.find(name);
      if (!series.in_om())
        stored[series.row] = results_.projection(*results_.stored_name("projection", model, name),
                                                 model, group, range);
    }
    for (int r = 0; r < range.count; ++r) {
      for (std::size_t p = 0;
           p < static_cast<std::size_t>(group.count) && om->status[r] == FitStatus::kKept; ++p) {
        for (const auto& [row, values] : stored) {
          for (int y = 0; y < past + future; ++y)
            record.set(row + y, y < past ? om->at(row + y, r)
                                         : values[(p * range.count + r) * future + y - past]);
        }
        evaluate_metrics(own, *om, r, memory.data());
        for (int c = 0; c < width; ++c)
          columns[(p * study().replicates + first + r) * width + c] =
              record[own.metrics.first_row + c];
      }
    }
  }
  return columns;
}

std::vector<float> Scores::columns(int model, ProcedureGroup group) const {
  return rescored_ ? recompute(model, group) : stored_.columns(model, group);
}

void Scores::for_each_group(
    const ModelSet& set, const std::function<void(ProcedureGroup, const Summary&)>& visit) const {
  std::vector<ProcedureGroup> groups = results_.groups();
  std::erase_if(groups, [&](ProcedureGroup group) {
    const auto next = std::lower_bound(procedures_.begin(), procedures_.end(), group.first);
    return next == procedures_.end() || *next >= group.first + group.count;
  });
  const bool as_stored = !rescored_ && set.models == ModelSet::reference(study()).models;
  for (std::size_t first = 0; first < groups.size(); first += engine_.threads()) {
    std::vector<std::optional<Summary>> summaries(
        std::min<std::size_t>(engine_.threads(), groups.size() - first));
    parallel_for(as_stored ? 1 : engine_.threads(), summaries.size(), [&](std::size_t i) {
      const ProcedureGroup group = groups[first + i];
      summaries[i] = as_stored ? results_.summary(group)
                               : summarise(
                                     study(),
                                     [&](int model) {
                                       return ModelColumns{columns(model, group), kept(model)};
                                     },
                                     group.count, set, Coverage::kEveryModel);
    });
    for (std::size_t i = 0; i < summaries.size(); ++i) visit(groups[first + i], *summaries[i]);
  }
}

std::vector<float> Scores::columns_of_few(int model, const std::vector<int>& procedures) const {
  if (Projector* projector = stored_.projector())
    return project_columns(*projector, study().procedures.only(procedures), model,
                           engine_.threads());
  const std::size_t each = static_cast<std::size_t>(study().replicates) * study().metrics.columns();
  std::vector<ProcedureGroup> groups = results_.groups();
  const auto holds = [](ProcedureGroup group, int p) {
    return p >= group.first && p < group.first + group.count;
  };
  std::erase_if(groups, [&](ProcedureGroup group) {
    return std::none_of(procedures.begin(), procedures.end(),
                        [&](int p) { return holds(group, p); });
  });
  std::vector<float> gathered(procedures.size() * each);
  parallel_for(engine_.threads(), groups.size(), [&](std::size_t g) {
    const std::vector<float> whole = columns(model, groups[g]);
    for (std::size_t i = 0; i < procedures.size(); ++i) {
      if (holds(groups[g], procedures[i]))
        std::copy_n(&whole[(procedures[i] - groups[g].first) * each], each, &gathered[i * each]);
    }
  });
  return gathered;
}

Summary Scores::summarise_few(const std::vector<int>& procedures, const ModelSet& set) const {
  if (Projector* projector = stored_.projector())
    return project_summary(*projector, study().procedures.only(procedures),
                           {set, Coverage::kSetOnly, true, 0, engine_.threads()});
  return summarise(
      study(),
      [&](int model) {
        return ModelColumns{columns_of_few(model, procedures), kept(model)};
      },
      count_of(procedures), set, Coverage::kSetOnly);
}

Ranking::Ranking(const Scores& scores, const ModelSet& set, const std::string& rank_by)
    : order(scores.procedures()) {
  const Study& study = scores.study();
  const std::vector<Metric>& all = study.metrics.metrics;
  metrics = count_of(all);
  ranked_on = rank_by.empty() ? study.metrics.aim() : find_metric(study, rank_by);
  mean.resize(static_cast<std::size_t>(study.procedures.size()) * metrics);
  worst = mean;
  unexplained.resize(mean.size());
  best.resize(mean.size(), kMissing);
  satisfactory.resize(study.procedures.size());
  scores.for_each_group(set, [&](ProcedureGroup group, const Summary& summary) {
    std::copy(summary.mean.begin(), summary.mean.end(),
              mean.begin() + static_cast<std::ptrdiff_t>(group.first) * metrics);
    std::copy(summary.worst.begin(), summary.worst.end(),
              worst.begin() + static_cast<std::ptrdiff_t>(group.first) * metrics);
    std::copy(summary.unexplained.begin(), summary.unexplained.end(),
              unexplained.begin() + static_cast<std::ptrdiff_t>(group.first) * metrics);
    std::copy(summary.satisfactory.begin(), summary.satisfactory.end(),
              satisfactory.begin() + group.first);
    for (const int model : set.models) {
      for (std::size_t cell = 0; cell < summary.mean.size(); ++cell) {
        double& own = best[static_cast<std::size_t>(group.first) * metrics + cell];
        const double value = summary.by_model[model * summary.mean.size() + cell].value;
        own = all[cell % metrics].higher_is_better ? std::fmax(own, value) : std::fmin(own, value);
      }
    }
  });
  for (int p = 0; p < study.procedures.size(); ++p)
    is_reference.push_back(study.procedures.is_reference(p) ? 1 : 0);
  for (const int p : order)
    satisfactory_count += satisfactory[p] != 0 && is_reference[p] == 0 ? 1 : 0;
  const auto merit = [&](int p) {
    const double value = mean_of(p, ranked_on).value;
    return std::tuple(is_reference[p] == 0, satisfactory[p], -unexplained_of(p, ranked_on),
                      std::isnan(value)                 ? -kInfinity
                      : all[ranked_on].higher_is_better ? value
                                                        : -value);
  };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return merit(a) > merit(b); });
}

bool Ranking::is_non_dominated(const Study& study, int procedure,
                               const std::vector<int>& on) const {
  const auto beats = [&](int other) {
    bool better = false;
    for (const int m : on) {
      const double own = mean_of(procedure, m).value;
      if (std::isnan(own)) continue;
      const double lead = (mean_of(other, m).value - own) *
                          (study.metrics.metrics[m].higher_is_better ? 1 : -1),
                   rounding = 1e-9 * std::abs(own);
      if (!(lead >= -rounding) || unexplained_of(other, m) > 0) return false;
      better = better || lead > rounding;
    }
    return better;
  };
  const bool whole =
      std::all_of(on.begin(), on.end(), [&](int m) { return unexplained_of(procedure, m) == 0; });
  return whole && is_reference[procedure] == 0 &&
         std::none_of(order.begin(), order.end(),
                      [&](int other) { return is_reference[other] == 0 && beats(other); });
}

}  // namespace shoal

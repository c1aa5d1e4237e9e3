#include "host/performance/performance_table.hpp"

#include <fmt/core.h>

#include "host/common/columns.hpp"

namespace shoal {
namespace {

// Visits the estimates of one procedure, by metric, under each model and then under the set.
template <class Visit>
void for_each_row(const Scores& scores, const std::vector<NamedSet>& sets, const Visit& visit) {
  const Study& study = scores.study();
  for (const NamedSet& named : sets) {
    const std::string suffix = named.name.empty() ? "" : "[" + named.name + "]";
    scores.for_each_group(named.set, [&](ProcedureGroup group, const Summary& summary) {
      for (int p = 0; p < group.count; ++p) {
        if (!std::ranges::binary_search(scores.procedures(), group.first + p)) continue;
        const std::string procedure = study.procedures.name(group.first + p);
        for (int model = 0; model < count_of(study.models) && named.name.empty(); ++model) {
          if (scores.has_model(model))
            visit(study.models[model].name, procedure, &summary.of_model(model, p, 0));
        }
        if (named.set.models.empty()) continue;
        visit("reference_mean" + suffix, procedure, &summary.mean[summary.cell(p, 0)]);
        visit("reference_worst" + suffix, procedure, &summary.worst[summary.cell(p, 0)]);
      }
    });
  }
}

}  // namespace

std::vector<NamedSet> reference_sets(const Scores& scores, const std::string& factor_name) {
  if (factor_name.empty()) return {{"", scores.reference()}};
  const Study& study = scores.study();
  const int factor = position(study.factors, factor_name);
  if (factor < 0)
    throw InputError(fmt::format("--by: there is no factor {}. {}", quote(factor_name),
                                 suggest(factor_name, study.factors)));
  Names levels;
  for (const int m : scores.reference().models) add_once(levels, study.models[m].levels[factor]);
  std::vector<NamedSet> sets;
  for (const std::string& level : levels) {
    sets.push_back(
        {fmt::format("{}={}", factor_name, level), scores.chosen([&](const OperatingModel& model) {
           return !model.robustness && model.levels[factor] == level;
         })});
  }
  return sets;
}

std::vector<int> chosen_metrics(const Study& study, const TableOptions& options) {
  std::vector<int> metrics;
  for (const std::string& name :
       options.metrics.empty() ? names_of(study.metrics.metrics) : options.metrics)
    metrics.push_back(find_metric(study, name));
  return metrics;
}

void write_table_csv(const Scores& scores, const TableOptions& options, std::ostream& out) {
  const std::vector<int> metrics = chosen_metrics(scores.study(), options);
  const std::vector<NamedSet> sets = reference_sets(scores, options.group_by);
  out << "om,mp,metric,value,se\n";
  for_each_row(scores, sets,
               [&](const std::string& om, const std::string& mp, const Estimate* row) {
                 const std::string names = csv_text(om) + "," + csv_text(mp);
                 for (const int m : metrics)
                   out << fmt::format("{},{},{},{}\n", names,
                                      csv_text(scores.study().metrics.metrics[m].name),
                                      csv_number(row[m].value), csv_number(row[m].se));
               });
}

Frame table_frame(const Scores& scores, const TableOptions& options) {
  const std::vector<int> metrics = chosen_metrics(scores.study(), options);
  Frame frame{{texts("om"), texts("mp"), texts("metric"), numbers("value"), numbers("se")}};
  for_each_row(
      scores, reference_sets(scores, options.group_by),
      [&](const std::string& om, const std::string& mp, const Estimate* row) {
        for (const int m : metrics)
          frame.add_row({om, mp, scores.study().metrics.metrics[m].name, row[m].value, row[m].se});
      });
  return frame;
}

}  // namespace shoal

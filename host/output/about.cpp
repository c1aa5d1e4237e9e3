#include "host/output/about.hpp"

#include <fmt/core.h>

#include "host/common/columns.hpp"
#include "host/output/arrays.hpp"
#include "host/performance/diagnostics.hpp"
#include "host/performance/naming.hpp"
#include "host/performance/notes.hpp"
#include "host/results/retrospectives.hpp"

namespace shoal {
namespace {

Frame about_study(const ResultsFile& results) {
  const Study& study = results.study();
  Frame frame{{texts("name"), texts("unit"), texts("seed"), wholes("replicates"),
               wholes("stored_replicates"), wholes("first_year"), wholes("first_projected_year"),
               wholes("last_year"), texts("version")}};
  frame.add_row({study.name, study.unit, std::to_string(study.seed), study.replicates,
                 results.stored_replicates(), study.time().first_year, study.time().first_future(),
                 study.time().last_year(),
                 results.file().text("/", "program_version").value_or("")});
  return frame;
}

Frame about_models(const ResultsFile& results) {
  const Study& study = results.study();
  Frame frame{{texts("om"), texts("set"), texts("test"), numbers("weight"), wholes("kept"),
               texts("label"), texts("description")}};
  const Naming naming(study, Words::english());
  for (const std::string& factor : study.factors)
    frame.columns.push_back(texts("factor_" + factor));
  for (int m = 0; m < count_of(study.models); ++m) {
    const OperatingModel& model = study.models[m];
    std::vector<Frame::Cell> row{
        model.name,
        model.robustness ? "robustness" : "reference",
        model.test,
        model.weight,
        static_cast<int>(std::ranges::count(read_kept(results.file(), m, study.replicates), true)),
        naming.model(m).label,
        naming.model(m).description};
    row.insert(row.end(), model.levels.begin(), model.levels.end());
    frame.add_row(row);
  }
  return frame;
}

// In order of merit, if there are metrics.
Frame about_procedures(const ResultsFile& results) {
  const Study& study = results.study();
  Frame frame{{texts("mp"), wholes("reference"), wholes("satisfactory"), texts("label"),
               texts("description")}};
  const Naming naming(study, Words::english());
  std::vector<int> order = counting(0, study.procedures.size());
  std::vector<char> satisfactory(order.size(), 1);
  if (!order.empty() && !study.metrics.metrics.empty()) {
    Engine engine({"cpu", 1});
    const Scores scores(results, {}, "", engine);
    const Ranking ranking(scores, scores.reference(), "");
    std::tie(order, satisfactory) = std::pair(ranking.order, ranking.satisfactory);
  }
  for (const int p : order)
    frame.add_row({study.procedures.name(p), study.procedures.is_reference(p) ? 1 : 0,
                   satisfactory[p] != 0 ? 1 : 0, naming.procedure_label(p),
                   naming.procedure_description(p)});
  return frame;
}

Frame about_metrics(const ResultsFile& results) {
  Frame frame{{texts("metric"), texts("formula"), texts("better"), numbers("above"),
               numbers("below"), texts("label"), texts("description")}};
  const Naming naming(results.study(), Words::english());
  for (int m = 0; const Metric& metric : results.study().metrics.metrics) {
    const Named named = naming.metric(m++);
    frame.add_row({metric.name, metric.formula.text, metric.higher_is_better ? "higher" : "lower",
                   metric.above.value_or(kMissing), metric.below.value_or(kMissing), named.label,
                   named.description});
  }
  return frame;
}

Frame about_series(const ResultsFile& results) {
  Frame frame{{texts("group"), texts("series")}};
  for (const SeriesGroup group :
       {SeriesGroup::kHistory, SeriesGroup::kProjection, SeriesGroup::kReference}) {
    for (const std::string& name : series_in(results, group))
      frame.add_row({group_name(group), name});
  }
  return frame;
}

Frame about_fits(const ResultsFile& results) {
  const Study& study = results.study();
  const Schema schema(study);
  Frame frame{{texts("om"), texts("quantity"), numbers("median"), numbers("low"), numbers("high")}};
  for (int m = 0; m < count_of(study.models); ++m) {
    const Diagnostics diagnostics(results, schema, m);
    for (const auto& [name, values] : diagnostics.derived_quantities)
      frame.add_row({study.models[m].name, name, quantile_of_sorted<double>(values, 0.5),
                     quantile_of_sorted<double>(values, 0.025),
                     quantile_of_sorted<double>(values, 0.975)});
  }
  return frame;
}

Frame about_events(const ResultsFile& results) {
  const Study& study = results.study();
  const Names procedures = study.procedures.names();
  Frame frame{{texts("om"), texts("mp"), texts("event"), numbers("count")}};
  for (int m = 0; m < count_of(study.models) && !procedures.empty(); ++m) {
    const std::vector<std::int64_t> totals = results.event_totals(m);
    for (std::size_t i = 0; i < totals.size(); ++i) {
      if (totals[i] > 0)
        frame.add_row({study.models[m].name, procedures[i / kernel::kEventCount],
                       event_names()[i % kernel::kEventCount], static_cast<double>(totals[i])});
    }
  }
  return frame;
}

Frame about_retrospective(const ResultsFile& results) {
  Frame frame{{texts("history"), wholes("last_year"), wholes("draws"), numbers("ssb"), numbers("f"),
               numbers("recruits")}};
  for (const Retrospective& one : read_retrospectives(results.file(), results.study().time())) {
    for (const Retrospective::Peel& peel : one.peels)
      frame.add_row(
          {one.name, peel.last_year, peel.kept, peel.errors[0], peel.errors[1], peel.errors[2]});
  }
  return frame;
}

Frame about_notes(const ResultsFile& results) { return {{{"note", all_notes(results)}}}; }

struct Topic {
  std::string name;
  Frame (*frame)(const ResultsFile&);
};

const std::vector<Topic>& topics() {
  static const std::vector<Topic> all{
      {"study", about_study},    {"oms", about_models},
      {"mps", about_procedures}, {"metrics", about_metrics},
      {"series", about_series},  {"fits", about_fits},
      {"events", about_events},  {"retrospective", about_retrospective},
      {"notes", about_notes}};
  return all;
}

}  // namespace

Names frame_topics() { return names_of(topics()); }

Frame frame_about(const ResultsFile& results, const std::string& topic) {
  const int found = position(frame_topics(), topic);
  if (found < 0)
    throw InputError(fmt::format("there is no table about {}. {}", quote(topic),
                                 suggest(topic, frame_topics())));
  return topics()[found].frame(results);
}

}  // namespace shoal

// What the report shows of the metrics and the procedures.
#include <fmt/core.h>

#include <set>

#include "host/performance/events.hpp"
#include "host/performance/notes.hpp"
#include "host/report/data.hpp"

namespace shoal::report {
namespace {

constexpr int kMostModelViews = 12, kMostViews = 30, kMostInFull = 60;
constexpr double kMostCells = 4e5;  // for the values of all the procedures together
constexpr int kJudged = 8;          // digits of the values that a moved limit is tried on

// With many models, the levels of their factors take their place.
std::vector<View> views_of(const Scores& scores, const Naming& naming) {
  const Study& study = scores.study();
  std::vector<View> views;
  const auto add = [&](View view) {
    const bool repeats = std::ranges::any_of(
        views, [&](const View& other) { return other.set.models == view.set.models; });
    if (!view.set.models.empty() && !repeats && count_of(views) < kMostViews)
      views.push_back(std::move(view));
  };
  const ModelSet reference = scores.reference();
  add({"reference", "reference", {naming.words().say("term.reference_set"), ""}, "", reference});
  for (int m = 0; m < count_of(study.models); ++m) {
    const OperatingModel& own = study.models[m];
    if (own.robustness)
      add({own.test, "robustness", naming.test(m), "",
           scores.chosen([&](const OperatingModel& model) { return model.test == own.test; })});
  }
  const bool few = count_of(reference.models) <= kMostModelViews && study.factors.size() < 2;
  for (std::size_t f = 0; f < study.factors.size(); ++f) {
    for (const int m : reference.models) {
      const std::string &factor = study.factors[f], &level = study.models[m].levels[f];
      add({few ? study.models[m].name : fmt::format("{}={}", factor, level),
           few ? "model" : "level",
           {naming.level_title(factor, level), naming.level(factor, level).description},
           naming.factor(factor).label,
           scores.chosen([&](const OperatingModel& model) {
             return !model.robustness && model.levels[f] == level;
           })});
    }
  }
  if (views.empty())
    throw InputError(
        "every operating model in this file has a weight of 0, so there is nothing to report.");
  return views;
}

// Whether it, or a definition that it names, says that something is so or not.
bool compares(const Formula& formula, const MetricSet& set) {
  for (const auto& [name, definition] : set.definitions) {
    if (mentions(formula.root, name) && definition.text.find_first_of("<>=") != std::string::npos)
      return true;
  }
  return formula.text.find_first_of("<>=") != std::string::npos;
}

std::string summary_in_words(const Metric& metric, const Words& words) {
  switch (metric.summary) {
    case Metric::Summary::kMean:
      return words.say("summary.mean");
    case Metric::Summary::kWorstYear:
      return words.say("summary.worst_year");
    case Metric::Summary::kYearsAbove:
      return words.say("summary.years_above", {{"value", words.number(metric.threshold)}});
    default:
      return metric.quantile == 0.5
                 ? words.say("summary.median")
                 : words.say("summary.quantile", {{"share", words.percent(metric.quantile)}});
  }
}

Json describe_metrics(const Study& study, const Naming& naming) {
  Json all = Json::array();
  for (const Metric& metric : study.metrics.metrics) {
    const Named named = naming.metric(count_of(all));
    all.push_back({{"name", metric.name},
                   {"label", named.label},
                   {"description", named.description},
                   {"formula", metric.formula.text},
                   {"summary", summary_in_words(metric, naming.words())},
                   {"averages", metric.summary == Metric::Summary::kMean ||
                                    metric.summary == Metric::Summary::kWorstYear},
                   {"compares", compares(metric.formula, study.metrics)},
                   {"higher", metric.higher_is_better},
                   {"isYear", metric.is_year},
                   {"above", rounded(metric.above.value_or(kMissing), 9)},
                   {"below", rounded(metric.below.value_or(kMissing), 9)},
                   {"limitOnMean", metric.limit_on_mean}});
  }
  return all;
}

// A limit against a metric's own direction is met or missed at its best end.
bool needs_best(const Study& study) {
  return std::ranges::any_of(study.metrics.metrics, [](const Metric& metric) {
    return (metric.higher_is_better ? metric.below : metric.above).has_value();
  });
}

// Every procedure that fits, in order of merit, with its place in its grid.
Json describe_procedures(const Study& study, const Ranking& ranking,
                         const std::vector<int>& shown) {
  Json all = Json::array();
  const bool with_best = needs_best(study);
  for (const int p : shown) {
    Json own{{"name", study.procedures.name(p)},
             {"number", p},
             {"family", study.procedures.family_number(p)},
             {"at", study.procedures.choice(p)},
             {"ok", ranking.satisfactory[p]},
             {"ref", ranking.is_reference[p]},
             {"lacking", Json::array()}};
    for (int m = 0; m < ranking.metrics; ++m) {
      if (ranking.unexplained_of(p, m) > 0) own["lacking"].push_back(m);
      own["mean"].push_back(rounded(ranking.mean_of(p, m).value, kJudged));
      own["worst"].push_back(rounded(ranking.worst_of(p, m).value, kJudged));
      if (with_best)
        own["best"].push_back(
            rounded(ranking.best[static_cast<std::size_t>(p) * ranking.metrics + m], kJudged));
    }
    all.push_back(std::move(own));
  }
  return all;
}

Json describe_families(const Study& study, const Naming& naming) {
  Json all = Json::array();
  for (const Family& family : study.procedures.families()) {
    Json axes = Json::array();
    for (const GridAxis& axis : family.axes) {
      Json values = Json::array();
      for (const Node& value : axis.values)
        values.push_back(value.is(Node::Kind::kNumber)
                             ? Json(value.number)
                             : Json(value.is(Node::Kind::kText) ? value.text : to_toml(value)));
      axes.push_back({{"name", axis.label()}, {"values", values}});
    }
    all.push_back({{"name", family.entry.key},
                   {"label", naming.family(count_of(all)).label},
                   {"axes", axes}});
  }
  return all;
}

Json values_in_view(const Summary& summary, int row, const View& view, const MetricSet& metrics) {
  Json own{{"ok", summary.satisfactory[row]}, {"lacking", Json::array()}};
  for (int m = 0; m < summary.metrics; ++m) {
    const std::size_t cell = summary.cell(row, m);
    std::vector<double> by_model;
    for (const int model : view.set.models)
      by_model.push_back(summary.of_model(model, row, m).value);
    sort_present(by_model);
    if (summary.unexplained[cell] > 0) own["lacking"].push_back(m);
    own["mean"].push_back(rounded(summary.mean[cell].value, kJudged));
    own["se"].push_back(rounded(summary.mean[cell].se, 2));
    own["worst"].push_back(rounded(summary.worst[cell].value, kJudged));
    own["worstSe"].push_back(rounded(summary.worst[cell].se, 2));
    own["best"].push_back(
        rounded(quantile_of_sorted<double>(by_model, metrics.metrics[m].higher_is_better ? 1 : 0),
                kJudged));
  }
  return own;
}

// The best procedures get their values in every view, their errors and their events.
void add_listed(const Context& context, const std::vector<int>& listed, const Events& events,
                Json& procedures) {
  for (const View& view : context.views) {
    const Summary summary = context.scores.summarise_few(listed, view.set);
    for (int i = 0; i < count_of(listed); ++i)
      procedures[i]["views"].push_back(values_in_view(summary, i, view, context.study().metrics));
  }
  const std::vector<Events::Counts> rates =
      events_a_year(context.scores.results(), context.views[0].set, listed);
  for (int i = 0; i < count_of(listed); ++i) {
    procedures[i]["events"] = rounded_all(events.counts[i], 12);
    procedures[i]["eventsAYear"] = rounded_all(rates[i]);
  }
}

// The procedures asked for, or the best; then the references; then the rest in order of merit.
std::vector<int> order_of_showing(const Study& study, const Ranking& ranking, const Names& asked,
                                  int detailed) {
  std::vector<int> first = asked.empty() ? std::vector<int>{} : study.procedures.named(asked),
                   order = ranking.order;
  if (count_of(first) > detailed)
    throw InputError(
        fmt::format("--mp names {} procedures, and this report has room to draw {} through time.",
                    first.size(), detailed));
  int references = 0;
  for (const int p : order) {
    if (count_of(order) > detailed && count_of(first) + 1 < detailed &&
        ranking.is_reference[p] != 0 && ++references <= 2 && asked.empty())
      first.push_back(p);
  }
  std::sort(first.begin(), first.end());
  const auto is_first = [&](int p) { return std::binary_search(first.begin(), first.end(), p); };
  // Those that must be drawn move up only as far as they need to.
  auto room = order.begin();
  for (int others = detailed - count_of(first); others > 0; ++room)
    others -= is_first(*room) ? 0 : 1;
  std::stable_partition(room, order.end(), is_first);
  return order;
}

// The procedures to draw: those listed, a sample of the rest, and the best on each metric: of the
// candidates, and of those that pass.
std::vector<int> of_interest(const Study& study, const Ranking& ranking,
                             const std::vector<int>& listed) {
  constexpr std::size_t kSampled = 40;
  std::set<int> chosen(listed.begin(), listed.end());
  for (std::size_t i = 0; i < kSampled; ++i)
    chosen.insert(ranking.order[(2 * i + 1) * ranking.order.size() / (2 * kSampled)]);
  for (int m = 0; m < std::min(ranking.metrics, 20); ++m) {
    for (const bool must_pass : {false, true}) {
      chosen.insert(*std::ranges::max_element(ranking.order, {}, [&](int p) {
        const double value = ranking.mean_of(p, m).value;
        return std::tuple(ranking.is_reference[p] == 0, must_pass && ranking.satisfactory[p] != 0,
                          ranking.unexplained_of(p, m) == 0,
                          std::isnan(value)                           ? -kInfinity
                          : study.metrics.metrics[m].higher_is_better ? value
                                                                      : -value);
      }));
    }
  }
  return {chosen.begin(), chosen.end()};
}

Json describe_views(const std::vector<View>& views) {
  Json all = Json::array();
  for (const View& view : views)
    all.push_back({{"name", view.name},
                   {"kind", view.kind},
                   {"label", view.named.label},
                   {"description", view.named.description},
                   {"group", view.group},
                   {"models", view.set.models.size()}});
  return all;
}

std::size_t count_tests(const Study& study) {
  std::set<std::string> tests;
  for (const OperatingModel& model : study.models) {
    if (model.robustness && model.weight > 0) tests.insert(model.test);
  }
  return tests.size();
}

}  // namespace

Json of_projections(const ResultsFile& results, const ReportOptions& options, const Naming& naming,
                    Engine& engine) {
  const Scores scores(results, {}, "", engine);
  const Study& study = scores.study();
  Context context{scores, engine, naming, views_of(scores, naming), {}};
  const Ranking ranking(scores, context.views[0].set, options.rank_by);
  const int detailed =
      std::min(study.procedures.size(), most_detailed(study, count_of(context.views)));
  std::vector<int> shown = order_of_showing(study, ranking, options.detailed, detailed);
  shown.resize(std::min<std::size_t>(shown.size(),
                                     static_cast<std::size_t>(kMostCells / (ranking.metrics + 8))));
  context.detailed.assign(shown.begin(), shown.begin() + detailed);
  const std::vector<int> listed(shown.begin(),
                                shown.begin() + std::min(count_of(shown), kMostInFull));
  const Events events(scores, listed);
  Json procedures = describe_procedures(study, ranking, shown);
  add_listed(context, listed, events, procedures);
  return {{"notes", notes_on(scores, context.detailed, &naming)},
          {"views", describe_views(context.views)},
          {"testCount", count_tests(study)},
          {"metrics", describe_metrics(study, naming)},
          {"rankedOn", ranking.ranked_on},
          {"procedures", procedures},
          {"procedureCount", study.procedures.size()},
          {"candidateCount", ranking.candidates()},
          {"satisfactoryCount", ranking.satisfactory_count},
          {"families", describe_families(study, naming)},
          {"eventYears", events.years},
          {"detailed", detailed},
          {"outlook", outlook(context, of_interest(study, ranking, listed))},
          {"time", through_time(context)},
          {"convergence", convergence(context)},
          {"shapes", rule_shapes(context)}};
}

}  // namespace shoal::report

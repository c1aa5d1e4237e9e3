#include "host/report/report.hpp"

#include <fmt/core.h>

#include "host/analysis/diagnostics.hpp"
#include "host/analysis/notes.hpp"
#include "host/common/embedded.hpp"
#include "host/report/data.hpp"
#include "host/study/files/encoding.hpp"

namespace shoal {
namespace report {

Json rounded(double value, int digits) {
  if (!std::isfinite(value)) return nullptr;
  if (std::abs(value) < 1e-12) return 0;
  const int decimals = digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value))));
  const double scale = std::pow(10.0, std::abs(decimals));
  const double near =
      decimals >= 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
  return near == std::floor(near) && std::abs(near) < 1e15 ? Json(static_cast<std::int64_t>(near))
                                                           : Json(near);
}

namespace {

constexpr int kMostModelViews = 12, kMostViews = 30, kMostInFull = 60;
constexpr double kMostCells = 4e5;  // for the values of all the procedures together

// With many models, the levels of their factors take their place.
std::vector<View> views_of(const Scores& scores) {
  const Study& study = scores.study();
  std::vector<View> views;
  const auto add = [&](const std::string& name, const char* kind, ModelSet set) {
    const bool repeats = std::any_of(views.begin(), views.end(), [&](const View& view) {
      return view.set.models == set.models;
    });
    if (!set.models.empty() && !repeats && count_of(views) < kMostViews)
      views.push_back({name, kind, std::move(set)});
  };
  const ModelSet reference = scores.reference();
  add("Reference set", "reference", reference);
  for (const OperatingModel& own : study.models) {
    if (own.robustness)
      add(own.test, "robustness",
          scores.chosen([&](const OperatingModel& model) { return model.test == own.test; }));
  }
  const bool few = count_of(reference.models) <= kMostModelViews && study.factors.size() < 2;
  for (std::size_t f = 0; f < study.factors.size(); ++f) {
    for (const int m : reference.models) {
      const std::string& level = study.models[m].levels[f];
      add(few ? study.models[m].name : study.factors[f] + "=" + level, few ? "model" : "level",
          scores.chosen([&](const OperatingModel& model) {
            return !model.robustness && model.levels[f] == level;
          }));
    }
  }
  if (views.empty())
    throw InputError(
        "every operating model in this file has a weight of 0, so there is nothing to report.");
  return views;
}

Json metrics_as_json(const Study& study) {
  Json all = Json::array();
  for (const Metric& metric : study.metrics.metrics) {
    const std::array<std::string, 4> summaries{
        "mean",
        metric.quantile == 0.5 ? "median" : fmt::format("{:g}% quantile", 100 * metric.quantile),
        "worst year's mean", fmt::format("years with a mean above {:g}", metric.threshold)};
    all.push_back({{"name", metric.name},
                   {"formula", metric.formula.text},
                   {"summary", summaries[static_cast<int>(metric.summary)]},
                   {"higher", metric.higher_is_better},
                   {"above", rounded(metric.above.value_or(kMissing), 9)},
                   {"below", rounded(metric.below.value_or(kMissing), 9)},
                   {"limitOnMean", metric.limit_on_mean}});
  }
  return all;
}

// Every procedure that fits, in order of merit, with its place in its grid.
Json describe_procedures(const Study& study, const Standings& standings,
                         const std::vector<int>& shown) {
  Json all = Json::array();
  for (const int p : shown) {
    Json mean = Json::array(), worst = Json::array(), lacking = Json::array();
    for (int m = 0; m < standings.metrics; ++m) {
      if (standings.unexplained_of(p, m) > 0) lacking.push_back(m);
      mean.push_back(rounded(standings.mean_of(p, m).value, 5));
      worst.push_back(rounded(standings.worst_of(p, m).value, 5));
    }
    all.push_back({{"name", study.procedures.name(p)},
                   {"family", study.procedures.family_number(p)},
                   {"at", study.procedures.choice(p)},
                   {"ok", standings.satisfactory[p]},
                   {"ref", standings.is_reference[p]},
                   {"lacking", lacking},
                   {"mean", mean},
                   {"worst", worst}});
  }
  return all;
}

Json describe_families(const Study& study) {
  Json all = Json::array();
  for (const Family& family : study.procedures.families()) {
    Json axes = Json::array();
    for (const Axis& axis : family.axes) {
      Json values = Json::array();
      for (const Node& value : axis.values)
        values.push_back(value.is(Node::Kind::kNumber)
                             ? Json(value.number)
                             : Json(value.is(Node::Kind::kText) ? value.text : to_toml(value)));
      axes.push_back({{"name", axis.label()}, {"values", values}});
    }
    all.push_back({{"name", axes.empty() ? "" : family.entry.key}, {"axes", axes}});
  }
  return all;
}

// The best procedures get their values in every view, their errors and their events.
void add_listed(const Context& context, const Standings& standings, const std::vector<int>& listed,
                Json& procedures) {
  const Study& study = context.study();
  std::vector<int> every_metric(standings.metrics);
  std::iota(every_metric.begin(), every_metric.end(), 0);
  std::vector<Summary> summaries;
  summaries.reserve(context.views.size());
  for (const View& view : context.views)
    summaries.push_back(context.scores.summarise_few(listed, view.set));
  std::vector<double> events(listed.size() * kernel::kEventCount);
  for (int model = 0; model < count_of(study.models); ++model) {
    const std::vector<std::int64_t> totals = context.scores.results().event_totals(model);
    for (std::size_t i = 0; i < events.size(); ++i)
      events[i] += static_cast<double>(
          totals[static_cast<std::size_t>(listed[i / kernel::kEventCount]) * kernel::kEventCount +
                 i % kernel::kEventCount]);
  }
  for (int i = 0; i < count_of(listed); ++i) {
    Json& own = procedures[i];
    own["unbeaten"] = standings.is_unbeaten(study, listed[i], every_metric);
    own["events"] =
        rounded_all(std::span(events).subspan(static_cast<std::size_t>(i) * kernel::kEventCount,
                                              kernel::kEventCount),
                    12);
    for (std::size_t v = 0; v < summaries.size(); ++v) {
      const Summary& summary = summaries[v];
      Json in_view{{"ok", summary.satisfactory[i]}};
      for (int m = 0; m < summary.metrics; ++m) {
        std::vector<double> by_model;
        for (const int model : context.views[v].set.models)
          by_model.push_back(summary.of_model(model, i, m).value);
        sort_seen(by_model);
        in_view["mean"].push_back(rounded(summary.mean[summary.cell(i, m)].value, 5));
        in_view["se"].push_back(rounded(summary.mean[summary.cell(i, m)].se, 2));
        in_view["worst"].push_back(rounded(summary.worst[summary.cell(i, m)].value, 5));
        in_view["low"].push_back(rounded(quantile_of_sorted<double>(by_model, 0)));
        in_view["high"].push_back(rounded(quantile_of_sorted<double>(by_model, 1)));
      }
      own["views"].push_back(in_view);
    }
  }
}

Json describe_provenance(const ResultsFile& results) {
  const Study& study = results.study();
  const Schema schema(study);
  Json files = Json::array(), models = Json::array();
  for (const auto& [name, bytes] : study.inputs.files())
    files.push_back(
        {name, as_bytes(static_cast<double>(bytes.size())), digest_of(bytes).substr(1)});
  for (int m = 0; m < std::min(count_of(study.models), 200); ++m) {
    const OperatingModel& model = study.models[m];
    models.push_back({{"name", model.name},
                      {"set", model.robustness ? "robustness" : "reference"},
                      {"weight", rounded(model.weight)},
                      {"counts", Diagnostics(results, schema, m).counts}});
  }
  return {{"version", results.file().text("/", "program_version").value_or("")},
          {"sameNumerics", results.file().text("/", "numerics") == numerics_digest()},
          {"seed", std::to_string(study.seed)},
          {"replicates", study.replicates},
          {"precision", results.provenance().double_precision ? "double" : "single"},
          {"settings", study.options.settings},
          {"files", files},
          {"models", models},
          {"modelCount", study.models.size()},
          {"reasons", status_reasons()},
          {"study",
           decode_text(study.inputs.files().at(study.inputs.study_name()), {}).substr(0, 200'000)}};
}

// The procedures asked for, or the best; then the references; then the rest in order of merit.
std::vector<int> order_of_showing(const Study& study, const Standings& standings,
                                  const Names& asked, int detailed) {
  std::vector<int> first = asked.empty() ? std::vector<int>{} : study.procedures.named(asked),
                   order = standings.order;
  if (count_of(first) > detailed)
    throw InputError(
        fmt::format("--mp names {} procedures, and this report has room to draw {} through time.",
                    first.size(), detailed));
  int references = 0;
  for (const int p : order) {
    if (count_of(order) > detailed && count_of(first) + 1 < detailed &&
        standings.is_reference[p] != 0 && ++references <= 2 && asked.empty())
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

Json gather_page(const ResultsFile& results, const ReportOptions& options, Engine& engine) {
  const Scores scores(results, {}, "", engine);
  const Study& study = scores.study();
  Context context{scores, engine, views_of(scores), {}};
  const Standings standings(scores, context.views[0].set, options.rank_by);
  const int detailed =
      std::min(study.procedures.size(), most_detailed(study, count_of(context.views)));
  std::vector<int> shown = order_of_showing(study, standings, options.detailed, detailed);
  shown.resize(std::min<std::size_t>(
      shown.size(), static_cast<std::size_t>(kMostCells / (standings.metrics + 8))));
  context.detailed.assign(shown.begin(), shown.begin() + detailed);

  Json procedures = describe_procedures(study, standings, shown), views = Json::array();
  add_listed(context, standings,
             {shown.begin(), shown.begin() + std::min(count_of(shown), kMostInFull)}, procedures);
  for (const View& view : context.views)
    views.push_back({{"name", view.name}, {"kind", view.kind}, {"models", view.set.models.size()}});
  const Timeline& time = study.time();
  return {{"title", study.name},
          {"unit", study.unit},
          {"firstYear", time.first_year},
          {"firstFuture", time.first_future()},
          {"lastYear", time.last_year()},
          {"notes", notes_on(scores, context.detailed)},
          {"studyNotes", study.notes},
          {"views", views},
          {"metrics", metrics_as_json(study)},
          {"rankedOn", standings.ranked_on},
          {"procedures", procedures},
          {"procedureCount", study.procedures.size()},
          {"candidateCount",
           std::count(standings.is_reference.begin(), standings.is_reference.end(), 0)},
          {"satisfactoryCount", standings.satisfactory_count},
          {"families", describe_families(study)},
          {"detailed", detailed},
          {"time", through_time(context)},
          {"fits", fits_to_data(context)},
          {"convergence", convergence(context)},
          {"shapes", rule_shapes(context)},
          {"provenance", describe_provenance(results)}};
}

std::string asset(const char* name) { return std::string(embedded_files().at(name)); }

}  // namespace
}  // namespace report

std::string make_report(const ResultsFile& results, const ReportOptions& options, Engine& engine) {
  using report::asset;
  // With every < escaped, no name in the study can end the script that holds the data.
  const std::string data =
      join(split(report::gather_page(results, options, engine)
                     .dump(-1, ' ', false, report::Json::error_handler_t::replace),
                 '<'),
           "\\u003c");
  std::string scripts = asset("d3.min.js");
  for (const char* name : {"page/charts.js", "page/performance.js", "page/time.js",
                           "page/sweeps.js", "page/fits.js", "page/checks.js", "page/main.js"})
    scripts += "\n</script>\n<script>\n" + asset(name);
  return fmt::format(fmt::runtime(asset("page/page.html")),
                     fmt::arg("style", asset("page/style.css")), fmt::arg("data", data),
                     fmt::arg("scripts", scripts));
}

}  // namespace shoal

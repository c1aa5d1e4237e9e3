#include "host/study/metrics/metrics.hpp"

#include <fmt/core.h>

#include "host/common/embedded.hpp"
#include "host/common/size_caps.hpp"
#include "host/formula/definitions.hpp"
#include "host/formula/windows.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

// As a list of two years, or as a range such as "last - 9:last".
YearSpan read_years(Section& section, const Timeline& time, WindowPolicy windows, Metric& metric) {
  const YearSpan future{time.first_future(), time.last_year()};
  const Node* stated = section.find("years");
  if (stated == nullptr || !stated->is(Node::Kind::kText))
    return section.years("years").value_or(future);
  std::optional<YearSpan> years;
  if (time.years > 0) years = years_in(stated->text, time, windows, metric.notes);
  if (!years && time.years > 0)
    section.fail("years", "must be [first, last], or a range such as \"last - 9:last\".");
  return years.value_or(future);
}

Metric read_metric(Section& section, const std::string& name, const Timeline& time,
                   WindowPolicy windows) {
  Metric metric;
  metric.name = name;
  metric.wording = read_wording(section);
  const int summary =
      section
          .one_of("summary", {"mean", "median", "quantile", "worst_year", "years_above"}, "summary")
          .value_or(section.has("quantile") ? 2 : 0);
  metric.summary =
      static_cast<Metric::Summary>(summary < 2 ? summary : summary - 1);  // a median is a quantile
  if (summary == 2 && section.require("quantile", "0.15") != nullptr)
    metric.quantile = section.number("quantile", kShare).value_or(0.5);
  if (summary != 2 && section.has("quantile"))
    section.fail("quantile", "needs summary = \"quantile\".");
  if (metric.summary == Metric::Summary::kQuantile) metric.pooled = section.flag("pooled", false);
  if (metric.summary == Metric::Summary::kYearsAbove &&
      section.require("threshold", "0.05") != nullptr)
    metric.threshold = section.number("threshold", kAnyNumber).value_or(0);
  if (metric.is_yearly()) {
    const YearSpan future{time.first_future(), time.last_year()};
    metric.years = read_years(section, time, windows, metric);
    if (time.years > 0 &&
        (metric.years.first < time.first_year || metric.years.last > future.last)) {
      section.fail("years",
                   fmt::format("must lie within the run, {} to {}.", time.first_year, future.last));
      metric.years = future;
    }
  }
  metric.is_aim = section.flag("aim", false);
  metric.is_year = section.flag("is_year", false);
  metric.above = section.number("above", kAnyNumber);
  metric.below = section.number("below", kAnyNumber);
  if (metric.above && metric.below && *metric.above >= *metric.below)
    section.fail("below", "must be greater than `above`, or nothing could pass.");
  metric.limit_on_mean = section.one_of("limit_on", {"worst", "mean"}, "choice") == 1;
  const bool lower = !metric.above && (metric.below || metric.is_yearly());
  metric.higher_is_better =
      section.one_of("better", {"higher", "lower"}, "choice").value_or(lower ? 1 : 0) == 0;
  if (const Node* missing = section.find("missing");
      missing != nullptr && missing->is(Node::Kind::kText)) {
    metric.skips_missing = section.one_of("missing", {"skip"}, "choice").has_value();
  } else {
    metric.missing_counts_as = section.number("missing", kAnyNumber);
  }
  section.require("value", "\"mean(ssb > ssb_msy, first:last)\"");
  const std::string text = section.text("value").value_or("0");
  section.problems().attempt(
      [&] { metric.formula = parse_formula(text, section.path(""), section.place("value")); });
  return metric;
}

std::optional<Node> shipped_set(const std::string& name) {
  const std::string file = "metric_sets/" + name + ".toml";
  const auto found = embedded_files().find(file);
  if (found == embedded_files().end()) return std::nullopt;
  return parse_document(found->second, {std::make_shared<const std::string>(file)});
}

// The series of all stocks, or of one.
bool reads_series(const Expression& e, const std::string& series) {
  return (e.kind == Expression::Kind::kName &&
          (e.name == series || e.name.starts_with(series + "."))) ||
         std::ranges::any_of(e.arguments,
                             [&](const Expression& inner) { return reads_series(inner, series); });
}

bool text_reads(const Node& formula, const std::string& series) {
  bool reads = false;
  if (formula.text.find(series) != std::string::npos)
    Problems().attempt([&] {
      reads = reads_series(parse_formula(formula.text, formula.key, formula.place).root, series);
    });
  return reads;
}

void read_into(MetricSet& set, Section& root, const Timeline& time, WindowPolicy windows) {
  for (auto& definition : read_definitions(root, "define")) {
    const auto earlier =
        std::find_if(set.definitions.begin(), set.definitions.end(),
                     [&](const auto& other) { return other.first == definition.first; });
    (earlier == set.definitions.end() ? set.definitions.emplace_back() : *earlier) =
        std::move(definition);
  }
  Section all = root.child("metric");
  check_names(all, size_caps::kMetrics);
  for (const Node& entry : all.entries()) {
    Node long_form;  // a bare formula stands for { value = ... }
    long_form.place = entry.place;
    long_form.reach({"value"}).assign(entry);
    Section section(entry.is(Node::Kind::kText) ? &long_form : &entry, all.path(entry.key),
                    root.problems());
    const auto replaced = std::ranges::find(set.metrics, entry.key, &Metric::name);
    const bool was_aim = replaced != set.metrics.end() && replaced->is_aim && !section.has("aim");
    if (replaced != set.metrics.end()) set.metrics.erase(replaced);
    Metric& metric = set.metrics.emplace_back(read_metric(section, entry.key, time, windows));
    metric.is_aim = metric.is_aim || was_aim;
    for (const std::string& note :
         time.years > 0 ? check_windows(metric.formula.root, time, windows) : Names{})
      metric.notes.push_back(note);
  }
}

}  // namespace

bool Metric::passes(double value) const {
  const auto clearly_less = [](double a, double b) {
    return b - a > 1e-6 * std::min(std::abs(a), std::abs(b));
  };
  return (!above || clearly_less(*above, value)) && (!below || clearly_less(value, *below));
}

int MetricSet::first_yearly_column(int metric) const {
  int column = count_of(metrics);
  for (int m = 0; m < metric; ++m) column += metrics[m].yearly_values();
  return column;
}

int MetricSet::aim() const {
  for (int m = count_of(metrics) - 1; m >= 0; --m) {
    if (metrics[m].is_aim) return m;
  }
  return static_cast<int>(std::ranges::find_if_not(metrics, &Metric::has_limit) - metrics.begin()) %
         count_of(metrics);
}

bool metrics_read(const Node& study, const std::string& series) {
  if (const Node* sets = study.find("metric_sets")) {
    for (const Node& name : sets->is(Node::Kind::kArray) ? sets->items : std::vector{*sets}) {
      if (const std::optional<Node> shipped = shipped_set(name.text);
          shipped && metrics_read(*shipped, series))
        return true;
    }
  }
  const Node *own = study.find("metric"), *defined = study.find("define"),
             *indices = study.find("index");
  if ((defined != nullptr && defined->find(series) != nullptr) ||
      (indices != nullptr && indices->find(series) != nullptr))
    return false;
  const auto reads = [&](const Node& entry) {
    return text_reads(entry.find("value") != nullptr ? *entry.find("value") : entry, series);
  };
  return (own != nullptr && std::ranges::any_of(own->items, reads)) ||
         (defined != nullptr && std::ranges::any_of(defined->items, reads));
}

MetricSet read_metrics(Section& root, const Timeline& time, int edition) {
  MetricSet set;
  Names names = root.texts("metric_sets");
  if (const int ices = position(names, "ices"); ices >= 0 && edition >= 2)
    names.insert(names.begin() + ices + 1, "ices-terms");
  for (const std::string& name : names) {
    const std::optional<Node> document = shipped_set(name);
    if (!document) {
      root.fail("metric_sets",
                fmt::format("names {}, but there is no such set. {}", quote(name),
                            suggest(name, {"dfo", "iccat", "iotc", "ices", "us", "rebuilding"})));
      continue;
    }
    Section shipped(&*document, "", root.problems());
    read_into(set, shipped, time, WindowPolicy::kCutToFit);
  }
  read_into(set, root, time, WindowPolicy::kAsWritten);
  for (const Metric& metric : set.metrics) {
    for (const std::string& note : metric.notes)
      root.problems().note(metric.formula.place, fmt::format("{}: {}", metric.name, note));
  }
  return set;
}

MetricCode compile_metrics(const MetricSet& set, const ModelSpec& spec, const Layout& layout,
                           Problems& problems) {
  MetricCode compiled;
  compiled.first_row = layout.model.events + kernel::kEventCount;
  Scope scope;
  for (const auto& [name, formula] : set.definitions)
    scope.definitions.emplace_back(name, &formula);
  for (int m = 0; m < count_of(set.metrics); ++m) {
    const Metric& metric = set.metrics[m];
    Compiler compiler(spec, layout, scope, compiled.code, compiled.first_row + set.columns());
    problems.attempt([&] {
      if (metric.yearly_values() == 0)
        return compiler.compile(metric.formula, compiled.first_row + m);
      const kernel::Operand yearly{compiled.first_row + set.first_yearly_column(m), 1, 0, false};
      compiler.compile(metric.formula, yearly.row, metric.years);
      compiled.code.instructions.push_back({kernel::Op::kMean, compiled.first_row + m,
                                            metric.yearly_values(), 0, yearly, yearly, yearly});
    });
    for (const std::string& note : compiler.notes())
      problems.note(metric.formula.place, metric.name + ": " + note);
    for (const std::string& name : compiler.series_used()) add_once(compiled.series_used, name);
  }
  compiled.code.record_rows =
      std::max(compiled.code.record_rows, compiled.first_row + set.columns());
  return compiled;
}

}  // namespace shoal

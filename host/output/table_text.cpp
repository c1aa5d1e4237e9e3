#include "host/output/table_text.hpp"

#include <fmt/core.h>

#include "host/common/text_table.hpp"
#include "host/performance/events.hpp"
#include "host/performance/notes.hpp"

namespace shoal {

std::vector<NamedSet> tests_of(const Scores& scores) {
  const Study& study = scores.study();
  Names names;
  for (int m = 0; m < count_of(study.models); ++m) {
    if (study.models[m].robustness && scores.has_model(m)) add_once(names, study.models[m].test);
  }
  std::vector<NamedSet> tests;
  for (const std::string& name : names) {
    ModelSet set = scores.chosen([&](const OperatingModel& model) { return model.test == name; });
    if (!set.models.empty()) tests.push_back({name, std::move(set)});
  }
  return tests;
}

std::string limits_of(const Study& study, bool several_models) {
  Names limits;
  for (const Metric& metric : study.metrics.metrics) {
    const char* scope = !several_models        ? ""
                        : metric.limit_on_mean ? " on the mean"
                                               : " in the worst case";
    if (metric.above) limits.push_back(fmt::format("{} > {}{}", metric.name, *metric.above, scope));
    if (metric.below) limits.push_back(fmt::format("{} < {}{}", metric.name, *metric.below, scope));
  }
  return join(limits, " and ");
}

std::string how_many_pass(const Ranking& ranking) {
  return fmt::format("{} of {} {}", with_commas(ranking.satisfactory_count),
                     counted(ranking.candidates(), "candidate"),
                     ranking.candidates() == 1 ? "does" : "do");
}

std::string title_of(const Study& study, const NamedSet& named) {
  return fmt::format("\nReference set{}: {}, {}{}\n", named.name.empty() ? "" : " at " + named.name,
                     counted(count_of(named.set.models), "operating model"),
                     counted(study.replicates, "replicate"),
                     named.set.models.size() > 1 ? "; weighted mean (worst case)" : "");
}

namespace {

class TableText {
 public:
  TableText(const Scores& scores, const std::vector<int>& metrics, const TableOptions& options)
      : scores_(scores), study_(scores.study()), metrics_(metrics), options_(options) {}

  std::vector<Names> ranked_rows(const Ranking& ranking, const ModelSet& set, int most) {
    shown_.assign(ranking.order.begin(),
                  ranking.order.begin() + std::min(count_of(ranking.order), most));
    const Summary summary = scores_.summarise_few(shown_, set);
    std::vector<Names> rows{header({"", "Procedure", "Meets", "Unbeaten", "Tied"})};
    for (int i = 0; i < count_of(shown_); ++i) {
      const int p = shown_[i];
      Names& row = rows.emplace_back(Names{
          ranking.is_reference[p] != 0 ? "ref" : std::to_string(i + 1), study_.procedures.name(p),
          ranking.satisfactory[p] != 0 ? "yes" : "no",
          ranking.is_non_dominated(study_, p, metrics_) ? "*" : "", tie(summary, ranking, i)});
      for (const int m : metrics_)
        row.push_back(figure(ranking.mean_of(p, m).value, summary, m) + mark(summary, i, m) +
                      (set.models.size() > 1
                           ? " (" + figure(ranking.worst_of(p, m).value, summary, m) + ")"
                           : ""));
    }
    Names& errors = rows.emplace_back(Names{"", "largest SE", "", "", ""});
    for (const int m : metrics_) {
      double largest = kMissing;
      for (const int p : shown_) largest = std::fmax(largest, ranking.mean_of(p, m).se);
      errors.push_back(largest < 1e-9 ? "0" : as_figure(largest));
    }
    for (Names& row : rows) {
      if (ranking.candidates() < 2)
        row.erase(row.begin() + kLeftColumns, row.begin() + kLeftColumns + 2);
    }
    return rows;
  }

  std::string reference(const NamedSet& named) {
    const Ranking ranking(scores_, named.set, options_.rank_by);
    const int most = options_.top > 0                      ? options_.top
                     : count_of(ranking.order) <= kAllUpTo ? kAllUpTo
                                                           : kBestFew;
    const std::vector<Names> rows = ranked_rows(ranking, named.set, most);
    return title_of(study_, named) + line_up_in_blocks(rows, kLeftColumns) +
           legend(ranking, named.set.models.size() > 1);
  }

  std::string robustness() {
    if (shown_.empty())
      shown_.assign(
          scores_.procedures().begin(),
          scores_.procedures().begin() +
              std::min(count_of(scores_.procedures()), options_.top > 0 ? options_.top : kAllUpTo));
    std::string text;
    for (const auto& [test, set] : tests_of(scores_)) {
      const Summary summary = scores_.summarise_few(shown_, set);
      std::vector<Names> rows{header({"Procedure", "Meets"})};
      for (int i = 0; i < count_of(shown_); ++i) {
        rows.push_back(
            {study_.procedures.name(shown_[i]), summary.satisfactory[i] != 0 ? "yes" : "no"});
        for (const int m : metrics_)
          rows.back().push_back(figure(summary.mean[summary.cell(i, m)].value, summary, m) +
                                mark(summary, i, m));
      }
      text +=
          fmt::format("\nRobustness test {}{}\n{}", test,
                      set.models.size() > 1
                          ? fmt::format(": weighted mean of {} operating models", set.models.size())
                          : "",
                      line_up_in_blocks(rows, 2));
    }
    return text;
  }

  std::string comparison(const NamedSet& named) const {
    const Summary summary = scores_.summarise_few(
        {study_.procedures.find(options_.compare[0]), study_.procedures.find(options_.compare[1])},
        named.set);
    std::vector<Names> rows{{"Metric", options_.compare[0], options_.compare[1], "Difference",
                             "Paired SE", "Within error"}};
    for (const int m : metrics_) {
      const Estimate difference = paired_difference(summary, 0, 1, m);
      rows.push_back(
          {study_.metrics.metrics[m].name, as_figure(summary.mean[summary.cell(0, m)].value),
           as_figure(summary.mean[summary.cell(1, m)].value), as_figure(difference.value),
           as_figure(difference.se), within_error(difference) ? "yes" : "no"});
    }
    return title_of(study_, named) + line_up(rows);
  }

  const std::vector<int>& shown() const { return shown_; }

 private:
  static bool within_error(const Estimate& difference) {
    return std::abs(difference.value) <= 2 * difference.se + 1e-12;
  }

  // A figure that some replicates lack is marked, and the notes count them.
  static const char* mark(const Summary& summary, int row, int metric) {
    const std::size_t cell = summary.cell(row, metric);
    return summary.unexplained[cell] > 0 && !std::isnan(summary.mean[cell].value) ? "?" : "";
  }

  // A column shares one number of decimals, set by its largest value.
  std::string figure(double value, const Summary& summary, int metric) const {
    if (study_.metrics.metrics[metric].is_year && std::isfinite(value))
      return fmt::format("{:.0f}", value);
    double largest = 0;
    for (int p = 0; p < summary.procedures; ++p) {
      const double size = std::abs(summary.mean[summary.cell(p, metric)].value);
      if (std::isfinite(size)) largest = std::max(largest, size);
    }
    if (!std::isfinite(value) || largest >= 1e10 || (largest > 0 && largest < 0.01))
      return as_figure(value);
    return largest >= 100 ? with_commas(value)
                          : fmt::format("{:.{}f}", value,
                                        largest >= 10    ? 1
                                        : largest >= 0.2 ? 2
                                                         : 3);
  }

  Names header(Names first) const {
    for (const int m : metrics_) first.push_back(study_.metrics.metrics[m].name);
    return first;
  }

  static std::string tie(const Summary& summary, const Ranking& ranking, int row) {
    for (int above = 0; above < row && ranking.is_reference[ranking.order[row]] == 0; ++above) {
      if (summary.satisfactory[above] == summary.satisfactory[row] &&
          summary.unexplained[summary.cell(above, ranking.ranked_on)] +
                  summary.unexplained[summary.cell(row, ranking.ranked_on)] ==
              0 &&
          within_error(paired_difference(summary, row, above, ranking.ranked_on)))
        return fmt::format("= {}", above + 1);
    }
    return "";
  }

  std::string legend(const Ranking& ranking, bool several) const {
    const std::string limits = limits_of(study_, several);
    std::string text =
        limits.empty() ? "\nMeets: the metrics set no limits, so every procedure that has all its "
                         "values is satisfactory.\n"
                       : fmt::format("\nMeets: has {}. {}.\n", limits, how_many_pass(ranking));
    if (ranking.candidates() > 1)
      text += fmt::format(
          "Unbeaten: non-dominated. No other candidate is as good on every metric shown and better "
          "on one.\n"
          "Tied: within Monte Carlo error of that row on {0} (two paired standard errors). Rows "
          "are "
          "ranked by {0}.\n",
          study_.metrics.metrics[ranking.ranked_on].name);
    if (std::any_of(ranking.unexplained.begin(), ranking.unexplained.end(),
                    [](double share) { return share > 0; }))
      text += "? and -: some or all replicates have no value. See the notes.\n";
    if (shown_.size() < ranking.order.size()) {
      text += fmt::format("These are the best {} of {}. See more with --top, --where or --csv.\n",
                          shown_.size(), with_commas(count_of(ranking.order)));
    }
    return text;
  }

  const Scores& scores_;
  const Study& study_;
  const std::vector<int>& metrics_;
  const TableOptions& options_;
  std::vector<int> shown_;
};

}  // namespace

std::vector<Names> ranked_rows(const Scores& scores, const Ranking& ranking, const ModelSet& set,
                               int most) {
  return TableText(scores, counting(0, ranking.metrics), {}).ranked_rows(ranking, set, most);
}

std::string describe_table(const Scores& scores, const TableOptions& options) {
  if (!options.compare.empty() && options.compare.size() != 2)
    throw InputError("--compare takes two procedures.");
  const std::vector<int> metrics = chosen_metrics(scores.study(), options);
  const std::vector<NamedSet> sets = reference_sets(scores, options.group_by);
  TableText table(scores, metrics, options);
  std::string text = scores.study().name + '\n';
  for (const NamedSet& named : sets) {
    if (named.set.models.empty() && !options.compare.empty())
      throw InputError("--compare needs at least one reference operating model.");
    if (!named.set.models.empty())
      text += options.compare.empty() ? table.reference(named) : table.comparison(named);
  }
  if (options.compare.empty()) text += table.robustness();
  if (options.compare.empty()) text += describe_events(scores, table.shown());
  return text + describe_notes(notes_on(scores, table.shown()));
}

}  // namespace shoal

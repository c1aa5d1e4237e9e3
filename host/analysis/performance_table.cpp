#include "host/analysis/performance_table.hpp"

#include <fmt/core.h>

#include "host/analysis/notes.hpp"
#include "host/common/columns.hpp"
#include "host/common/text_table.hpp"

namespace shoal {
namespace {

constexpr int kAllUpTo = 60, kBestFew = 20;

struct NamedSet {
  std::string name;
  ModelSet set;
};

// The reference set, or its part at each level of a factor.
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

class TableText {
 public:
  TableText(const Scores& scores, const std::vector<int>& metrics, const TableOptions& options)
      : scores_(scores), study_(scores.study()), metrics_(metrics), options_(options) {}

  std::string reference(const NamedSet& named) {
    const Standings standings(scores_, named.set, options_.rank_by);
    const int all = count_of(standings.order);
    shown_.assign(standings.order.begin(),
                  standings.order.begin() + std::min(all, options_.top > 0  ? options_.top
                                                          : all <= kAllUpTo ? all
                                                                            : kBestFew));
    const Summary summary = scores_.summarise_few(shown_, named.set);
    const bool several = named.set.models.size() > 1;
    std::vector<Names> rows{header({"", "Procedure", "Meets", "Unbeaten", "Tied"})};
    Names errors{"", "largest SE", "", "", ""};
    for (int i = 0; i < count_of(shown_); ++i) {
      const int p = shown_[i];
      Names row{standings.is_reference[p] != 0 ? "ref" : std::to_string(i + 1),
                study_.procedures.name(p), standings.satisfactory[p] != 0 ? "yes" : "no",
                standings.is_unbeaten(study_, p, metrics_) ? "*" : "", tie(summary, standings, i)};
      for (const int m : metrics_)
        row.push_back(
            figure(standings.mean_of(p, m).value, summary, m) + mark(summary, i, m) +
            (several ? " (" + figure(standings.worst_of(p, m).value, summary, m) + ")" : ""));
      rows.push_back(row);
    }
    for (const int m : metrics_) {
      double largest = kMissing;
      for (const int p : shown_) largest = std::fmax(largest, standings.mean_of(p, m).se);
      errors.push_back(largest < 1e-9 ? "0" : as_figure(largest));
    }
    rows.push_back(errors);
    return title(named) + line_up_in_blocks(rows, 3) + legend(standings, several);
  }

  std::string robustness() {
    if (shown_.empty())
      shown_.assign(
          scores_.procedures().begin(),
          scores_.procedures().begin() +
              std::min(count_of(scores_.procedures()), options_.top > 0 ? options_.top : kAllUpTo));
    Names tests;
    for (int m = 0; m < count_of(study_.models); ++m) {
      if (study_.models[m].robustness && scores_.has_model(m))
        add_once(tests, study_.models[m].test);
    }
    std::string text;
    for (const std::string& test : tests) {
      const ModelSet set =
          scores_.chosen([&](const OperatingModel& model) { return model.test == test; });
      if (set.models.empty()) continue;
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
    return title(named) + line_up(rows);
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
  static std::string figure(double value, const Summary& summary, int metric) {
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

  std::string title(const NamedSet& named) const {
    return fmt::format("\nReference set{}: {} operating model{}, {} replicates{}\n",
                       named.name.empty() ? "" : " at " + named.name, named.set.models.size(),
                       named.set.models.size() == 1 ? "" : "s", with_commas(study_.replicates),
                       named.set.models.size() > 1 ? "; weighted mean (worst case)" : "");
  }

  static std::string tie(const Summary& summary, const Standings& standings, int row) {
    for (int above = 0; above < row && standings.is_reference[standings.order[row]] == 0; ++above) {
      if (summary.satisfactory[above] == summary.satisfactory[row] &&
          summary.unexplained[summary.cell(above, standings.ranked_on)] +
                  summary.unexplained[summary.cell(row, standings.ranked_on)] ==
              0 &&
          within_error(paired_difference(summary, row, above, standings.ranked_on)))
        return fmt::format("= {}", above + 1);
    }
    return "";
  }

  std::string legend(const Standings& standings, bool several) const {
    Names limits;
    for (const Metric& metric : study_.metrics.metrics) {
      const char* scope = !several               ? ""
                          : metric.limit_on_mean ? " on the mean"
                                                 : " in the worst case";
      if (metric.above)
        limits.push_back(fmt::format("{} > {}{}", metric.name, *metric.above, scope));
      if (metric.below)
        limits.push_back(fmt::format("{} < {}{}", metric.name, *metric.below, scope));
    }
    const std::string& ranking = study_.metrics.metrics[standings.ranked_on].name;
    const auto candidates = std::count_if(standings.order.begin(), standings.order.end(),
                                          [&](int p) { return standings.is_reference[p] == 0; });
    std::string text = limits.empty() ? "\nMeets: the metrics set no limits, so every procedure "
                                        "that has all its values is satisfactory.\n"
                                      : fmt::format("\nMeets: has {}. {} of {} candidates do.\n",
                                                    join(limits, " and "),
                                                    with_commas(standings.satisfactory_count),
                                                    with_commas(static_cast<double>(candidates)));
    text += fmt::format(
        "Unbeaten: no other candidate is as good on every metric shown and better on one.\n"
        "Tied: within Monte Carlo error of that row on {0} (two paired standard errors). Rows are "
        "ranked by {0}.\n",
        ranking);
    if (std::any_of(standings.unexplained.begin(), standings.unexplained.end(),
                    [](double share) { return share > 0; }))
      text += "? and -: some or all replicates have no value. See the notes.\n";
    if (shown_.size() < standings.order.size()) {
      text += fmt::format("These are the best {} of {}. See more with --top, --where or --csv.\n",
                          shown_.size(), with_commas(count_of(standings.order)));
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

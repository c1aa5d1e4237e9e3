#include "host/output/brief.hpp"

#include <fmt/core.h>

#include "host/common/text_table.hpp"
#include "host/output/table_text.hpp"
#include "host/performance/events.hpp"
#include "host/performance/notes.hpp"

namespace shoal {
namespace {

// A run's other lines, on standard error, take about ten more.
constexpr int kBriefLines = 50, kMostBriefNotes = 3, kMostBriefTests = 12;
constexpr std::size_t kBriefWidth = 132;

// As many as fit in so many letters, and at least one.
std::string names_within(const Study& study, const std::vector<int>& procedures,
                         std::size_t letters) {
  Names names;
  for (const int p : procedures) {
    if (!names.empty() && join(names).size() + study.procedures.name(p).size() > letters) break;
    names.push_back(study.procedures.name(p));
  }
  const int more = count_of(procedures) - count_of(names);
  return join(names) + (more > 0 ? " and " + with_commas(more) + " more" : "");
}

std::vector<int> passing_in(const Ranking& ranking) {
  std::vector<int> passing = ranking.order;
  std::erase_if(
      passing, [&](int p) { return ranking.satisfactory[p] == 0 || ranking.is_reference[p] != 0; });
  return passing;
}

// On the best of the procedures that pass, or else of the candidates.
std::string test_in_brief(const Scores& scores, const Ranking& ranking, const ModelSet& test) {
  const Study& study = scores.study();
  std::vector<int> tried = passing_in(ranking);
  const bool any_pass = !tried.empty();
  if (!any_pass)
    tried.assign(ranking.order.begin(), ranking.order.begin() + std::max(ranking.candidates(), 1));
  const char* which = count_of(tried) > kAllUpTo ? "the best" : "the";
  tried.resize(std::min(count_of(tried), kAllUpTo));
  const Summary summary = scores.summarise_few(tried, test);
  if (limits_of(study, false).empty() || ranking.candidates() == 0)
    return fmt::format("{} under {} is {}, against {} in the reference set",
                       study.metrics.metrics[ranking.ranked_on].name,
                       study.procedures.name(tried[0]),
                       as_figure(summary.mean[ranking.ranked_on].value),
                       as_figure(ranking.mean_of(tried[0], ranking.ranked_on).value));
  std::vector<int> surviving;
  for (std::size_t i = 0; i < tried.size(); ++i) {
    if (summary.satisfactory[i] != 0) surviving.push_back(tried[i]);
  }
  const bool is_mixed = !surviving.empty() && surviving.size() < tried.size();
  return fmt::format("the limits are met by {} of {} {}{}", surviving.size(), which,
                     counted(count_of(tried), any_pass ? "satisfactory procedure" : "candidate"),
                     is_mixed ? " (" + names_within(study, surviving, 40) + ")" : "");
}

std::string tests_in_brief(const Scores& scores, const Ranking& ranking) {
  const std::vector<NamedSet> tests = tests_of(scores);
  std::string text;
  for (const NamedSet& test : std::span(tests).first(std::min(count_of(tests), kMostBriefTests)))
    text += fmt::format("Robustness test {}: {}.\n", test.name,
                        test_in_brief(scores, ranking, test.set));
  const int more = count_of(tests) - kMostBriefTests;
  return more > 0 ? text + "`shoal table` has " + counted(more, "more robustness test") + ".\n"
                  : text;
}

std::string notes_in_brief(const Names& notes) {
  std::string text;
  for (const std::string& note : std::span(notes).first(std::min(count_of(notes), kMostBriefNotes)))
    text += "Note: " + note + '\n';
  const int more = count_of(notes) - kMostBriefNotes;
  return more > 0 ? text + "Note: `shoal table` has " + counted(more, "more note") +
                        " on these results.\n"
                  : text;
}

std::string verdict(const Study& study, const Ranking& ranking, bool several_models) {
  const std::string limits = limits_of(study, several_models);
  const std::vector<int> passing = passing_in(ranking);
  if (ranking.candidates() == 0) return "There is no candidate, only references.\n";
  if (limits.empty() && passing.empty())
    return "The metrics set no limits, but no candidate has all its values.\n";
  if (limits.empty())
    return fmt::format("The metrics set no limits. {} {}.\n",
                       ranking.candidates() > 1
                           ? "The best on " + study.metrics.metrics[ranking.ranked_on].name + " is"
                           : "The one candidate is",
                       study.procedures.name(passing[0]));
  return fmt::format("Meets: has {}.\n{}{}.\n", limits, how_many_pass(ranking),
                     passing.empty()
                         ? ", so none is satisfactory"
                         : ", and so " + std::string(passing.size() == 1 ? "is" : "are") +
                               " satisfactory: " + names_within(study, passing, 160));
}

// Drops columns of metrics until it fits: those with no limit first, and from the right. Returns
// how many.
int narrow(std::vector<Names>& rows, const Study& study, int ranked_on) {
  const int metrics = count_of(study.metrics.metrics), first = count_of(rows[0]) - metrics;
  std::vector<int> left = counting(0, metrics);
  while (left.size() > 1 && line_up(rows, kLeftColumns).find('\n') > kBriefWidth) {
    const auto least = std::ranges::min_element(left, {}, [&](int m) {
      return std::tuple(m == ranked_on, study.metrics.metrics[m].has_limit(), -m);
    });
    for (Names& row : rows) row.erase(row.begin() + first + (least - left.begin()));
    left.erase(least);
  }
  return metrics - count_of(left);
}

}  // namespace

std::string table_in_brief(const Scores& scores) {
  const Study& study = scores.study();
  const NamedSet reference{"", scores.reference()};
  if (reference.set.models.empty())
    return describe_table(scores, {});  // there are only the tests to show
  const Ranking ranking(scores, reference.set, "");
  const std::string ending =
      tests_in_brief(scores, ranking) + events_in_brief(scores) +
      notes_in_brief(
          notes_on(scores, {ranking.order.begin(),
                            ranking.order.begin() + std::min(count_of(ranking.order), kBestFew)})) +
      verdict(study, ranking, reference.set.models.size() > 1);
  const int all = count_of(ranking.order),
            room = kBriefLines - 4 - static_cast<int>(std::ranges::count(ending, '\n'));
  const int shown = all <= room ? all : std::min(all, kBestFew);
  std::vector<Names> rows = ranked_rows(scores, ranking, reference.set, shown);
  const int dropped = narrow(rows, study, ranking.ranked_on), hidden = all - shown;
  Names more;
  if (hidden > 0) more.push_back(counted(hidden, "more procedure"));
  if (dropped > 0) more.push_back(counted(dropped, "more metric"));
  return study.name + ". " + title_of(study, reference).substr(1) + line_up(rows, kLeftColumns) +
         fmt::format("{}`shoal table` has {}{}the key to this table and the rest in full.\n",
                     ranking.candidates() > 1
                         ? "Ranked by " + study.metrics.metrics[ranking.ranked_on].name + ". "
                         : "",
                     join(more), more.empty() ? "" : ", ") +
         ending;
}

}  // namespace shoal

#include "host/analysis/events.hpp"

#include <fmt/core.h>

#include "host/common/text_table.hpp"

namespace shoal {

Events::Events(const Scores& scores, const std::vector<int>& procedures)
    : counts(procedures.size()) {
  const Study& study = scores.results().study();
  for (int model = 0; model < count_of(study.models); ++model) {
    if (!scores.has_model(model)) continue;
    years += static_cast<double>(std::ranges::count(
                 read_kept(scores.results().file(), model, study.replicates), true)) *
             study.time().future_years();
    const std::vector<std::int64_t> totals = scores.results().event_totals(model);
    for (std::size_t i = 0; i < procedures.size(); ++i) {
      for (int event = 0; event < kernel::kEventCount; ++event)
        counts[i][event] += static_cast<double>(
            totals[static_cast<std::size_t>(procedures[i]) * kernel::kEventCount + event]);
    }
  }
}

std::string describe_events(const Scores& scores, const std::vector<int>& procedures) {
  const Events events(scores, procedures);
  std::vector<Names> rows{{"Procedure", "F at its cap", "Kept last TAC", "Fit failed"}};
  for (std::size_t i = 0; i < procedures.size(); ++i) {
    const auto& own = events.counts[i];
    if (sum(own) > 0)
      rows.push_back({scores.study().procedures.name(procedures[i]), with_commas(own[0]),
                      with_commas(own[1]), with_commas(own[2])});
  }
  if (rows.size() == 1) return "";
  return fmt::format("\nEvents, in each procedure's {}\n{}",
                     counted(events.years, "projected year"), line_up(rows));
}

std::string events_in_brief(const Scores& scores) {
  const Events events(scores, scores.procedures());
  Names parts;
  for (int event = 0; const char* what : {"F at its cap", "last TAC kept", "fit failed"}) {
    const auto most =
        std::ranges::max_element(events.counts, {}, [&](const auto& own) { return own[event]; });
    if ((*most)[event] > 0)
      parts.push_back(fmt::format(
          "{} {:.3g}% ({})", what, 100 * (*most)[event] / events.years,
          scores.study().procedures.name(scores.procedures()[most - events.counts.begin()])));
    ++event;
  }
  return parts.empty()
             ? ""
             : "Events, at most, as shares of the projected years: " + join(parts) + ".\n";
}

}  // namespace shoal

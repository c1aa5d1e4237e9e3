#include "host/performance/events.hpp"

#include <fmt/core.h>

#include "host/common/text_table.hpp"

namespace shoal {
namespace {

std::vector<int> chosen_models(const Scores& scores) {
  std::vector<int> models = counting(0, count_of(scores.models()));
  std::erase_if(models, [&](int model) { return !scores.has_model(model); });
  return models;
}

}  // namespace

Events::Events(const Scores& scores, const std::vector<int>& procedures)
    : Events(scores.results(), chosen_models(scores), procedures) {}

Events::Events(const ResultsFile& results, const std::vector<int>& models,
               const std::vector<int>& procedures)
    : counts(procedures.size()) {
  const Study& study = results.study();
  for (const int model : models) {
    years += static_cast<double>(
                 std::ranges::count(read_kept(results.file(), model, study.replicates), true)) *
             study.time().future_years();
    const std::vector<std::int64_t> totals = results.event_totals(model);
    for (std::size_t i = 0; i < procedures.size(); ++i) {
      for (int event = 0; event < kernel::kEventCount; ++event)
        counts[i][event] += static_cast<double>(
            totals[static_cast<std::size_t>(procedures[i]) * kernel::kEventCount + event]);
    }
  }
}

std::vector<Events::Counts> events_a_year(const ResultsFile& results, const ModelSet& set,
                                          const std::vector<int>& procedures) {
  std::vector<Events::Counts> rates(procedures.size());
  for (std::size_t m = 0; m < set.models.size(); ++m) {
    const Events own(results, {set.models[m]}, procedures);
    for (std::size_t i = 0; i < rates.size(); ++i) {
      for (int event = 0; event < kernel::kEventCount; ++event)
        rates[i][event] += set.weights[m] * own.counts[i][event] / own.years;
    }
  }
  return rates;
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

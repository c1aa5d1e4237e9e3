#include "host/performance/diagnostics.hpp"

#include <fmt/core.h>

#include "host/performance/notes.hpp"

#include "host/common/text_table.hpp"
#include "host/results/retrospectives.hpp"

namespace shoal {
namespace {

std::string describe(const std::vector<Retrospective>& retrospectives) {
  const auto row = [](Names cells, const Retrospective::Errors& errors) {
    for (const double error : errors)
      cells.push_back(std::isfinite(error) ? fmt::format("{:+.3f}", error) : "-");
    return cells;
  };
  std::string text =
      "\nRetrospective: each shorter fit's last year over the full fit's value for that year, less "
      "1.\n"
      "Figures are medians over the draws that both kept, and Mohn's rho is their mean.\n";
  for (const Retrospective& one : retrospectives) {
    std::vector<Names> rows{{"  Data to", "Draws", "SSB", "F", "Recruits"}};
    for (const Retrospective::Peel& peel : one.peels)
      rows.push_back(
          row({fmt::format("  {}", peel.last_year), with_commas(peel.kept)}, peel.errors));
    rows.push_back(row({"  Mohn's rho", ""}, one.mohns_rho()));
    text += fmt::format("\n{}\n{}", one.name, line_up(rows));
  }
  return text;
}

}  // namespace

std::string Diagnostics::kept_and_why(const Words& words) const {
  std::string text = words.say("note.kept", std::accumulate(counts.begin(), counts.end(), 0),
                               {{"kept", words.number(counts[0])}});
  for (std::size_t status = 1; status < counts.size(); ++status) {
    if (counts[status] > 0)
      text += words.say("note.rejected_because", counts[status],
                        {{"reason", words.say("status." + std::to_string(status))}});
  }
  return text;
}

int Diagnostics::f_msy_at_bound() const {
  double flagged = 0;
  for (const auto& [name, values] : derived_quantities)
    flagged = std::max(flagged, name.starts_with("f_msy_at_bound") ? sum(values) : 0);
  return static_cast<int>(flagged);
}

Diagnostics::Diagnostics(const ResultsFile& results, const Schema& schema, int model)
    : counts(status_names().size()) {
  const Replicates all{0, results.study().replicates};
  for (const float status : results.by_replicate("/fit/status", model, all)) {
    if (!(status >= 0 && status < static_cast<float>(counts.size())))
      results.file().fail("/fit/status");
    ++counts[static_cast<int>(status)];
  }
  if (schema.derived_quantities.empty()) return;
  const std::vector<float> values = results.by_replicate("/fit/value", model, all);
  for (std::size_t column = 0; column < schema.derived_quantities.size(); ++column) {
    std::vector<double> own;
    for (std::size_t i = column; i < values.size(); i += schema.derived_quantities.size())
      own.push_back(values[i]);
    sort_present(own);
    if (!own.empty())
      derived_quantities.emplace_back(schema.derived_quantities[column], std::move(own));
  }
}

const std::vector<double>* Diagnostics::find(const std::string& name) const {
  const auto found =
      std::find_if(derived_quantities.begin(), derived_quantities.end(),
                   [&](const auto& derived_quantity) { return derived_quantity.first == name; });
  return found == derived_quantities.end() ? nullptr : &found->second;
}

// By the largest gap between the distributions of the kept and the rejected draws. It must be
// beyond chance (Kolmogorov and Smirnov's test, at 0.1%), and move the kept draws' by over 5%.
Names narrowed_draws(const ResultsFile& results, const Schema& schema, int model,
                     const std::string& name, const Words& words) {
  const Study& study = results.study();
  const std::vector<bool> is_kept = read_kept(results.file(), model, study.replicates);
  if (schema.parameters.empty() || std::ranges::count(is_kept, false) == 0) return {};
  const std::vector<float> values =
      results.by_replicate("/parameters/value", model, {0, study.replicates});
  Names notes;
  for (std::size_t p = 0; p < schema.parameters.size(); ++p) {
    std::vector<double> kept, all;
    for (int r = 0; r < study.replicates; r += study.futures_per_draw) {
      all.push_back(values[r * schema.parameters.size() + p]);
      if (is_kept[r]) kept.push_back(all.back());
    }
    sort_present(kept);
    sort_present(all);
    if (kept.empty() || kept.size() == all.size()) continue;
    const auto share_to = [](const std::vector<double>& sorted, double x) {
      return static_cast<double>(std::ranges::upper_bound(sorted, x) - sorted.begin()) /
             count_of(sorted);
    };
    double gap = 0;
    for (const double x : all) gap = std::max(gap, std::abs(share_to(kept, x) - share_to(all, x)));
    if (gap < 0.05 ||
        gap * std::sqrt(1.0 * count_of(kept) * count_of(all) / (count_of(all) - count_of(kept))) <
            1.95)
      continue;
    const auto span = [&](const std::vector<double>& sorted) {
      const auto at = [&](double share) {
        return words.marked(as_figure(quantile_of_sorted<double>(sorted, share)));
      };
      return words.say("note.span", {{"low", at(0)}, {"high", at(1)}, {"median", at(0.5)}});
    };
    notes.push_back(words.say("note.narrowed", {{"model", name},
                                                {"parameter", schema.parameters[p]},
                                                {"kept", span(kept)},
                                                {"drawn", span(all)}}));
  }
  return notes;
}

std::string describe_conditioning(const ResultsFile& results, const RunOptions& options) {
  const Study& study = results.study();
  const Schema schema(study);
  std::string text = fmt::format(
      "{}\nDepletion and ssb_over_ssb_msy are for {}. A residual near 1 means a fit as close as "
      "the data's stated error.\n",
      study.name, study.time().history().last);
  for (int m = 0; m < count_of(study.models); ++m) {
    const OperatingModel& model = study.models[m];
    if (const int first = study.conditionings[model.conditioning].model;
        first != m && study.models.size() > 12)
      continue;
    const Diagnostics diagnostics(results, schema, m);
    const auto sharers = std::count_if(
        study.models.begin(), study.models.end(),
        [&](const OperatingModel& other) { return other.conditioning == model.conditioning; });
    text +=
        fmt::format("\n{}: {}{}\n", model.name, diagnostics.kept_and_why(Words::english()),
                    sharers > 1 ? fmt::format(". {} models share this conditioning", sharers) : "");
    std::vector<Names> estimates{{"  Estimate", "Median", "2.5%", "97.5%"}},
        fits{{"  Data set", "-log likelihood", "RMS residual / SD"}};
    for (const auto& [name, values] : diagnostics.derived_quantities) {
      const auto at = [&values = values](double share) {
        return as_figure(quantile_of_sorted<double>(values, share));
      };
      if (name.starts_with("misfit.")) {
        const std::vector<double>* residual = diagnostics.find("residual." + name.substr(7));
        fits.push_back(
            {"  " + name.substr(7), at(0.5),
             residual == nullptr ? "-" : as_figure(quantile_of_sorted<double>(*residual, 0.5))});
      } else if (!name.starts_with("residual.") && !name.starts_with("f_msy_at_bound") &&
                 name != "largest_gradient") {
        estimates.push_back({"  " + name, at(0.5), at(0.025), at(0.975)});
      }
    }
    text +=
        (estimates.size() > 1 ? line_up(estimates) : "") + (fits.size() > 1 ? line_up(fits) : "");
  }
  text += describe_notes(notes_on_models(results, std::vector(study.models.size(), true)));
  std::vector<Retrospective> drift = read_retrospectives(results.file(), study.time());
  if (options.retrospective > 0 &&
      (drift.empty() || count_of(drift[0].peels) != options.retrospective)) {
    check_retrospective(study, options.retrospective);
    drift = retrospectives(study, results.fits(), options.retrospective, options);
  }
  return drift.empty() ? text : text + describe(drift);
}

}  // namespace shoal

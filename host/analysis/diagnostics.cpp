#include "host/analysis/diagnostics.hpp"

#include <fmt/core.h>

#include "host/analysis/performance_table.hpp"
#include "host/common/text_table.hpp"

namespace shoal {
namespace {

constexpr int kMostListed = 8;

std::string kept_and_why(const Diagnostics& diagnostics, int replicates) {
  std::string text = fmt::format("{} of {} replicates kept", with_commas(diagnostics.counts[0]),
                                 with_commas(replicates));
  for (std::size_t status = 1; status < diagnostics.counts.size(); ++status) {
    if (diagnostics.counts[status] > 0)
      text += fmt::format("; {} rejected because {}", diagnostics.counts[status],
                          status_reasons()[status]);
  }
  return text;
}

int at_bound(const Diagnostics& diagnostics) {
  double flagged = 0;
  for (const auto& [name, values] : diagnostics.facts)
    flagged = std::max(flagged, name.starts_with("f_msy_at_bound") ? sum(values) : 0);
  return static_cast<int>(flagged);
}

std::string listed(Names items, const char* more) {
  const int extra = count_of(items) - kMostListed;
  items.resize(std::min(count_of(items), kMostListed));
  if (extra > 0) items.push_back(fmt::format("and {} more {}", extra, more));
  return "  " + join(items, "\n  ") + "\n";
}

std::string describe_events(const ResultsFile& results, const std::vector<int>& procedures) {
  const Study& study = results.study();
  std::vector<double> totals(static_cast<std::size_t>(study.procedures.size()) *
                             kernel::kEventCount);
  for (int model = 0; model < count_of(study.models); ++model) {
    const std::vector<std::int64_t> own = results.event_totals(model);
    for (std::size_t i = 0; i < own.size(); ++i) totals[i] += static_cast<double>(own[i]);
  }
  std::vector<Names> rows{{"Procedure", "F at its cap", "Kept last TAC", "Fit failed"}};
  for (const int p : procedures) {
    const std::span<const double> own(&totals[static_cast<std::size_t>(p) * kernel::kEventCount],
                                      kernel::kEventCount);
    if (sum(own) > 0)
      rows.push_back({study.procedures.name(p), with_commas(own[0]), with_commas(own[1]),
                      with_commas(own[2])});
  }
  if (rows.size() == 1) return "";
  const double years =
      static_cast<double>(study.models.size()) * study.replicates * study.time().future_years();
  return fmt::format("\nEvents, in each procedure's {} projected years\n{}", with_commas(years),
                     line_up(rows));
}

}  // namespace

Diagnostics::Diagnostics(const ResultsFile& results, const Schema& schema, int model)
    : counts(status_names().size()) {
  const Replicates all{0, results.study().replicates};
  for (const float status : results.by_replicate("/fit/status", model, all)) {
    if (!(status >= 0 && status < static_cast<float>(counts.size())))
      results.file().fail("/fit/status");
    ++counts[static_cast<int>(status)];
  }
  if (schema.facts.empty()) return;
  const std::vector<float> values = results.by_replicate("/fit/value", model, all);
  for (std::size_t column = 0; column < schema.facts.size(); ++column) {
    std::vector<double> own;
    for (std::size_t i = column; i < values.size(); i += schema.facts.size())
      own.push_back(values[i]);
    sort_seen(own);
    if (!own.empty()) facts.emplace_back(schema.facts[column], std::move(own));
  }
}

const std::vector<double>* Diagnostics::find(const std::string& name) const {
  const auto found = std::find_if(facts.begin(), facts.end(),
                                  [&](const auto& fact) { return fact.first == name; });
  return found == facts.end() ? nullptr : &found->second;
}

std::string describe_conditioning(const ResultsFile& results) {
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
        fmt::format("\n{}: {}{}\n", model.name, kept_and_why(diagnostics, study.replicates),
                    sharers > 1 ? fmt::format(". {} models share this conditioning", sharers) : "");
    std::vector<Names> estimates{{"  Estimate", "Median", "2.5%", "97.5%"}},
        fits{{"  Data set", "-log likelihood", "RMS residual / SD"}};
    for (const auto& [name, values] : diagnostics.facts) {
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
    if (at_bound(diagnostics) > 0)
      text +=
          fmt::format("  FMSY is at the bound of its search (projection.max_f) in {} replicates.\n",
                      at_bound(diagnostics));
  }
  return text;
}

std::string describe_warnings(const ResultsFile& results, const std::vector<int>& procedures) {
  const Study& study = results.study();
  const Schema schema(study);
  Names rejected, bounded;
  for (int m = 0; m < count_of(study.models); ++m) {
    const Diagnostics diagnostics(results, schema, m);
    if (diagnostics.counts[0] < study.replicates)
      rejected.push_back(
          fmt::format("{}: {}", study.models[m].name, kept_and_why(diagnostics, study.replicates)));
    if (at_bound(diagnostics) > 0)
      bounded.push_back(fmt::format("{}: {} of {} replicates", study.models[m].name,
                                    at_bound(diagnostics), study.replicates));
  }
  return describe_events(results, procedures) +
         (rejected.empty()
              ? ""
              : "\nRejected replicates count in no metric\n" + listed(rejected, "models")) +
         (bounded.empty() ? ""
                          : "\nFMSY is at the bound of its search (projection.max_f)\n" +
                                listed(bounded, "models"));
}

}  // namespace shoal

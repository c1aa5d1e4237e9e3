#include "host/analysis/notes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/diagnostics.hpp"

namespace shoal {
namespace {

constexpr int kMostListed = 8;

std::string listed_briefly(Names items, int total, const char* separator = ", ") {
  items.resize(std::min(count_of(items), kMostListed));
  if (total > count_of(items))
    items.push_back(fmt::format("and {} more", with_commas(total - count_of(items))));
  return join(items, separator);
}

// Kept replicates with no finite value, summed over the chosen models: [procedure][metric].
std::vector<double> count_lacking(const Scores& scores) {
  const Study& study = scores.study();
  const std::size_t metrics = study.metrics.metrics.size();
  std::vector<double> lacking(study.procedures.size() * metrics);
  scores.for_each_group(ModelSet::reference(study),
                        [&](ProcedureGroup group, const Summary& summary) {
                          const std::size_t cells = summary.mean.size();
                          for (std::size_t i = 0; i < summary.lacking.size(); ++i) {
                            if (scores.has_model(static_cast<int>(i / cells)))
                              lacking[group.first * metrics + i % cells] += summary.lacking[i];
                          }
                        });
  return lacking;
}

std::string how_they_count(const Metric& metric) {
  if (metric.missing_counts_as) return fmt::format("They count as {}.", *metric.missing_counts_as);
  if (metric.skips_missing) return "They are left out, as the metric says.";
  return fmt::format(
      "Its figure leaves out those that are missing, so these procedures rank lower and are not "
      "satisfactory where it happens. Say how they count with missing = NUMBER or missing = "
      "\"skip\" in metric.{}.",
      metric.name);
}

}  // namespace

Names notes_on_models(const ResultsFile& results, const std::vector<bool>& chosen) {
  const Study& study = results.study();
  const Schema schema(study);
  const std::vector<CautionCounts> cautions = results.cautions();
  Names notes, rejected, empty;
  std::map<std::string, Names> applies_to;
  bool reference_is_empty = false;
  for (int m = 0; m < count_of(study.models); ++m) {
    if (!chosen[m]) continue;
    const OperatingModel& model = study.models[m];
    const Diagnostics diagnostics(results, schema, m);
    const int kept = diagnostics.counts[0];
    if (kept < study.replicates)
      (kept == 0 ? empty : rejected)
          .push_back(fmt::format("{} ({})", model.name, diagnostics.kept_and_why()));
    reference_is_empty = reference_is_empty || (kept == 0 && !model.robustness && model.weight > 0);
    for (const std::string& note : narrowed_draws(results, schema, m)) {
      if (count_of(notes) < 3 * kMostListed) notes.push_back(note);
    }
    CautionCounts own = cautions[m];
    if (diagnostics.f_msy_at_bound() > 0)
      own["FMSY is at the bound of its search (projection.max_f)"] = diagnostics.f_msy_at_bound();
    for (const auto& [text, count] : own)
      applies_to[text].push_back(
          fmt::format("{} of {} in {}", with_commas(count), with_commas(kept), model.name));
  }
  if (!empty.empty()) {
    notes.push_back(fmt::format(
        "There are no results for {}.{}", listed_briefly(empty, count_of(empty)),
        reference_is_empty
            ? " The reference set has no value until that is mended, or left out with --om."
            : ""));
  }
  if (!rejected.empty())
    notes.push_back(fmt::format("Rejected replicates count in no metric: {}.",
                                listed_briefly(rejected, count_of(rejected))));
  for (const auto& [text, models] : applies_to)
    notes.push_back(
        fmt::format("{}. Replicates: {}.", text, listed_briefly(models, count_of(models))));
  if (!results.is_checked()) {
    notes.emplace_back(
        "An earlier release of Shoal computed these replicates, without today's corrections and "
        "checks. Run the study again for those.");
  }
  return notes;
}

Names notes_on(const Scores& scores, const std::vector<int>& listed) {
  const Study& study = scores.study();
  Names notes = notes_on_models(scores.results(), scores.models());
  notes.insert(notes.end(), scores.notes().begin(), scores.notes().end());
  const std::vector<double> lacking = count_lacking(scores);
  double kept = 0;
  for (int m = 0; m < count_of(study.models); ++m) {
    const std::vector<bool> own = scores.has_model(m) ? scores.kept(m) : std::vector<bool>();
    kept += static_cast<double>(std::count(own.begin(), own.end(), true));
  }
  std::vector<int> order = scores.procedures();
  std::stable_partition(order.begin(), order.end(),
                        [&](int p) { return std::count(listed.begin(), listed.end(), p) > 0; });
  const std::size_t metrics = study.metrics.metrics.size();
  for (std::size_t m = 0; m < metrics; ++m) {
    Names counts;
    int procedures = 0;
    for (const int p : order) {
      if (lacking[p * metrics + m] == 0 || ++procedures > kMostListed) continue;
      counts.push_back(fmt::format("{} of {} under {}", with_commas(lacking[p * metrics + m]),
                                   with_commas(kept), study.procedures.name(p)));
    }
    if (procedures == 0) continue;
    const double first = lacking[order[0] * metrics + m];
    if (procedures > 1 && std::all_of(order.begin(), order.end(),
                                      [&](int p) { return lacking[p * metrics + m] == first; })) {
      counts = {
          fmt::format("{} of {} under every procedure", with_commas(first), with_commas(kept))};
      procedures = 1;
    }
    const Metric& metric = study.metrics.metrics[m];
    notes.push_back(fmt::format("{} is missing or infinite in some replicates: {}. {}", metric.name,
                                listed_briefly(counts, procedures), how_they_count(metric)));
  }
  return notes;
}

Names all_notes(const ResultsFile& results) {
  Engine engine({"cpu", 1});
  const Study& study = results.study();
  Names notes = study.notes;
  const bool scored = study.procedures.size() > 0 && !study.metrics.metrics.empty();
  for (std::string& note : scored
                               ? notes_on(Scores(results, {}, "", engine))
                               : notes_on_models(results, std::vector(study.models.size(), true)))
    notes.push_back(std::move(note));
  return notes;
}

std::string describe_notes(const Names& notes) {
  std::string text = notes.empty() ? "" : "\nNotes\n";
  for (const std::string& note : notes) text += "  " + note + '\n';
  return text;
}

}  // namespace shoal

#include "host/performance/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "host/performance/diagnostics.hpp"
#include "host/results/retrospectives.hpp"

namespace shoal {
namespace {

constexpr int kMostListed = 8;

const Words& words_of(const Naming* naming) {
  return naming != nullptr ? naming->words() : Words::english();
}

std::string called(const std::string& name, const std::string& label, const Words& words) {
  return label == name ? name : words.say("format.quoted", {{"text", label}});
}

std::string model_called(const Study& study, int m, const Naming* naming) {
  const std::string& name = study.models[m].name;
  return naming == nullptr ? name : called(name, naming->model(m).label, naming->words());
}

std::string listed_briefly(Names items, int total, const Words& words) {
  items.resize(std::min(count_of(items), kMostListed));
  if (total > count_of(items)) items.push_back(words.say("format.more", total - count_of(items)));
  return join(items);
}

// The histories of the chosen models whose SSB drifts, each with its Mohn's rho. The bounds are
// those of Hurtado-Ferro et al. (2015, ICES J. Mar. Sci. 72: 99-110) for longer-lived species.
Names drifting(const ResultsFile& results, const std::vector<bool>& chosen, const Naming* naming) {
  constexpr double kLeastRho = -0.15, kMostRho = 0.2;
  const Words& words = words_of(naming);
  const Study& study = results.study();
  const std::vector<Retrospective> all = read_retrospectives(results.file(), study.time());
  Names found;
  std::set<int> seen;
  for (int m = 0; m < count_of(study.models) && !all.empty(); ++m) {
    const OperatingModel& model = study.models[m];
    if (!chosen[m] || !seen.insert(model.conditioning).second) continue;
    const Names stored = retrospective_names(
        study.models[study.conditionings[model.conditioning].model].name, model.spec);
    const Names shown = retrospective_names(model_called(study, m, naming), model.spec);
    for (const Retrospective& one : all) {
      const int stock = position(stored, one.name);
      const double rho = one.mohns_rho()[0];
      if (stock >= 0 && (rho < kLeastRho || rho > kMostRho))
        found.push_back(
            fmt::format("{} ({})", shown[stock], words.marked(fmt::format("{:+.2f}", rho))));
    }
  }
  return found;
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

std::string how_they_count(const Metric& metric, const Words& words) {
  if (metric.missing_counts_as)
    return words.say("note.count_as",
                     {{"value", words.marked(csv_number(*metric.missing_counts_as))}});
  return metric.skips_missing ? words.say("note.left_out")
                              : words.say("note.unexplained", {{"name", metric.name}});
}

}  // namespace

Names notes_on_models(const ResultsFile& results, const std::vector<bool>& chosen,
                      const Naming* naming) {
  const Words& words = words_of(naming);
  const Study& study = results.study();
  const Schema schema(study);
  const std::vector<WarningCounts> warnings = results.warnings();
  Names notes, rejected, empty;
  std::map<std::string, Names> applies_to;
  bool reference_is_empty = false;
  for (int m = 0; m < count_of(study.models); ++m) {
    if (!chosen[m]) continue;
    const OperatingModel& model = study.models[m];
    const std::string name = model_called(study, m, naming);
    const Diagnostics diagnostics(results, schema, m);
    const int kept = diagnostics.counts[0];
    if (kept < study.replicates)
      (kept == 0 ? empty : rejected)
          .push_back(fmt::format("{} ({})", name, diagnostics.kept_and_why(words)));
    reference_is_empty = reference_is_empty || (kept == 0 && !model.robustness && model.weight > 0);
    for (const std::string& note : narrowed_draws(results, schema, m, name, words)) {
      if (count_of(notes) < 3 * kMostListed) notes.push_back(note);
    }
    WarningCounts own = warnings[m];
    if (diagnostics.f_msy_at_bound() > 0)
      own[words.say("note.f_msy_at_bound")] = diagnostics.f_msy_at_bound();
    for (const auto& [text, count] : own)
      applies_to[text].push_back(
          words.say("note.in_model", count, {{"all", words.number(kept)}, {"model", name}}));
  }
  const auto of = [&](const Names& models) {
    return listed_briefly(models, count_of(models), words);
  };
  if (!empty.empty())
    notes.push_back(words.say("note.no_results", {{"models", of(empty)}}) +
                    (reference_is_empty ? " " + words.say("note.no_reference") : ""));
  if (!rejected.empty()) notes.push_back(words.say("note.rejected", {{"models", of(rejected)}}));
  for (const auto& [text, models] : applies_to)
    notes.push_back(words.say("note.caution", {{"text", text}, {"models", of(models)}}));
  if (const Names models = drifting(results, chosen, naming); !models.empty())
    notes.push_back(words.say("note.drift", {{"models", of(models)}}));
  if (!results.is_checked()) notes.push_back(words.say("note.earlier_release"));
  return notes;
}

Names notes_on(const Scores& scores, const std::vector<int>& listed, const Naming* naming) {
  const Words& words = words_of(naming);
  const Study& study = scores.study();
  Names notes = notes_on_models(scores.results(), scores.models(), naming);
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
      const std::string name = study.procedures.name(p);
      counts.push_back(words.say(
          "note.under", lacking[p * metrics + m],
          {{"all", words.number(kept)},
           {"procedure",
            naming == nullptr ? name : called(name, naming->procedure_label(p), words)}}));
    }
    if (procedures == 0) continue;
    const double first = lacking[order[0] * metrics + m];
    if (procedures > 1 && std::all_of(order.begin(), order.end(),
                                      [&](int p) { return lacking[p * metrics + m] == first; })) {
      counts = {words.say("note.under_every", first, {{"all", words.number(kept)}})};
      procedures = 1;
    }
    const Metric& metric = study.metrics.metrics[m];
    const std::string name =
        naming == nullptr ? metric.name
                          : called(metric.name, naming->metric(static_cast<int>(m)).label, words);
    notes.push_back(
        words.say("note.missing",
                  {{"metric", name}, {"counts", listed_briefly(counts, procedures, words)}}) +
        " " + how_they_count(metric, words));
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

#include "host/import/import.hpp"

#include "host/common/text_table.hpp"
#include "host/projection/monitor.hpp"
#include "host/study/study.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

Assessment read_assessment(const fs::path& path, const ImportOptions& options) {
  const Source source = Source::find(path);
  const bool is_ss3 = source.kind() == Source::Kind::kStockSynthesis;
  if (!is_ss3 && !options.draws.empty())
    throw InputError("--draws is for Stock Synthesis runs. An FLStock's iters are always used.");
  if (is_ss3 && !options.fbar_ages.empty())
    throw InputError("--fbar-ages is for ICES stocks. Remove it.");
  Assessment assessment = is_ss3 ? read_stock_synthesis(source, options)
                          : source.kind() == Source::Kind::kFlStock
                              ? read_flstock(source, options)
                              : read_lowestoft(source, options);
  assessment.files.push_back(source.path);
  const bool own_name = source.kind() == Source::Kind::kFlStock && !fs::is_directory(path) &&
                        lower(path.stem().string()) != "flstock";
  assessment.name = own_name
                        ? path.stem()
                        : fs::absolute(source.path).lexically_normal().parent_path().filename();
  return assessment;
}

YearSpan years_of_all(std::span<const Assessment> assessments) {
  YearSpan years = assessments[0].years;
  for (const Assessment& one : assessments)
    years = {std::min(years.first, one.years.first), std::max(years.last, one.years.last)};
  return years;
}

// One that every model has. Failing that, rules get an estimate of SSB.
std::string write_common_index(std::span<const Assessment> assessments, StudyText& study) {
  for (const std::string& index : assessments[0].indices) {
    if (std::ranges::all_of(
            assessments, [&](const Assessment& one) { return position(one.indices, index) >= 0; }))
      return index;
  }
  int from = years_of_all(assessments).last - 14;
  for (const Assessment& one : assessments) from = std::max(from, one.years.first);
  study.say(
      "\n# Invented, for the rules to read: SSB as an assessment might see it. Set its error.");
  study.say("[index.assessed_ssb]\nmeasures = \"ssb\"\nq = 1");
  study.say("future = {{ from = {}, log_sd = 0.2, autocorrelation = 0.5 }}", from);
  return "assessed_ssb";
}

void write_procedures(std::span<const Assessment> assessments, StudyText& study) {
  const std::string index = write_common_index(assessments, study);
  const std::optional<Assessment::IcesPoints>& ices = assessments[0].ices;
  const bool has_points = ices && !std::isnan(ices->blim);
  if (has_points)
    study.say("\n# Replace this with the stock's own Blim.\n[define]\nblim = \"{:.0f}\"",
              ices->blim);
  study.say("\n# Starting points, to edit and to tune.\n[mp]");
  study.say(
      "no_fishing = {{ rule = \"constant_catch\", tonnes = 0 }}\ntrue_f_msy = {{ rule = \"true_f\" "
      "}}");
  study.say("recent_catch = {{ rule = \"constant_catch\", years = 3 }}");
  for (const char* rule : {"index_target", "index_slope"})
    study.say("{0} = {{ rule = \"{0}\", index = \"{1}\", max_increase = 0.2, max_decrease = 0.3 }}",
              rule, index);
  if (!has_points) return;
  study.say(
      "# Fs about the recent one, and a trigger at Bpa = 1.39 Blim. Replace them with the stock's "
      "own.");
  study.say(
      "advice_rule = {{ rule = \"ices_advice\", f_msy = {{ each = [{:.3g}, {:.3g}, {:.3g}] }}, "
      "b_trigger = {:.0f} }}",
      0.75 * ices->recent_f, ices->recent_f, 1.25 * ices->recent_f,
      ices->blim * std::exp(1.645 * 0.2));
}

Gap check_forecast(Assessment assessment) {
  const AnnualValues ssb = assessment.answers.forecast_ssb;
  assessment.years = {ssb.begin()->first, ssb.rbegin()->first};
  assessment.write = assessment.write_forecast;
  assessment.indices.clear();
  Answers answers;
  answers.history["ssb"] = ssb;
  Names repeated;
  Gap gap = compare_best_fit(study_of({&assessment, 1}, {}), answers, repeated).at(0);
  gap.what = "Forecast SSB, from each fleet's catch";
  return gap;
}

Imported::Model check(const Assessment& assessment, YearSpan history) {
  Imported::Model model{assessment.name, assessment.description, {}, assessment.notes};
  if (assessment.years.last < history.last)
    model.notes.push_back(
        fmt::format("It ends in {}, so its last Fs go on to {}, where the others end.",
                    assessment.years.last, history.last));
  Assessment best = assessment;
  best.write_draws = nullptr;
  if (!best.answers.history.empty())
    model.gaps = compare_best_fit(study_of({&best, 1}, {}), best.answers, model.notes);
  if (best.write_forecast) model.gaps.push_back(check_forecast(best));
  if (assessment.write_draws)
    model.gaps.push_back(compare_draws(study_of({&assessment, 1}, {}), assessment.answers));
  return model;
}

std::string describe_gaps(const std::vector<Gap>& gaps) {
  std::vector<Names> rows{{"", "Assessment", "Shoal", "Gap"}};
  std::string warnings;
  for (const Gap& gap : gaps) {
    const std::string percent = fmt::format("{:.{}f}%", 100 * gap.share, gap.share < 0.01 ? 3 : 1);
    rows.push_back({gap.what + gap.where, fmt::format("{:.6g}", gap.theirs),
                    fmt::format("{:.6g}", gap.ours), percent});
    if (!(gap.share <= 0.01))
      warnings += fmt::format("warning: {} is {} from the assessment's.\n", gap.what, percent);
  }
  return gaps.empty() ? "" : line_up(rows) + warnings;
}

std::string describe_import(const Imported& imported) {
  std::string text;
  for (const Imported::Model& model : imported.models) {
    text += fmt::format("{}: {}.\n\n{}", model.name, model.description, describe_gaps(model.gaps));
    text += "\nApproximated or left out:\n- " + join(model.notes, "\n- ") + "\n\n";
  }
  for (const std::string& note : imported.notes) text += "note: " + note + '\n';
  return text;
}

Names notes_on_study(const Files& files) try {
  return load_study({"study.toml", files}).notes;
} catch (const InputError& error) {
  throw InputError(
      fmt::format("the sources do not make one study, so nothing is written. Import each by itself "
                  "to find the one at fault. In the study that they would make:\n{}",
                  error.what()));
}

void check_options(const ImportOptions& options, std::size_t sources) {
  if (sources == 0) throw InputError("name a folder or a file to import.");
  if (!options.weights.empty() && options.weights.size() != sources)
    throw InputError(fmt::format("--weights has {} for {}. Give one for each.",
                                 counted(count_of(options.weights), "value"),
                                 counted(static_cast<double>(sources), "source")));
  if (!std::ranges::all_of(options.weights,
                           [](double weight) { return kNotNegative.holds(weight); }))
    throw InputError("--weights must be numbers from 0 up.");
  if (position({"", "covar", "mcmc"}, options.draws) < 0)
    throw InputError("--draws must be covar or mcmc.");
  if (options.replicates.value_or(1) < 1 || options.replicates > 5000)
    throw InputError("--replicates must be from 1 to 5,000.");
}

}  // namespace

Files study_of(std::span<const Assessment> assessments, const ImportOptions& options) {
  const bool is_grid = assessments.size() > 1;
  StudyText study;
  for (const Assessment& one : assessments)
    study.say("# Imported from {}: {}.", one.name, one.description);
  study.say("name = \"{}{}\"", assessments[0].name, is_grid ? " and others" : "");
  study.say("replicates = {}", options.replicates.value_or(assessments[0].replicates));
  study.say("metric_sets = [\"{}\"]", assessments[0].ices ? "ices" : "dfo");
  for (std::size_t i = 0; i < assessments.size(); ++i) {
    const Assessment& one = assessments[i];
    if (is_grid)
      study.say("\n[om.{}]\nweight = {}", one.name,
                options.weights.empty() ? 1 : options.weights[i]);
    study.enter(is_grid ? one.name : "");
    (one.write_draws ? one.write_draws : one.write)(study, years_of_all(assessments));
  }
  write_procedures(assessments, study);
  return study.files;
}

Imported import_assessments(const std::vector<fs::path>& sources, const ImportOptions& options,
                            const RunOptions& run) {
  check_options(options, sources.size());
  Monitor monitor(run);
  monitor.begin("importing", "steps", 2 * count_of(sources));
  std::vector<Assessment> assessments;
  Names taken{"reference_mean", "reference_worst"};
  for (const fs::path& source : sources) {
    Assessment& one = assessments.emplace_back(read_assessment(source, options));
    one.name = new_name(one.name, "run", taken);
    monitor.stop_if_asked();
    monitor.advance(1);
  }
  Imported imported{study_of(assessments, options), {}, {}};
  for (const Assessment& one : assessments) {
    imported.inputs.insert(imported.inputs.end(), one.files.begin(), one.files.end());
    imported.models.push_back(check(one, years_of_all(assessments)));
    monitor.stop_if_asked();
    monitor.advance(1);
  }
  imported.notes = notes_on_study(imported.files);
  imported.text = describe_import(imported);
  return imported;
}

}  // namespace shoal

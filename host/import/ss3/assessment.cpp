// Gives a Stock Synthesis run as an Assessment: its writers, its own answers and its notes.
#include "host/import/ss3/study.hpp"

namespace shoal {
namespace {

// A study shares recruits out by season and then by area, so it needs the two to be independent.
bool settles_alike_in_all_areas(const Ss3Run& run) {
  for (const auto& [year, parts] : run.recruits) {
    std::map<int, double> seasons, areas;
    const double total = recruits_in(run, year);
    for (const auto& [where, recruits] : parts) {
      seasons[where.first] += recruits / total;
      areas[where.second] += recruits / total;
    }
    for (const auto& [where, recruits] : parts) {
      if (std::abs(recruits / total - seasons[where.first] * areas[where.second]) > 1e-3)
        return false;
    }
  }
  return true;
}

Answers answers_of(const Ss3Run& run) {
  Answers answers;
  for (const auto& [year, ssb] : run.ssb)
    (year <= run.years.last ? answers.history["ssb"] : answers.forecast_ssb)[year] = ssb;
  for (const Ss3Fleet& fleet : run.fleets) {
    for (const auto& [when, step] : fleet.catches) {
      if (when.first > run.years.last) answers.forecast_catch[when.first] += step.dead_tonnes;
      if (run.years.holds(when.first)) answers.history["catch"][when.first] += step.kept_tonnes;
    }
  }
  answers.forecast_recruits = recruits_table(run, run.forecast_end);
  const std::map<std::string, Names> labels{{"ssb0", {"SSB_Virgin"}},
                                            {"unfished_ssb", {"SSB_unfished"}},
                                            {"ssb_msy", {"SSB_MSY"}},
                                            {"msy", {"Dead_Catch_MSY", "TotYield_MSY"}}};
  for (const auto& [series, label] : labels) {
    if (run.estimate(label) > 0) answers.reference[series] = run.estimate(label);
  }
  return answers;
}

Assessment::ModelWriter writer_of(const std::shared_ptr<const Ss3Run>& run, ReplayOn replay,
                                  const Ss3Draws& draws = {}) {
  return [run, replay, draws](StudyText& study, YearSpan history) {
    write_ss3_model(*run, draws, replay, study, history);
  };
}

std::shared_ptr<const Ss3Run> forecast_as_history(const Ss3Run& run) {
  const auto forecast = std::make_shared<Ss3Run>(run);
  forecast->years = {run.years.last + 1, run.forecast_end};
  forecast->indices.clear();
  return forecast;
}

void add_draws(const std::shared_ptr<const Ss3Run>& run, const Ss3Draws& draws,
               Assessment& assessment) {
  assessment.write_draws = writer_of(run, ReplayOn::kF, draws);
  assessment.replicates = count_draws(draws);
  for (int draw = 0; draw < count_draws(draws); ++draw)
    assessment.answers.last_ssb_of_draws.push_back(
        run->ssb.at(run->years.last) *
        ratio_of(draws, fmt::format("SSB_{}", run->years.last), draw));
  assessment.notes.emplace_back(
      "A draw has its own R0, steepness, M, recruits and first biomass, but the best fit's curves "
      "at age. Its Fs are the best fit's, scaled by the inverse of its SSB so as to take about the "
      "same catches.");
}

Assessment assessment_of(const Source& report, const ImportOptions& options) {
  const auto run = std::make_shared<const Ss3Run>(read_ss3_run(report));
  if (!settles_alike_in_all_areas(*run))
    throw InputError(report.place().say(
        "this run has recruits whose seasons differ between areas, which cannot be imported."));
  Assessment assessment;
  assessment.description =
      fmt::format("a Stock Synthesis run of {} to {}", run->years.first, run->years.last);
  assessment.years = run->years;
  assessment.write = writer_of(run, ReplayOn::kF);
  if (run->forecast_end > run->years.last)
    assessment.write_forecast = writer_of(forecast_as_history(*run), ReplayOn::kDeadCatch);
  assessment.answers = answers_of(*run);
  assessment.notes = run->notes;
  std::vector<Ss3Index> going_on = run->indices;
  std::erase_if(going_on, [&](const Ss3Index& index) {
    return !goes_on(*run, index) || index.measures == "recruitment";
  });
  std::ranges::stable_sort(going_on, {}, [](const Ss3Index& index) {
    return residual_sd(index) *
           std::sqrt(1.0 * usual_gap(index) / std::min(count_of(index.seen), 10));
  });
  for (const Ss3Index& index : going_on) assessment.indices.push_back(index.name);
  assessment.notes.push_back(
      fmt::format("An index goes on if it was seen in the last {} years, with the error of its "
                  "residuals. Compositions and tags are left out.",
                  kLongestPause + 1));
  assessment.notes.emplace_back(
      "The future has the forecast's biology, selectivity and last allocation. Its recruits vary "
      "about "
      "the curve, and the forecast's own are used only in the check above.");
  if (options.draws.empty()) {
    assessment.notes.emplace_back(
        "Every replicate has the best fit's history. --draws adds the run's uncertainty.");
  } else {
    add_draws(run, read_ss3_draws(report, *run, options, assessment.notes), assessment);
  }
  StudyText trial;  // so that a missing row is found here
  assessment.write(trial, run->years);
  if (assessment.write_forecast)
    assessment.write_forecast(trial, {run->years.last + 1, run->forecast_end});
  return assessment;
}

}  // namespace

Assessment read_stock_synthesis(const Source& report, const ImportOptions& options) {
  try {
    return assessment_of(report, options);
  } catch (const std::out_of_range&) {
    throw InputError(
        report.place().say("one of its tables lacks a year, season or morph that the others have. "
                           "Run the model again, with detailed output."));
  }
}

}  // namespace shoal

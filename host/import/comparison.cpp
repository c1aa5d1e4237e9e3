#include "host/import/comparison.hpp"

#include "host/run/in_memory_run.hpp"

namespace shoal {
namespace {

// A study's only model, with the fishery closed after any committed catches.
class Replayed {
 public:
  Replayed(Files files, int replicates, const Names& settings = {})
      : study_(load(std::move(files), replicates, settings)),
        in_memory_(study_, on_cpu()),
        om_(in_memory_.projector().om(0, {0, replicates})) {}

  const OmRows& om() const { return *om_; }
  const Timeline& time() const { return study_.time(); }
  double operator()(const std::string& series, int year, int replicate = 0) const {
    if (om_->status[replicate] != FitStatus::kKept) return kMissing;
    return om_->at(study_.models[0].layout.find(series)->row + year - time().first_year, replicate);
  }
  std::vector<float> projected_ssb() {
    return in_memory_.projector()
        .project({0, {0, 1}, {0, 1}}, study_.procedures, {"ssb"}, 1)
        .series[0];
  }

 private:
  static Study load(Files files, int replicates, Names settings) {
    settings.emplace_back("metric_sets = []");
    return load_study({"study.toml", std::move(files)},
                      {replicates, {}, {}, {"no_fishing"}, settings});
  }
  static RunOptions on_cpu() {
    RunOptions options;
    options.engine = {"cpu", 1};
    return options;
  }

  Study study_;
  InMemoryRun in_memory_;
  std::shared_ptr<const OmRows> om_;
};

Gap gap_between(const std::string& what, double theirs, double ours, double least = 0) {
  const double scale = std::max({theirs, least, 1e-30});
  return {what, "", theirs, ours, std::isnan(ours) ? kInfinity : std::abs(ours - theirs) / scale};
}

// Values under a millionth of the largest are too small to be told apart.
template <class Ours>
Gap worst_gap(const std::string& what, const AnnualValues& theirs, const Ours& ours) {
  double largest = 0;
  for (const auto& entry : theirs) largest = std::fmax(largest, entry.second);
  Gap worst{what, "", kMissing, kMissing, -1};
  for (const auto& [year, value] : theirs) {
    const Gap gap = gap_between(what, value, ours(year), 1e-6 * largest);
    if (!(gap.share > worst.share)) continue;
    worst = gap;
    worst.where = fmt::format(", worst in {}", year);
  }
  return worst;
}

Gap compare_forecast(Files study, const Answers& answers) {
  study["forecast.csv"] = answers.forecast_recruits;
  Names settings{
      "stock.recruits = { table = \"forecast.csv\" }", "stock.sigma_r = 0",
      fmt::format("projection.years = {}", std::max(count_of(answers.forecast_catch), 30))};
  for (const auto& [year, tonnes] : answers.forecast_catch)
    settings.push_back(fmt::format("projection.committed_tac.{} = {}", year, tonnes));
  Replayed replayed(std::move(study), 1, settings);
  const std::vector<float> ssb = replayed.projected_ssb();
  return worst_gap("Forecast SSB, from its total catch", answers.forecast_ssb,
                   [&](int year) { return ssb.at(year - replayed.time().first_future()); });
}

}  // namespace

std::vector<Gap> compare_best_fit(Files study, const Answers& answers, Names& notes) {
  static const std::vector<std::pair<std::string, std::string>> labels{
      {"ssb", "SSB"},
      {"catch", "Landings"},
      {"discards", "Dead discards"},
      {"f", "Fbar"},
      {"ssb0", "Virgin SSB"},
      {"unfished_ssb", "Unfished SSB"},
      {"ssb_msy", "SSB at MSY"},
      {"msy", "MSY"}};
  const Replayed replayed(study, 1);
  std::vector<Gap> gaps;
  for (const auto& entry : labels) {
    const std::string& series = entry.first;
    if (answers.history.contains(series))
      gaps.push_back(worst_gap(entry.second, answers.history.at(series),
                               [&](int year) { return replayed(series, year); }));
    if (answers.reference.contains(series))
      gaps.push_back(gap_between(entry.second, answers.reference.at(series),
                                 replayed(series, replayed.time().first_future())));
  }
  for (const auto& warning : replayed.om().warnings) notes.push_back(warning.first + ".");
  if (!answers.forecast_ssb.empty()) gaps.push_back(compare_forecast(std::move(study), answers));
  return gaps;
}

Gap compare_draws(const Files& study, const Answers& answers) {
  const int count = std::min(count_of(answers.last_ssb_of_draws), 64);
  const Replayed replayed(study, count);
  std::vector<Gap> gaps;
  gaps.reserve(count);
  for (int draw = 0; draw < count; ++draw)
    gaps.push_back(gap_between("The draws' last SSB", answers.last_ssb_of_draws[draw],
                               replayed("ssb", replayed.time().history().last, draw)));
  std::ranges::sort(gaps, {}, &Gap::share);

  gaps[count / 2].where = fmt::format(", median of {}", count);
  return gaps[count / 2];
}

}  // namespace shoal

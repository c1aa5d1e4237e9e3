// Holds the numbers and fecundity to the report's SSB, year by year. Some versions print the wrong
// year's fecundity around the forecast, and the oldest do not say when in its season the stock
// spawns.
#include "host/import/ss3/run.hpp"

namespace shoal {
namespace {

using BySettlement = std::map<int, std::vector<double>>;

double ssb_with(const Ss3Run& run, int year, const BySettlement& fecundity, double time) {
  double ssb = 0;
  for (const auto& [settlement, eggs] : fecundity) {
    for (int area = 1; area <= run.areas; ++area) {
      const AgeRows::Key key{year, run.spawning_season, 1, settlement, area};
      if (!run.numbers.rows().contains(key)) continue;
      const std::vector<double>&numbers = run.numbers.rows().at(key),
            &z = run.total_mortality.rows().at(key);
      for (int a = 1; a <= run.oldest; ++a)
        ssb += numbers[a] * eggs[a] * std::exp(-std::fmax(z[a], 0) * time / run.seasons);
    }
  }
  return ssb;
}

BySettlement fecundity_in(const Ss3Run& run, int year) {
  BySettlement found;
  for (const auto& [number, morph] : run.morphs) {
    const auto row = run.fecundity.rows().find({year, 1, 1, morph.settlement, 1});
    if (row != run.fecundity.rows().end()) found[morph.settlement] = row->second;
  }
  return found;
}

// Fleet -2 of wtatage.ss_new, whose rows are: year, season, sex, pattern, birth season, fleet,
// ages.
std::map<int, BySettlement> empirical_fecundity(const Source& source, const Ss3Run& run) {
  std::map<int, BySettlement> found;
  const std::optional<Source> file = source.beside("wtatage.ss_new");
  for (const std::string_view line :
       file ? lines_of(file->text) : std::vector<std::string_view>()) {
    const ReportLine row{file->place(), words_of(line.substr(0, line.find('#')))};
    if (count_of(row.words) < run.oldest + 7 || row.words[5] != "-2" || row.words[2] != "1" ||
        row.whole(1, -12) != run.spawning_season)
      continue;
    std::vector<double> eggs(run.oldest + 1);
    for (int a = 1; a <= run.oldest; ++a) eggs[a] = row.number(6 + a);
    found[std::abs(row.whole(0, -9999))][row.whole(4)] = eggs;
  }
  return found;
}

double spawning_time_of(const Ss3Run& run) {
  const int year = run.years.first;
  double early = 0, late = 1;
  for (int i = 0; i < 30; ++i) {
    const double middle = 0.5 * (early + late);
    (ssb_with(run, year, fecundity_in(run, year), middle) > run.ssb.at(year) ? early : late) =
        middle;
  }
  return std::round(early * 2400) / 2400;
}

}  // namespace

void check_spawning(const Source& source, Ss3Run& run) {
  if (std::isnan(run.spawning_time)) run.spawning_time = spawning_time_of(run);
  std::map<int, BySettlement> empirical = empirical_fecundity(source, run);
  Names replaced, scaled;
  for (const auto& entry : run.ssb) {
    const int year = entry.first;
    const auto ratio = [&](const BySettlement& eggs) {
      return entry.second / ssb_with(run, year, eggs, run.spawning_time);
    };
    const auto gap = [&](const BySettlement& eggs) {
      return std::fmin(std::abs(std::log(ratio(eggs))), kInfinity);
    };
    if (gap(fecundity_in(run, year)) < 2e-4 || !(entry.second > 0)) continue;
    const std::vector candidates{fecundity_in(run, year), empirical[year],
                                 fecundity_in(run, year - 1),
                                 fecundity_in(run, run.benchmark_year())};
    BySettlement best = *std::ranges::min_element(candidates, {}, gap);
    const bool fits = gap(best) < 2e-4;
    const double scale = fits || !std::isfinite(gap(best)) ? 1 : ratio(best);
    (fits ? replaced : scaled).push_back(std::to_string(year));
    for (auto& [settlement, eggs] : best) {
      for (double& value : eggs) value *= scale;
      for (int sex = 1; sex <= run.sexes; ++sex)
        run.fecundity[{year, 1, sex, settlement, 1}] = eggs;
    }
  }
  if (!replaced.empty())
    run.notes.push_back(
        fmt::format("The report's fecundity does not give its SSB in {}. That of wtatage.ss_new or "
                    "of another year does, and is used.",
                    join(replaced)));
  if (!scaled.empty())
    run.notes.push_back(
        fmt::format("No fecundity gives the report's SSB in {}. The nearest is scaled to it, so "
                    "SSB there is no test of the replay.",
                    join(scaled)));
}

}  // namespace shoal

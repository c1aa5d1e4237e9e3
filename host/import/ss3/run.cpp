// The calendar, the stock and its recruitment.
#include "host/import/ss3/run.hpp"

#include <set>

#include "host/common/size_caps.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {
namespace {

class Ss3Reader {
 public:
  explicit Ss3Reader(const Source& source)
      : source_(source), report_(source.text, source.place()) {}

  Ss3Run read() {
    read_estimates();
    read_calendar();
    read_settlement();
    read_numbers();
    read_curve();
    read_weights();
    read_movement();
    read_fleets(report_, source_, run_);
    read_discards(report_, run_);
    read_mortality();
    check_spawning(source_, run_);
    read_indices(report_, run_);
    return std::move(run_);
  }

 private:
  void read_estimates() {
    for (const ReportLine& row : report_.table("PARAMETERS", {"Num"}).rows) {
      if (row.words.size() < 3 || !to_number(row.words[0]) || !to_number(row.words[2])) continue;
      if (row.words[1].starts_with("Herm_")) report_.refuse("sex change");
      run_.estimates.emplace_back(row.words[1], row.number(2));
    }
    for (const ReportLine& row : report_.table("DERIVED_QUANTITIES", {"Label", "LABEL"}).rows) {
      if (const std::optional<double> value = to_number(row.words[1]))
        run_.estimates.emplace_back(current_label(row.words[0]), *value);
    }
    run_.has_benchmarks = run_.estimate({"SSB_MSY"}) > 0;
    if (!run_.has_benchmarks) {
      run_.notes.emplace_back(
          "The run has no benchmarks, so the reference points are those of its last year.");
      return;
    }
    const std::size_t at = source_.text.find("MSY_basis:");
    const std::string basis =
        at == std::string::npos
            ? ""
            : source_.text.substr(at, std::min<std::size_t>(source_.text.find('\n', at) - at, 80));
    if (basis.empty() || basis.find("calculate_FMSY") != std::string::npos ||
        basis.find("dead_catch") != std::string::npos)
      return;
    run_.msy_spr = run_.estimate({"SPR_MSY"});
    run_.notes.push_back(
        fmt::format("Its MSY is a proxy ({}), which the study states as an SPR of {}.", trim(basis),
                    *run_.msy_spr));
  }

  void read_calendar() {
    const ReportTable series = report_.table("TIME_SERIES", {"Area"});
    std::set<int> history;
    for (const ReportLine& row : series.rows) {
      const int year = row.whole(series.column("Yr")),
                season = row.whole(series.column("Seas"), 1, size_caps::kSeasons);
      run_.areas = std::max(run_.areas, row.whole(series.column("Area"), 1, kernel::kMaxAreas));
      run_.seasons = std::max(run_.seasons, season);
      const double ssb = row.number(series.column("SpawnBio"));
      const std::string_view era = row.words.at(series.column("Era"));
      if (era != "TIME" && era != "FORE") continue;
      if (era == "TIME") history.insert(year);
      run_.forecast_end = std::max(run_.forecast_end, year);
      run_.ssb[year] += std::fmax(ssb, 0);
      if (ssb > 0) run_.spawning_season = season;
    }
    if (history.empty() || *history.rbegin() - *history.begin() + 1 != count_of(history) ||
        run_.forecast_end - *history.begin() > size_caps::kYears)
      report_.refuse("a TIME_SERIES with no unbroken run of years");
    run_.years = {*history.begin(), *history.rbegin()};
    for (int season = 1; season <= run_.seasons; ++season) {
      const auto newer = report_.number("DEFINITIONS", "Season_Durations:", season);
      const double duration =
          newer ? *newer : report_.number("DEFINITIONS", "Season_Durations", season).value_or(1);
      if (std::abs(duration * run_.seasons - 1) > 1e-4)
        report_.refuse("seasons that are not equal parts of a year");
    }
    const std::optional<double> in_year = report_.number("DEFINITIONS", "spawntiming", 5);
    run_.spawning_time =
        in_year ? *in_year * run_.seasons
                : report_.number("DEFINITIONS", "Spawn_timing_in_season:").value_or(kMissing);
  }

  void read_settlement() {
    const ReportTable table = report_.table(
        run_.has_benchmarks ? "RECRUITMENT_DIST_Bmark" : "RECRUITMENT_DIST", {"Settle#"});
    const int share =
        table.find("Frac/sex") >= 0 ? table.find("Frac/sex") : table.column("recr_dist_F");
    std::set<int> ages;
    for (const ReportLine& row : table.rows) {
      if (row.whole(table.column("G_pattern")) > 1) report_.refuse("several growth patterns");
      ages.insert(row.whole(table.column("Age"), 0, 20));
      const int season = row.whole(table.column("Seas"), 1, run_.seasons),
                timing = row.whole(table.column("settle_timing#"));
      for (const auto& other : settlement_seasons_) {
        if (other.first != timing && other.second == season)
          report_.refuse("several settlements in one season");
      }
      settlement_seasons_[timing] = season;
      if (run_.has_benchmarks)
        run_.recruits[run_.benchmark_year()]
                     [{season, row.whole(table.column("Area"), 1, run_.areas)}] = row.number(share);
    }
    if (ages.size() != 1) report_.refuse("recruits that settle at several ages");
    run_.first_age = *ages.begin();
  }

  int settlement_in(const ReportTable& table, const ReportLine& row) const {
    const auto found = settlement_seasons_.find(row.whole(table.column("Settlement")));
    if (found == settlement_seasons_.end())
      throw InputError(row.place.say("this settlement is not in RECRUITMENT_DIST."));
    return found->second;
  }

  // R0 is taken from the virgin fish, so it allows for deaths between a season's start and
  // settlement.
  void read_numbers() {
    const ReportTable table = report_.table("NUMBERS_AT_AGE", {"Area"});
    run_.oldest = table.header.whole(count_of(table.header.words) - 1, run_.first_age + 1,
                                     size_caps::kAges - 1);
    double females = 0, all = 0;
    for (const ReportLine& row : table.rows) {
      const std::vector<double> numbers = table.at_age(row, run_.oldest);
      if (row.whole(table.column("Platoon")) > 1) report_.refuse("platoons");
      const Ss3Morph morph{row.whole(table.column("Sex"), 1, 2), settlement_in(table, row)};
      run_.morphs[row.whole(table.column("Morph"))] = morph;
      run_.sexes = std::max(run_.sexes, morph.sex);
      AgeRows::Key key = run_.key_of(table, row);
      key[4] = row.whole(table.column("Area"), 1, run_.areas);
      const bool at_start = row.words.at(table.column("Beg/Mid")) == "B";
      const double settling = at_start && key[1] == morph.settlement ? numbers[run_.first_age] : 0;
      if (key[0] == run_.years.first - 2) run_.r0 += settling;
      if (key[0] < run_.years.first || key[0] > run_.forecast_end) continue;
      if (at_start) {
        run_.numbers[key] = numbers;
      } else {
        take_total_mortality(key, numbers);
      }
      if (at_start && key[1] == morph.settlement)
        run_.recruits[key[0]][{key[1], key[4]}] += settling;
      all += settling;
      females += morph.sex == 1 ? settling : 0;
    }
    if (!(all > 0 && run_.r0 > 0)) report_.refuse("no recruits in its NUMBERS_AT_AGE");
    run_.female_share = females / all;
  }

  void take_total_mortality(const AgeRows::Key& key, const std::vector<double>& halfway) {
    std::vector<double>& z = run_.total_mortality[key] = run_.numbers.rows().at(key);
    for (std::size_t a = 0; a < z.size(); ++a)
      z[a] = z[a] > 0 && halfway[a] > 0 ? 2 * run_.seasons * std::log(z[a] / halfway[a]) : kMissing;
  }

  void read_curve() {
    const std::map<int, const char*> names{{2, "ricker"},   {3, "beverton_holt"},
                                           {4, "constant"}, {5, "segmented"},
                                           {6, "flat_top"}, {9, "ricker_power"}},
        others{{7, "survival"}, {8, "Shepherd"}, {10, "alpha-beta"}};
    const auto newer = report_.number("SPAWN_RECRUIT", "SR_Function", -2);
    const double stated = newer ? *newer : report_.number("SPAWN_RECRUIT", "Function:").value_or(0);
    const int number = stated >= 0 && stated < 100 ? static_cast<int>(stated) : 0;
    if (!names.contains(number))
      report_.refuse(fmt::format("the {} stock-recruit curve (number {})",
                                 others.contains(number) ? others.at(number) : "unknown", number));
    run_.curve = names.at(number);
    std::vector<double> values;
    for (const auto& [label, value] : run_.estimates) {
      if (label.starts_with("SR_")) values.push_back(value);
    }
    if (values.size() < 4) report_.refuse("too few SR_ rows in its PARAMETERS");
    run_.steepness = number == 2   ? 0.2 * std::exp(0.8 * values[1])
                     : number == 5 ? 0.2 / values[1]
                                   : values[1];
    run_.power = values[2];
    run_.sigma_r = run_.estimate({"SR_sigmaR"});
    if (number == 5)
      run_.notes.emplace_back(
          "Its hockey stick loses its rounded corner, and starts from no recruits.");
    if (values.size() > (number == 5 || number == 9 ? 6U : 5U))
      run_.notes.emplace_back(
          "Its stock-recruit parameters change with time. The future has the base ones.");
    read_autocorrelation();
  }

  void read_autocorrelation() {
    if ((run_.autocorrelation = run_.estimate({"SR_autocorr"})) > 0) return;
    std::vector<double> deviations;
    for (const auto& [label, value] : run_.estimates) {
      if (label.starts_with("Main_RecrDev_")) deviations.push_back(value);
    }
    run_.autocorrelation =
        deviations.size() < 10 ? 0 : std::clamp(autocorrelation_of(deviations), -0.95, 0.95);
    if (deviations.size() >= 10)
      run_.notes.push_back(
          fmt::format("Future recruits have the autocorrelation of the main deviations, {:.2f}.",
                      run_.autocorrelation));
  }

  // Older reports give it for the first year, the last and the benchmarks, and not for every year.
  void read_mortality() {
    const auto read = [&](const ReportTable& table, int in_year) {
      for (const ReportLine& row : table.rows) {
        const int year = in_year > 0 ? in_year : row.whole(table.column("Yr"));
        if (run_.wants(year))
          run_.mortality[{year, row.whole(table.column("Seas"), 1, run_.seasons),
                          row.whole(table.column("Sex"), 1, 2), settlement_in(table, row), 1}] =
              table.at_age(row, run_.oldest);
      }
    };
    const ReportTable table = report_.table("Natural_Mortality", {"Area", "Bio_Pattern"});
    if (table.find("Yr") >= 0) return read(table, 0);
    read(table, run_.years.first);
    if (run_.has_benchmarks)
      read(report_.table("Natural_Mortality_Bmark", {"Bio_Pattern"}), run_.benchmark_year());
    const ReportTable last = report_.table("Natural_Mortality_endyr", {"Bio_Pattern"});
    if (!std::ranges::equal(table.rows, last.rows, {}, &ReportLine::words, &ReportLine::words))
      find_mortality_as_z_less_f();
  }

  void find_mortality_as_z_less_f() {
    run_.notes.emplace_back(
        "M changes in years that the report leaves out, so it is taken as Z - F.");
    for (const auto& [where, z] : run_.total_mortality.rows()) {
      const AgeRows::Key key{where[0], where[1], where[2], where[3], 1};
      if (!run_.mortality.rows().contains(key))
        run_.mortality[key] =
            run_.mortality.rows().at({run_.years.first, key[1], key[2], key[3], 1});
      for (int a = 0; a <= run_.oldest; ++a) {
        double m = z[a];
        for (const Ss3Fleet& fleet : run_.fleets) {
          if (fleet.fishes && fleet.area == where[4])
            m -= fleet.catches.at({key[0], key[1]}).f * fleet.selectivity.rows().at(key)[a];
        }
        if (m > 0) run_.mortality[key][a] = m;
      }
    }
  }

  void read_weights() {
    const ReportTable table = report_.table("MEAN_BODY_WT(Begin)", {"Morph"});
    for (const ReportLine& row : table.rows) {
      const AgeRows::Key key = run_.key_of(table, row);
      if (run_.wants(key[0])) run_.weight[key] = table.at_age(row, run_.oldest);
    }
    run_.weight.hold_over_zeros();
  }

  void read_movement() {
    if (run_.areas == 1) return;
    const ReportTable table = report_.table("MOVEMENT", {"Seas"});
    for (const ReportLine& row : table.rows) {
      const std::pair route{row.whole(table.column("Source_area"), 1, run_.areas),
                            row.whole(table.column("Dest_area"), 1, run_.areas)};
      if (route.first == route.second) continue;
      AgeRows& rates = run_.movement[route];
      for (int season = 1; season <= run_.seasons; ++season)
        rates[{0, season, 1, 1, 1}].resize(run_.oldest + 1);
      rates[{0, row.whole(table.column("Seas"), 1, run_.seasons), 1, 1, 1}] =
          table.at_age(row, run_.oldest);
    }
    run_.notes.emplace_back("All areas share one TAC, and fish move in every year as in the last.");
  }

  const Source& source_;
  Ss3Report report_;
  Ss3Run run_;
  std::map<int, int> settlement_seasons_;  // by the report's number for each
};

}  // namespace

double Ss3Run::estimate(const Names& labels) const {
  for (const auto& [label, value] : estimates) {
    for (const std::string& wanted : labels) {
      if (label.size() == wanted.size() && lower(label) == lower(wanted)) return value;
    }
  }
  return kMissing;
}

AgeRows::Key Ss3Run::key_of(const ReportTable& table, const ReportLine& row) const {
  const auto morph = morphs.find(row.whole(table.column("Morph")));
  if (morph == morphs.end()) throw InputError(row.place.say("this morph has no numbers at age."));
  return {row.whole(table.column("Yr")), row.whole(table.column("Seas"), 1, seasons),
          morph->second.sex, morph->second.settlement, 1};
}

Ss3Run read_ss3_run(const Source& source) { return Ss3Reader(source).read(); }

}  // namespace shoal

#include "host/import/ss3_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/common/numbers.hpp"

namespace shoal {
namespace {

class Ss3Reader {
 public:
  explicit Ss3Reader(const Ss3Report& report)
      : report_(report), series_(report.table("TIME_SERIES", {"Area"})) {}

  Ss3Run read() {
    read_calendar();
    read_settlement();
    read_numbers();
    read_curve();
    read_mortality();
    read_weights();
    read_movement();
    read_fleets();
    read_age_selex();
    mend_last_fecundity();
    return std::move(run_);
  }

 private:
  struct Ss3Morph {
    int sex = 1, settlement = 1;
  };

  bool is_wanted(int year) const {
    return year == run_.benchmark_year() || (year >= run_.first_year && year <= run_.last_year);
  }

  void put(AgeRows& rows, int year, int season, Ss3Morph morph,
           const std::vector<double>& values) const {
    if (is_wanted(year)) rows[{year, season, morph.sex, morph.settlement, 1}] = values;
  }

  Ss3Morph morph_in(const ReportTable& table, const ReportLine& row) const {
    const auto found = morphs_.find(row.whole(table.column("Morph")));
    if (found == morphs_.end())
      throw InputError(row.place.say("this morph has no numbers at age."));
    return found->second;
  }

  double defined(std::string_view word) const {
    const std::optional<double> value = report_.number("DEFINITIONS", word);
    if (!value) report_.refuse(fmt::format("no {} in its DEFINITIONS", word));
    return *value;
  }

  void read_calendar() {
    for (const ReportLine& row : series_.rows) {
      const int year = row.whole(series_.column("Yr"));
      run_.areas = std::max(run_.areas, row.whole(series_.column("Area")));
      run_.seasons = std::max(run_.seasons, row.whole(series_.column("Seas")));
      if (row.words[series_.column("Era")] != "TIME") continue;
      run_.first_year = run_.first_year == 0 ? year : run_.first_year;
      run_.last_year = year;
    }
    for (int season = 1; season <= run_.seasons; ++season) {
      if (std::abs(report_.number("DEFINITIONS", "Season_Durations:", season).value_or(1) *
                       run_.seasons -
                   1) > 1e-4)
        report_.refuse("seasons that are not equal parts of a year");
    }
    run_.spawning_season = static_cast<int>(defined("Spawn_seas:"));
    const std::optional<double> in_year = report_.number("DEFINITIONS", "spawntiming", 5);
    run_.spawning_time = in_year ? *in_year * run_.seasons : defined("Spawn_timing_in_season:");
  }

  void read_settlement() {
    const ReportTable table = report_.table("RECRUITMENT_DIST_Bmark", {"Settle#"});
    const int share =
        table.find("Frac/sex") >= 0 ? table.find("Frac/sex") : table.column("recr_dist_F");
    for (const ReportLine& row : table.rows) {
      if (row.words[0] == "RECRUITMENT_DIST_endyr") break;
      if (row.whole(table.column("G_pattern")) > 1) report_.refuse("several growth patterns");
      if (row.whole(table.column("Age")) > 0 || row.number(table.column("Time_w/in_seas")) != 0)
        report_.refuse("recruits that settle within a season, or in the next year");
      const int season = row.whole(table.column("Seas"));
      settlement_seasons_[row.whole(table.column("settle_timing#"))] = season;
      run_.recruits[run_.benchmark_year()][{season, row.whole(table.column("Area"))}] =
          row.number(share);
    }
  }

  int settlement_in(const ReportTable& table, const ReportLine& row) const {
    const auto found = settlement_seasons_.find(row.whole(table.column("Settlement")));
    if (found == settlement_seasons_.end())
      throw InputError(row.place.say("this settlement is not in RECRUITMENT_DIST."));
    return found->second;
  }

  void read_numbers() {
    const ReportTable table = report_.table("NUMBERS_AT_AGE", {"Area"});
    double females = 0, all = 0;
    for (const ReportLine& row : table.rows) {
      const std::vector<double> numbers = table.at_age(row);
      const int year = row.whole(table.column("Yr")), season = row.whole(table.column("Seas")),
                area = row.whole(table.column("Area"));
      if (row.words[table.column("Beg/Mid")] != "B") continue;
      if (row.whole(table.column("Platoon")) > 1) report_.refuse("platoons");
      const Ss3Morph morph{row.whole(table.column("Sex")), settlement_in(table, row)};
      morphs_[row.whole(table.column("Morph"))] = morph;
      run_.sexes = std::max(run_.sexes, morph.sex);
      run_.oldest = count_of(numbers) - 1;
      const AgeRows::Key key{year, 1, morph.sex, morph.settlement, area};
      if (year == run_.first_year && season == 1) run_.numbers[key] = numbers;
      if (year == run_.last_year && season == run_.spawning_season) last_spawners_[key] = numbers;
      if (season != morph.settlement || !is_wanted(year)) continue;
      run_.recruits[year][{season, area}] += numbers[0];
      all += numbers[0];
      females += morph.sex == 1 ? numbers[0] : 0;
    }
    run_.female_share = females / all;
  }

  void read_curve() {
    const std::map<int, std::string> names{
        {3, "beverton_holt"}, {6, "flat_top"}, {9, "ricker_power"}};
    const auto newer = report_.number("SPAWN_RECRUIT", "SR_Function", -2);
    const int number =
        static_cast<int>(newer ? *newer : report_.number("SPAWN_RECRUIT", "Function:").value_or(0));
    if (!names.contains(number)) report_.refuse(fmt::format("stock-recruit curve {}", number));
    run_.curve = names.at(number);
    std::vector<double> values;
    for (const ReportLine& row : report_.table("PARAMETERS", {"Num"}).rows) {
      if (row.words.size() > 2 && row.words[1].starts_with("SR_")) values.push_back(row.number(2));
    }
    if (values.size() < 4) report_.refuse("too few SR_ rows in its PARAMETERS");
    run_.r0 = std::exp(values[0]);
    run_.steepness = values[1];
    run_.power = values[2];
    run_.sigma_r = values[number == 9 ? 3 : 2];
  }

  // Older reports give it for the first year and the benchmarks, not for every year.
  void read_mortality() {
    const auto read = [&](const ReportTable& table, int year) {
      for (const ReportLine& row : table.rows)
        put(run_.mortality, year > 0 ? year : row.whole(table.column("Yr")),
            row.whole(table.column("Seas")),
            {row.whole(table.column("Sex")), settlement_in(table, row)}, table.at_age(row));
    };
    const ReportTable table = report_.table("Natural_Mortality", {"Area", "Bio_Pattern"});
    if (table.find("Yr") >= 0) return read(table, 0);
    const ReportTable last = report_.table("Natural_Mortality_endyr", {"Bio_Pattern"});
    if (!std::equal(table.rows.begin(), table.rows.end(), last.rows.begin(), last.rows.end(),
                    [](const ReportLine& a, const ReportLine& b) { return a.words == b.words; }))
      report_.refuse("an M that changes in years which its report leaves out");
    read(table, run_.first_year);
    read(report_.table("Natural_Mortality_Bmark", {"Bio_Pattern"}), run_.benchmark_year());
  }

  void read_weights() {
    const ReportTable table = report_.table("MEAN_BODY_WT(Begin)", {"Morph"});
    for (const ReportLine& row : table.rows)
      put(run_.weight, row.whole(table.column("Yr")), row.whole(table.column("Seas")),
          morph_in(table, row), table.at_age(row));
  }

  void read_movement() {
    if (run_.areas == 1) return;
    const ReportTable table = report_.table("MOVEMENT", {"Seas"});
    for (const ReportLine& row : table.rows) {
      const std::pair route{row.whole(table.column("Source_area")),
                            row.whole(table.column("Dest_area"))};
      if (route.first == route.second) continue;
      AgeRows& rates = run_.movement[route];
      for (int season = 1; season <= run_.seasons; ++season)
        rates[{0, season, 1, 1, 1}].resize(run_.oldest + 1);
      rates[{0, row.whole(table.column("Seas")), 1, 1, 1}] = table.at_age(row);
    }
  }

  void read_fleets() {
    const auto header = report_.find("DEFINITIONS", "fleet_type");
    if (!header) report_.refuse("no table of fleets in its DEFINITIONS");
    const ReportTable table = report_.table_at(header->first);
    for (const ReportLine& row : table.rows) {
      const int type = row.whole(table.column("fleet_type"));
      if (type == 4) report_.refuse("a predator fleet");
      if (type == 3) continue;
      Ss3Fleet& fleet = run_.fleets.emplace_back();
      fleet.number = row.whole(0);
      fleet.area = row.whole(table.column("area"));
      fleet.name = row.words.back();
      fleet.benchmark_f.resize(run_.seasons);
      read_fishing(fleet);
    }
  }

  void read_fishing(Ss3Fleet& fleet) const {
    if (series_.find(fmt::format("F:_{}", fleet.number)) < 0)
      report_.refuse("Pope's harvest rates in place of F");
    for (const ReportLine& row : series_.rows) {
      if (row.words[series_.column("Era")] != "TIME" ||
          row.whole(series_.column("Area")) != fleet.area)
        continue;
      const auto value = [&](const char* name) {
        return row.number(series_.column(fmt::format("{}:_{}", name, fleet.number)));
      };
      if (std::abs(value("sel(B)") - value("retain(B)")) > 1e-4 * value("sel(B)"))
        report_.refuse("discards");
      const std::pair when{row.whole(series_.column("Yr")), row.whole(series_.column("Seas"))};
      fleet.f[when] = value("F");
      fleet.caught[when] = value("retain(B)");
    }
  }

  // F at age in the benchmark year is the fleet's F there times its selectivity.
  void read_age_selex() {
    const ReportTable table = report_.table("AGE_SELEX", {"Factor"});
    for (const ReportLine& row : table.rows) {
      const std::string_view factor = row.words[0];
      if (factor != "Fecund" && factor != "Asel2" && factor != "bodywt" && factor != "F") continue;
      const int year = row.whole(table.column("Yr")), season = row.whole(table.column("Seas"));
      const Ss3Morph morph = morph_in(table, row);
      std::vector<double> values = table.at_age(row);
      if (factor == "Fecund") {
        values[0] = 0;  // they are not yet born
        for (int sex = 1; sex <= run_.sexes && morph.sex == 1; ++sex)
          put(run_.fecundity, year, 1, {sex, morph.settlement}, values);
        continue;
      }
      for (Ss3Fleet& fleet : run_.fleets) {
        if (fleet.number != row.whole(table.column("Fleet"))) continue;
        if (factor != "F")
          put(factor == "Asel2" ? fleet.selectivity : fleet.weight, year, season, morph, values);
        if (factor != "F" || year != run_.benchmark_year()) continue;
        const double selected =
            sum(fleet.selectivity[{year, season, morph.sex, morph.settlement, 1}]);
        if (selected > 0) fleet.benchmark_f.at(season - 1) = sum(values) / selected;
      }
    }
  }

  // Some versions print the forecast's fecundity under the last year. If the year before's gives
  // that year's SSB and its own does not, it is replaced.
  void mend_last_fecundity() {
    if (run_.spawning_time > 0 || run_.last_year == run_.first_year) return;
    double ssb = 0;
    for (const ReportLine& row : series_.rows) {
      if (row.whole(series_.column("Yr")) == run_.last_year &&
          row.whole(series_.column("Seas")) == run_.spawning_season)
        ssb += row.number(series_.column("SpawnBio"));
    }
    const auto is_right = [&](int year) {
      double eggs = 0;
      for (const auto& [key, numbers] : last_spawners_.rows()) {
        const std::vector<double>& each = run_.fecundity[{year, 1, key[2], key[3], 1}];
        for (int a = 0; a < count_of(each) && key[2] == 1; ++a) eggs += numbers.at(a) * each[a];
      }
      return std::abs(eggs - ssb) < 1e-4 * ssb;
    };
    if (is_right(run_.last_year) || !is_right(run_.last_year - 1)) return;
    for (const auto& [number, morph] : morphs_)
      put(run_.fecundity, run_.last_year, 1, morph,
          run_.fecundity[{run_.last_year - 1, 1, morph.sex, morph.settlement, 1}]);
  }

  const Ss3Report& report_;
  ReportTable series_;
  Ss3Run run_;
  std::map<int, int> settlement_seasons_;  // by the report's number for each
  std::map<int, Ss3Morph> morphs_;
  AgeRows last_spawners_;
};

}  // namespace

Ss3Run read_ss3_run(const Ss3Report& report) { return Ss3Reader(report).read(); }

}  // namespace shoal

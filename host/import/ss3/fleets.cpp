// The fleets, their Fs and catches, and their curves at age.
#include "host/import/ss3/run.hpp"

namespace shoal {
namespace {

constexpr int kBycatch = 2, kSurvey = 3, kPredator = 4;

// Older reports have a comment in place of a header, and no column of numbers.
void read_fleet_table(const Ss3Report& report, Ss3Run& run) {
  const auto newer = report.find("DEFINITIONS", "fleet_type"),
             older = report.find("DEFINITIONS", "fleet_type,");
  if (!newer && !older) report.refuse("no table of fleets in its DEFINITIONS");
  const ReportTable table = report.table_at((older ? *older : *newer).first);
  Names taken;
  for (const ReportLine& row : table.rows) {
    const int type = row.whole(older ? 0 : table.column("fleet_type"));
    if (type == kPredator) report.refuse("a predator fleet");
    Ss3Fleet& fleet = run.fleets.emplace_back();
    fleet.number = count_of(run.fleets);
    fleet.area = row.whole(older ? 2 : table.column("area"), 1, run.areas);
    fleet.name = new_name(row.words.back(), "fleet", taken);
    fleet.fishes = type != kSurvey;
    fleet.benchmark_f.resize(run.seasons);
    if (type == kBycatch)
      run.notes.push_back(fmt::format(
          "The bycatch fleet {} shares the TAC and the reference points like any other.",
          fleet.name));
  }
}

void read_catches(const Ss3Report& report, const ReportTable& series, Ss3Fleet& fleet) {
  const auto column = [&](const char* name) { return fmt::format("{}:_{}", name, fleet.number); };
  if (series.find(column("Hrate")) >= 0)
    report.refuse("Pope's harvest rates in place of F (F method 1)");
  std::vector<int> columns;
  for (const char* name : {"F", "sel(N)", "dead(N)", "retain(N)", "dead(B)", "retain(B)"})
    columns.push_back(series.column(column(name)));
  for (const ReportLine& row : series.rows) {
    if (row.whole(series.column("Area")) != fleet.area) continue;
    const auto value = [&](int i) { return std::fmax(row.number(columns[i]), 0); };
    fleet.catches[{row.whole(series.column("Yr")), row.whole(series.column("Seas"))}] = {
        value(0), value(1), value(2), value(3), value(4), value(5)};
  }
}

void take_fecundity(AgeRows::Key key, std::vector<double> values, Ss3Run& run) {
  if (key[2] != 1) return;
  values[0] = 0;  // they are not yet born
  for (int sex = 1; sex <= run.sexes; ++sex) run.fecundity[{key[0], 1, sex, key[3], 1}] = values;
}

// F at age in the benchmark year is the fleet's F there times its selectivity.
void read_age_selex(const Ss3Report& report, Ss3Run& run) {
  const Names fates{"sel_nums", "sel*ret_nums", "dead_nums", "sel*wt", "sel*ret*wt", "dead*wt"},
      curves{"Fecund", "Asel2", "bodywt", "F"};
  const ReportTable table = report.table("AGE_SELEX", {"Factor"});
  for (const ReportLine& row : table.rows) {
    const std::string_view factor = row.words[0];
    const bool is_fate = position(fates, factor) >= 0;
    if (!is_fate && position(curves, factor) < 0) continue;
    const AgeRows::Key key = run.key_of(table, row);
    if (!is_fate && !run.wants(key[0])) continue;
    const std::vector<double> values = table.at_age(row, run.oldest);
    if (factor == "Fecund") {
      take_fecundity(key, values, run);
      continue;
    }
    Ss3Fleet& fleet = run.fleets[row.whole(table.column("Fleet"), 1, count_of(run.fleets)) - 1];
    if (is_fate) fleet.fates[std::string(factor)][{0, key[1], key[2], key[3], 1}] = values;
    if (factor == "Asel2") fleet.selectivity[key] = values;
    if (factor == "bodywt") fleet.weight[key] = values;
    if (factor != "F" || key[0] != run.benchmark_year()) continue;
    if (const double selected = sum(fleet.selectivity.rows().at(key)); selected > 0)
      fleet.benchmark_f[key[1] - 1] = sum(values) / selected;
  }
}

// A row for each season, and a column for each fleet.
bool read_relative_f(const Source& forecast, Ss3Run& run) {
  const std::vector<std::string_view> lines = lines_of(forecast.text);
  const auto title = std::ranges::find_if(
      lines, [](std::string_view line) { return trim(line).starts_with("Bmark_relF"); });
  if (lines.end() - title <= run.seasons) return false;
  for (int season = 1; season <= run.seasons; ++season) {
    const ReportLine row{forecast.place().at(static_cast<int>(title - lines.begin()) + season + 1),
                         words_of(title[season])};
    for (Ss3Fleet& fleet : run.fleets) fleet.benchmark_f[season - 1] = row.number(fleet.number - 1);
  }
  return true;
}

}  // namespace

void read_fleets(const Ss3Report& report, const Source& source, Ss3Run& run) {
  read_fleet_table(report, run);
  read_age_selex(report, run);
  const ReportTable series = report.table("TIME_SERIES", {"Area"});
  double pattern = 0;
  for (Ss3Fleet& fleet : run.fleets) {
    if (fleet.fishes) read_catches(report, series, fleet);
    fleet.weight.hold_over_zeros();
    pattern += sum(fleet.benchmark_f);
  }
  if (pattern > 0 || !run.has_benchmarks) return;
  if (const std::optional<Source> forecast = source.beside("Forecast-report.sso");
      !forecast || !read_relative_f(*forecast, run))
    run.notes.emplace_back(
        "With no Forecast-report.sso, the reference points rest on the forecast's Fs by fleet, and "
        "not the benchmarks'.");
}

}  // namespace shoal

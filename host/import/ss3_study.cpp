// Writes a Stock Synthesis run as a study.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "host/import/import.hpp"
#include "host/import/ss3_run.hpp"

namespace shoal {
namespace {

class Ss3Writer {
 public:
  explicit Ss3Writer(const Ss3Run& run) : run_(run) {}

  Inputs::Files write() {
    write_settings();
    write_stock();
    write_recruits();
    files_["fishing.csv"] = "year,season,fleet,f,catch\n";
    for (const Ss3Fleet& fleet : run_.fleets) write_fleet(fleet);
    return files_;
  }

 private:
  template <class... Values>
  void say(fmt::format_string<Values...> form, Values&&... values) {
    files_["study.toml"] += fmt::format(form, std::forward<Values>(values)...) + "\n";
  }

  void write_table(const std::string& key, const std::string& name, const AgeRows& rows) {
    files_[name + ".csv"] = rows.csv(key);
    say("{} = {{ at_age = \"{}.csv\" }}", key, name);
  }

  void write_settings() {
    double most_f = 3;
    for (const Ss3Fleet& fleet : run_.fleets) {
      for (const auto& [when, f] : fleet.f) most_f = std::max(most_f, std::ceil(f));
    }
    say("[projection]\nyears = 30\nseasons = {}\nmax_f = {}\ntac_of = \"dead\"\n", run_.seasons,
        most_f);
    say("[data]\nf = \"fishing.csv\"\ncatch = \"fishing.csv\"\n");
    say("[conditioning]\nmethod = \"given\"\nstart_year = {}\n", run_.first_year);
    say("# The tables keep the benchmarks' mean biology under {0}.\n[reference]\nyears = [{0}, "
        "{0}]",
        run_.benchmark_year());
    say("hold = \"steepness\"\nyield = \"dead\"\n");
    for (int area = 1; area <= run_.areas && run_.areas > 1; ++area)
      say("[area.{}]\n{}", area_name(area), area == 1 ? "" : "managed_with = \"area_1\"\n");
  }

  void write_stock() {
    say("[stock]\nages = [0, {}]\nages_in = \"years\"\nsexes = {}", run_.oldest, run_.sexes);
    if (run_.sexes == 2) say("female_share = {:.6g}", run_.female_share);
    say("spawning = {{ season = {}, time = {} }}", run_.spawning_season, run_.spawning_time);
    say("stock_recruit = \"{}\"\nr0 = {:.7g}\nsteepness = {}\nsigma_r = {}", run_.curve, run_.r0,
        run_.steepness, run_.sigma_r);
    if (run_.curve == "ricker_power") say("ricker_power = {}", run_.power);
    say("unfished_years = [{0}, {0}]", run_.first_year);
    write_table("m", "m", run_.mortality);
    write_table("weight", "weight", run_.weight);
    write_table("fecundity", "fecundity", run_.fecundity);
    files_["numbers.csv"] = run_.numbers.full_csv("numbers");
    say("numbers = {{ at_age = \"numbers.csv\" }}");
    for (const auto& [route, rates] : run_.movement) {
      const std::string from = area_name(route.first), to = area_name(route.second),
                        name = fmt::format("{}_to_{}", from, to);
      files_[name + ".csv"] = rates.csv(name);
      say("movement.{}.{} = {{ at_age = \"{}.csv\" }}", from, to, name);
    }
  }

  // Each year's recruits, and their shares by season and by area.
  void write_recruits() {
    std::map<std::string, std::map<int, double>> columns;
    for (const auto& [year, parts] : run_.recruits) {
      double total = 0;
      for (const auto& [where, recruits] : parts) total += recruits;
      if (year >= run_.first_year) columns["recruits"][year] = total;
      for (const auto& [where, recruits] : parts) {
        if (run_.seasons > 1)
          columns[fmt::format("season_{}", where.first)][year] += recruits / total;
        if (run_.areas > 1) columns[area_name(where.second)][year] += recruits / total;
      }
    }
    say("recruits = {{ table = \"recruits.csv\" }}");
    for (auto& [name, by_year] : columns) {
      std::string& table = files_[name + ".csv"] = "year," + name + "\n";
      if (name != "recruits") by_year[run_.last_year + 1] = by_year[run_.benchmark_year()];
      for (const auto& [year, value] : by_year) table += fmt::format("{},{:.7g}\n", year, value);
      if (name != "recruits")
        say("{0} = {{ by_year = \"{1}.csv\", column = \"{1}\" }}",
            name.starts_with("area") ? "recruit_areas." + name
                                     : "settlement." + name.substr(name.find('_') + 1),
            name);
    }
  }

  void write_fleet(const Ss3Fleet& fleet) {
    say("\n[fleet.'{}']\nconditioned_on = \"f\"\nrescale_selectivity = false", fleet.name);
    if (run_.areas > 1) say("area = \"{}\"", area_name(fleet.area));
    write_table("selectivity", fmt::format("selectivity-{}", fleet.number), fleet.selectivity);
    write_table("landed_weight", fmt::format("landed-weight-{}", fleet.number), fleet.weight);
    say("reference_f = [{:.6g}]", fmt::join(fleet.benchmark_f, ", "));
    for (const auto& [when, f] : fleet.f)
      files_["fishing.csv"] += fmt::format("{},{},{},{},{}\n", when.first, when.second,
                                           csv_text(fleet.name), f, fleet.caught.at(when));
  }

  const Ss3Run& run_;
  Inputs::Files files_;
};

// A study shares recruits out by season and then by area, so it needs the two to be independent.
bool settles_alike_in_all_areas(const Ss3Run& run) {
  std::set<int> seasons, areas;
  for (const auto& [where, share] : run.recruits.at(run.benchmark_year())) {
    seasons.insert(where.first);
    areas.insert(where.second);
  }
  return seasons.size() == 1 || areas.size() == 1;
}

}  // namespace

Inputs::Files import_stock_synthesis(std::string_view report, const Place& file) {
  const Ss3Report sections(report, file);
  const Ss3Run run = read_ss3_run(sections);
  if (!settles_alike_in_all_areas(run))
    sections.refuse("recruits in several seasons and several areas");
  return Ss3Writer(run).write();
}

}  // namespace shoal

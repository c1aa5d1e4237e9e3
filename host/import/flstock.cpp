// Writes an FLStock, as FLR's as.data.frame() gives it, as a study.
#include <fmt/format.h>

#include <cmath>

#include "host/common/limits.hpp"
#include "host/import/age_rows.hpp"
#include "host/import/import.hpp"
#include "host/study/files/table.hpp"

namespace shoal {
namespace {

class FlStock {
 public:
  explicit FlStock(const Table& table) : place_(table.place()) {
    const int slot = table.column("slot"), age = table.column("age"), year = table.column("year"),
              data = table.column("data");
    for (int row = 0; row < table.rows(); ++row) {
      if (table.text(row, age) == "all") continue;
      const std::pair at{table.whole(row, year, 0, limits::kLatestYear),
                         table.whole(row, age, 0, limits::kAges)};
      if (!slots_[table.text(row, slot)].emplace(at, table.number(row, data)).second)
        table.fail(
            row,
            "this age and year are repeated. The stock must have one unit, season, area and iter.");
    }
    if (!slots_.contains("stock.n")) throw InputError(place_.say("the slot stock.n is missing."));
    const auto& numbers = slots_.at("stock.n");
    years = {numbers.begin()->first.first, numbers.rbegin()->first.first};
    ages = {numbers.begin()->first.second, numbers.rbegin()->first.second};
  }

  double at(const std::string& slot, int year, int age) const {
    const auto values = slots_.find(slot);
    if (values == slots_.end() || !values->second.contains({year, age}))
      throw InputError(
          place_.say(fmt::format("{} has no value for age {} in {}.", slot, age, year)));
    return values->second.at({year, age});
  }

  // For a share that a study gives once.
  double constant(const std::string& slot) const {
    const double first = at(slot, years.first, ages.first);
    for (const auto& [when, value] : slots_.at(slot)) {
      if (value != first)
        throw InputError(
            place_.say(fmt::format("{} differs by age or year, which cannot be imported.", slot)));
    }
    return first;
  }

  template <class Value>
  AgeRows rows(const Value& value) const {
    AgeRows rows(ages.first);
    for (int year = years.first; year <= years.last; ++year) {
      for (int age = ages.first; age <= ages.last; ++age)
        rows[{year, 1, 1, 1, 1}].push_back(value(year, age));
    }
    return rows;
  }
  AgeRows slot(const std::string& name) const {
    return rows([&](int year, int age) { return at(name, year, age); });
  }

  YearSpan years, ages;

 private:
  Place place_;
  std::map<std::string, std::map<std::pair<int, int>, double>> slots_;
};

constexpr std::string_view kFlStudy = R"([projection]
years = 30

[data]
f = "fishing.csv"

[conditioning]
method = "given"
keep_numbers = true

[reference]
years = [{recent}, {last}]

[stock]
ages = [{youngest}, {oldest}]
fbar_ages = [{fbar_first}, {fbar_last}]
spawning = {{ f_before = {f_before}, m_before = {m_before} }}
stock_recruit = "constant"
alpha = {mean:.7g}
sigma_r = {sigma:.3g}
m = {{ at_age = "m.csv" }}
weight = {{ at_age = "weight.csv" }}
maturity = {{ at_age = "maturity.csv" }}
numbers = {{ at_age = "numbers.csv" }}
recruits = {{ table = "fishing.csv" }}

[fleet.all]
conditioned_on = "f"
rescale_selectivity = false
selectivity = {{ at_age = "selectivity.csv" }}
retention = {{ at_age = "retention.csv" }}
landed_weight = {{ at_age = "landed_weight.csv" }}
discard_weight = {{ at_age = "discard_weight.csv" }}
)";

std::string flstock_study(const FlStock& stock, YearSpan fbar_ages) {
  std::vector<double> recruits, logs;
  for (int year = stock.years.first; year <= stock.years.last; ++year)
    logs.push_back(std::log(recruits.emplace_back(stock.at("stock.n", year, stock.ages.first))));
  const double centre = mean(logs);
  for (double& value : logs) value = (value - centre) * (value - centre);
  return fmt::format(
      kFlStudy, fmt::arg("recent", std::max(stock.years.last - 2, stock.years.first)),
      fmt::arg("last", stock.years.last), fmt::arg("youngest", stock.ages.first),
      fmt::arg("oldest", stock.ages.last), fmt::arg("fbar_first", fbar_ages.first),
      fmt::arg("fbar_last", fbar_ages.last), fmt::arg("f_before", stock.constant("harvest.spwn")),
      fmt::arg("m_before", stock.constant("m.spwn")), fmt::arg("mean", mean(recruits)),
      fmt::arg("sigma", std::sqrt(mean(logs))));
}

}  // namespace

Inputs::Files import_flstock(std::string_view csv, const Place& file, YearSpan fbar_ages) {
  const FlStock stock(Table(csv, file, "slot"));
  const auto fbar = [&](int year) {
    std::vector<double> f;
    for (int age = fbar_ages.first; age <= fbar_ages.last; ++age)
      f.push_back(stock.at("harvest", year, age));
    return mean(f);
  };
  const auto selected = [&](int year, int age) {
    return fbar(year) > 0 ? stock.at("harvest", year, age) / fbar(year) : 0;
  };
  const auto landed = [&](int year, int age) {
    const double landings = stock.at("landings.n", year, age),
                 discards = stock.at("discards.n", year, age);
    return discards > 0 ? landings / (landings + discards) : 1;
  };
  Inputs::Files files{{"study.toml", flstock_study(stock, fbar_ages)},
                      {"numbers.csv", stock.slot("stock.n").full_csv("numbers")},
                      {"selectivity.csv", stock.rows(selected).csv("selectivity")},
                      {"retention.csv", stock.rows(landed).csv("retention")},
                      {"fishing.csv", "year,fleet,f,recruits\n"}};
  const std::map<std::string, std::string> slots{{"m", "m"},
                                                 {"weight", "stock.wt"},
                                                 {"maturity", "mat"},
                                                 {"landed_weight", "landings.wt"},
                                                 {"discard_weight", "discards.wt"}};
  for (const auto& [key, slot] : slots) files[key + ".csv"] = stock.slot(slot).csv(key);
  for (int year = stock.years.first; year <= stock.years.last; ++year)
    files["fishing.csv"] += fmt::format("{},all,{},{}\n", year, fbar(year),
                                        stock.at("stock.n", year, stock.ages.first));
  return files;
}

}  // namespace shoal

// Reads the observations by year: catches, effort, indices, and mean lengths and weights.
#include <fmt/core.h>

#include <set>

#include "host/operating_model/spec/compositions.hpp"
#include "host/operating_model/spec/data_cells.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

// What one kind of table calls its columns.
struct SeriesColumns {
  std::string name, value;
  std::string what;  // a series is a "fleet", an "index" or either
  Names spreads;     // the names that its column of standard deviations may have
  int seasons = 1;   // over which a year's value may be given
};

SeriesColumns fleet_columns(const char* value, const ModelSpec& spec) {
  return {"fleet", value, "fleet", {}, spec.time.seasons};
}
SeriesColumns index_columns() { return {"index", "value", "index", {"log_sd", "cv"}}; }

// One series, or all of a long table's, within a table.
struct Source {
  int series = -1;  // -1: named in each row
  int value = -1, spread = -1;
  bool is_cv = false;
};

Source with_spread(const Table& table, Source source, const std::string& prefix,
                   const Names& spreads) {
  for (const std::string& name : spreads) {
    for (const std::string& header : {prefix.empty() ? name : fmt::format("{}_{}", prefix, name),
                                      prefix.empty() ? name : fmt::format("{}_{}", name, prefix)}) {
      if (source.spread >= 0) break;
      source.spread = table.find(header);
      source.is_cv = name == "cv";
    }
  }
  return source;
}

// A wide table has a column for each series. A lone series needs no name at all.
std::vector<Source> sources_in(const Table& table, const Names& names, const SeriesColumns& columns,
                               Problems& problems) {
  const int value = table.find(columns.value);
  if (value >= 0 && table.find(columns.name) >= 0)
    return {with_spread(table, {-1, value}, "", columns.spreads)};
  std::vector<Source> sources;
  std::set<int> used{table.column("year"), columns.seasons > 1 ? table.find("season") : -1};
  for (int i = 0; i < count_of(names); ++i) {
    const int column = table.find(names[i]);
    if (column < 0) continue;
    Source source = with_spread(table, {i, column}, names[i], columns.spreads);
    if (names.size() == 1)
      source = with_spread(table, source, "", source.spread < 0 ? columns.spreads : Names{});
    if (used.contains(column)) {
      problems.note(table.place(), fmt::format("the column {} is read for {} as well, since names "
                                               "match whatever their case and spacing. Rename one.",
                                               quote(table.headers()[column]), quote(names[i])));
    }
    used.insert({column, source.spread});
    sources.push_back(source);
  }
  if (sources.empty() && value >= 0 && names.size() == 1)
    return {with_spread(table, {0, value}, "", columns.spreads)};
  if (sources.empty()) {
    throw InputError(table.place().say(fmt::format(
        "the table needs the columns year, {} and {}, or year and one column for each {} ({}). It "
        "has {}.",
        columns.name, columns.value, columns.what, join(names), quote(join(table.headers())))));
  }
  for (int column = 0; column < count_of(table.headers()); ++column) {
    if (used.contains(column) || table.headers()[column].empty()) continue;
    problems.note(table.place(),
                  fmt::format("the column {} is not used, as the study declares no such {}.",
                              quote(table.headers()[column]), columns.what));
  }
  return sources;
}

Observation observation_in(const Table& table, int row, const Source& source,
                           const std::string& what) {
  Observation seen{table.number(row, source.value),
                   source.spread < 0 ? kMissing : table.number(row, source.spread),
                   table.place(row)};
  if (!std::isnan(seen.value) && !kNotNegative.holds(seen.value)) {
    table.fail(row, fmt::format("the {} is {}, but must be {}. Write NA if it is missing.", what,
                                seen.value, kNotNegative.describe()));
  }
  if (!std::isnan(seen.value) && seen.sd < 0)
    table.fail(row, fmt::format("{} is {}, but cannot be negative.", table.headers()[source.spread],
                                seen.sd));
  if (source.is_cv) seen.sd = std::sqrt(std::log1p(seen.sd * seen.sd));
  return seen;
}

// The column of seasons, unless each year has only one row, which is then the whole year's.
int season_column(const Table& table, const SeriesColumns& columns) {
  const int season = columns.seasons > 1 ? table.find("season") : -1,
            name = table.find(columns.name);
  std::set<std::pair<std::string, std::string>> years;
  for (int row = 0; row < table.rows() && season >= 0; ++row) {
    if (!years.emplace(table.text(row, table.column("year")), name < 0 ? "" : table.text(row, name))
             .second)
      return season;
  }
  return -1;
}

// Seasons that have no row count as 0.
void add_season(const Table& table, int row, int season, int seasons, const Observation& seen,
                Observations& series, std::set<std::pair<const Observation*, int>>& given) {
  Observation& year =
      series
          .try_emplace(year_in(table, row),
                       Observation{0, kMissing, seen.place, std::vector<double>(seasons)})
          .first->second;
  if (!given.emplace(&year, season).second)
    table.fail(row, fmt::format("season {} of this year is repeated. Keep one row.", season + 1));
  year.value += year.by_season[season] = seen.value;
}

// Missing values are kept, so that a gap can be reported at its line.
std::vector<Observations> read_series(const Table* table, const Names& names,
                                      const SeriesColumns& columns, Problems& problems) {
  std::vector<Observations> all(names.size());
  if (table == nullptr) return all;
  const int season = season_column(*table, columns);
  std::set<std::pair<const Observation*, int>> seasons_given;
  for (const Source& source : sources_in(*table, names, columns, problems)) {
    if (source.is_cv && source.spread >= 0)
      problems.note(table->place(), "cv is read as log_sd = sqrt(log(1 + cv^2)).");
    for (int row = 0; row < table->rows(); ++row) {
      problems.attempt([&] {
        const int series = source.series >= 0 ? source.series
                                              : series_in(*table, row, table->column(columns.name),
                                                          names, columns.what);
        if (season >= 0) {
          return add_season(*table, row, table->whole(row, season, 1, columns.seasons) - 1,
                            columns.seasons, observation_in(*table, row, source, columns.value),
                            all[series], seasons_given);
        }
        const int year = year_in(*table, row);
        const auto [earlier, fresh] =
            all[series].emplace(year, observation_in(*table, row, source, columns.value));
        if (!fresh)
          table->fail(row, fmt::format("the year {} of {} is repeated from line {}. Keep one row.",
                                       year, quote(names[series]), earlier->second.place.line));
      });
    }
  }
  return all;
}

void drop_missing(Observations& series) {
  std::erase_if(series, [](const auto& entry) { return std::isnan(entry.second.value); });
}

}  // namespace

Data with_new_data(const ModelSpec& spec, const Table* catches, const Table* indices,
                   Names& notes) {
  Problems problems;
  Data data = *spec.data;
  const auto lay_over = [&](std::vector<Observations>& own, const Table* table, const Names& names,
                            const SeriesColumns& columns) {
    std::vector<Observations> later = read_series(table, names, columns, problems);
    for (std::size_t i = 0; i < own.size(); ++i) {
      drop_missing(later[i]);
      for (const auto& [year, seen] : later[i]) {
        if (year < spec.time.first_year)
          problems.error(seen.place, fmt::format("{} is before the study's first year, {}.", year,
                                                 spec.time.first_year));
        const auto old = own[i].find(year);
        if (old != own[i].end() && std::abs(old->second.value - seen.value) > 0) {
          notes.push_back(seen.place.say(
              fmt::format("{} {} in {} is replaced: the study has {}, and this advice uses {}.",
                          columns.what == "fleet" ? "the catch of" : "the index", names[i], year,
                          old->second.value, seen.value)));
        }
        own[i][year] = seen;
      }
    }
  };
  lay_over(data.catches, catches, names_of(spec.fleets), fleet_columns("catch", spec));
  lay_over(data.indices, indices, names_of(spec.indices), index_columns());
  problems.throw_if_any();
  notes.insert(notes.end(), problems.notes().begin(), problems.notes().end());
  return data;
}

std::shared_ptr<const Data> read_data(Section& data, const ModelSpec& spec, Library& library) {
  Problems& problems = data.problems();
  const std::size_t earlier_problems = problems.count();
  if (!data.has("effort") && !data.has("f")) data.require("catch", "\"catch.csv\"");
  std::map<std::string, const Table*> tables;
  for (const char* key : {"catch", "effort", "f", "indices", "age_compositions",
                          "length_compositions", "mean_lengths", "mean_weights", "stock_shares"})
    tables[key] = library.table(data, key, "year");
  if (problems.count() > earlier_problems || spec.fleets.empty()) return nullptr;

  const Names fleets = names_of(spec.fleets), indices = names_of(spec.indices);
  Names both = fleets;
  both.insert(both.end(), indices.begin(), indices.end());
  std::string key = fmt::format("data\n{}\n{} {}\n{}", to_toml(data.node()), fleets.size(),
                                spec.time.seasons, join(both));
  for (const StockSpec& stock : spec.stocks)
    key += fmt::format(" {} {}+{}", stock.name, stock.first_age, stock.ages);
  const auto made = library.remember<std::optional<Data>>(key, problems, [&] {
    Data read;
    problems.attempt([&] {
      read.catches = read_series(tables["catch"], fleets, fleet_columns("catch", spec), problems);
    });
    problems.attempt([&] {
      read.effort = read_series(tables["effort"], fleets, fleet_columns("effort", spec), problems);
    });
    problems.attempt(
        [&] { read.f = read_series(tables["f"], fleets, fleet_columns("f", spec), problems); });
    problems.attempt(
        [&] { read.indices = read_series(tables["indices"], indices, index_columns(), problems); });
    for (Observations& index : read.indices) drop_missing(index);
    read.samples.resize(both.size());
    if (const Table* table = tables["age_compositions"])
      problems.attempt([&] { read_ages(*table, both, spec, read.samples); });
    if (const Table* table = tables["length_compositions"])
      problems.attempt([&] { read_lengths(*table, both, read.samples); });
    if (const Table* table = tables["stock_shares"])
      problems.attempt(
          [&] { read_stock_shares(*table, both, names_of(spec.stocks), read.samples); });
    for (const auto& [name, kind] : {std::pair("mean_lengths", &Samples::mean_length),
                                     {"mean_weights", &Samples::mean_weight}}) {
      const std::vector<Observations> means =
          read_series(tables[name], both, {"series", "value", "fleet or index", {"sd"}}, problems);
      for (std::size_t i = 0; i < both.size(); ++i) drop_missing(read.samples[i].*kind = means[i]);
    }
    return problems.count() > earlier_problems ? std::nullopt : std::optional(read);
  });
  return made && *made ? std::shared_ptr<const Data>(made, &**made) : nullptr;
}

}  // namespace shoal

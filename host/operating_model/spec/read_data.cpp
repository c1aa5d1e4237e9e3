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
  Range range = kNotNegative;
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
                           const SeriesColumns& columns) {
  Observation seen{table.number(row, source.value),
                   source.spread < 0 ? kMissing : table.number(row, source.spread),
                   table.place(row)};
  if (!std::isnan(seen.value) && !columns.range.holds(seen.value)) {
    table.fail(row, fmt::format("the {} is {}, but must be {}. Write NA if it is missing.",
                                columns.value, seen.value, columns.range.describe()));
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
                            columns.seasons, observation_in(*table, row, source, columns),
                            all[series], seasons_given);
        }
        const int year = year_in(*table, row);
        const auto [earlier, fresh] =
            all[series].emplace(year, observation_in(*table, row, source, columns));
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

using Tables = std::map<std::string, const Table*>;

// A lone fleet needs no column of its name.
void read_catch_numbers(const Table& table, const Names& fleets, Data& data) {
  const int fleet = fleets.size() == 1 ? table.find("fleet") : table.column("fleet"),
            age = table.column("age");
  for (int row = 0; row < table.rows(); ++row) {
    const Observation seen = observation_in(table, row, {0, table.column("numbers")},
                                            {"fleet", "number caught", "fleet", {}});
    Observations& own =
        data.catch_numbers[fleet < 0 ? 0 : series_in(table, row, fleet, fleets, "fleet")]
                          [table.whole(row, age, 0, 999)];
    if (!std::isnan(seen.value) && !own.emplace(year_in(table, row), seen).second)
      table.fail(row, "this age is repeated within its fleet and year. Keep one row.");
  }
}

Data read_tables(Tables tables, const ModelSpec& spec, Problems& problems) {
  const Names fleets = names_of(spec.fleets), indices = names_of(spec.indices);
  Names both = fleets;
  both.insert(both.end(), indices.begin(), indices.end());
  Data read;
  const auto series = [&](const char* key, const Names& names, const SeriesColumns& columns) {
    std::vector<Observations> all(names.size());
    problems.attempt([&] { all = read_series(tables[key], names, columns, problems); });
    return all;
  };
  read.catches = series("catch", fleets, fleet_columns("catch", spec));
  read.effort = series("effort", fleets, fleet_columns("effort", spec));
  read.f = series("f", fleets, fleet_columns("f", spec));
  read.indices = series("indices", indices, index_columns());
  if (!spec.environment.empty())
    read.environment = series("environment", names_of(spec.environment),
                              {"series", "value", "environmental series", {}, 1, kAnyNumber});
  std::ranges::for_each(read.indices, drop_missing);
  std::ranges::for_each(read.environment, drop_missing);
  read.catch_numbers.resize(fleets.size());
  if (const Table* table = tables["catch_numbers"])
    problems.attempt([&] { read_catch_numbers(*table, fleets, read); });
  read.samples.resize(both.size());
  if (const Table* table = tables["age_compositions"])
    problems.attempt([&] { read_ages(*table, both, spec, read.samples); });
  if (const Table* table = tables["length_compositions"])
    problems.attempt([&] { read_lengths(*table, both, read.samples); });
  if (const Table* table = tables["stock_shares"])
    problems.attempt([&] { read_stock_shares(*table, both, names_of(spec.stocks), read.samples); });
  for (const auto& [name, kind] : {std::pair("mean_lengths", &Samples::mean_length),
                                   {"mean_weights", &Samples::mean_weight}}) {
    const std::vector<Observations> means =
        series(name, both, {"series", "value", "fleet or index", {"sd"}});
    for (std::size_t i = 0; i < both.size(); ++i) drop_missing(read.samples[i].*kind = means[i]);
  }
  return read;
}

// `what` names the series within a sentence.
void lay_over(Observations& own, Observations later, const std::string& what, int first_year,
              Problems& problems, Names& notes) {
  drop_missing(later);
  for (const auto& [year, seen] : later) {
    if (year < first_year)
      problems.error(seen.place,
                     fmt::format("{} is before the study's first year, {}.", year, first_year));
    const auto old = own.find(year);
    if (old != own.end() && std::abs(old->second.value - seen.value) > 0)
      notes.push_back(seen.place.say(
          fmt::format("{} in {} is replaced: the study has {}, and this advice uses {}.", what,
                      year, old->second.value, seen.value)));
    own[year] = seen;
  }
}

// New samples of lengths come with their own bins, so they are kept as they are only if those are
// the same.
void lay_over(Samples& own, const Samples& later, const std::string& name, Problems& problems) {
  if (!own.lengths.empty() && !later.lengths.empty() && own.length_edges != later.length_edges)
    problems.error({}, fmt::format("the new lengths of {} have other bins than the study's. Give "
                                   "every bin, empty ones too.",
                                   name));
  if (!later.lengths.empty()) own.length_edges = later.length_edges;
  for (const auto& [year, sample] : later.ages) own.ages[year] = sample;
  for (const auto& [year, sample] : later.lengths) own.lengths[year] = sample;
}

}  // namespace

const Names& observed_tables() {
  static const Names keys{
      "catch",        "indices",    "catch_numbers", "age_compositions", "length_compositions",
      "mean_lengths", "environment"};
  return keys;
}

Data with_new_data(const ModelSpec& spec, const Tables& tables, Names& notes) {
  Problems problems;
  Data data = *spec.data;
  Data later = read_tables(tables, spec, problems);
  const auto add = [&](Observations& own, const Observations& fresh, const std::string& what) {
    lay_over(own, fresh, what, spec.time.first_year, problems, notes);
  };
  const int fleets = count_of(spec.fleets);
  for (int i = 0; i < count_of(data.samples); ++i) {
    const std::string& name = i < fleets ? spec.fleets[i].name : spec.indices[i - fleets].name;
    add(data.samples[i].mean_length, later.samples[i].mean_length, "the mean length of " + name);
    lay_over(data.samples[i], later.samples[i], name, problems);
    if (i >= fleets) {
      add(data.indices[i - fleets], later.indices[i - fleets], "the index " + name);
      continue;
    }
    add(data.catches[i], later.catches[i], "the catch of " + name);
    for (const auto& [age, numbers] : later.catch_numbers[i])
      add(data.catch_numbers[i][age], numbers, fmt::format("the catch of {} at age {}", name, age));
  }
  for (int e = 0; e < count_of(spec.environment); ++e)
    add(data.environment[e], later.environment[e], spec.environment[e].name);
  problems.throw_if_any();
  notes.insert(notes.end(), problems.notes().begin(), problems.notes().end());
  return data;
}

std::shared_ptr<const Data> read_data(Section& data, const ModelSpec& spec, Library& library) {
  Problems& problems = data.problems();
  const std::size_t earlier_problems = problems.count();
  if (!data.has("effort") && !data.has("f")) data.require("catch", "\"catch.csv\"");
  Tables tables;
  for (const char* key :
       {"catch", "effort", "f", "indices", "age_compositions", "length_compositions",
        "mean_lengths", "mean_weights", "stock_shares", "catch_numbers", "environment"})
    tables[key] = library.table(data, key, "year");
  if (problems.count() > earlier_problems || spec.fleets.empty()) return nullptr;

  std::string key = fmt::format("data\n{}\n{}\n{}\n{}\n{}", to_toml(data.node()), spec.time.seasons,
                                join(names_of(spec.fleets)), join(names_of(spec.indices)),
                                join(names_of(spec.environment)));
  for (const StockSpec& stock : spec.stocks)
    key += fmt::format(" {} {}+{}", stock.name, stock.first_age, stock.ages);
  const auto made = library.remember<std::optional<Data>>(key, problems, [&] {
    const Data read = read_tables(tables, spec, problems);
    return problems.count() > earlier_problems ? std::nullopt : std::optional(read);
  });
  return made && *made ? std::shared_ptr<const Data>(made, &**made) : nullptr;
}

}  // namespace shoal

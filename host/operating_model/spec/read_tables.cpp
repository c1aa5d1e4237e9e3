// Reads tables of values by age or by year.
#include <fmt/format.h>

#include <set>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

constexpr int kMostDraws = 100'000;
constexpr std::array<const char*, AgeTable::kAxes> kAxisNames{"draw", "year",       "season",
                                                              "sex",  "settlement", "area"};

class AgeTableReader {
 public:
  AgeTableReader(const Table& table, const ModelSpec& spec, const StockSpec& stock,
                 AgeTable::Axis time)
      : table_(table), spec_(spec), stock_(stock), age_(table.column("age")) {
    columns_.fill(-1);
    for (const int axis : {AgeTable::kDraw, time}) columns_[axis] = table.find(kAxisNames[axis]);
    // Other columns may only describe the ages, so they count only where rows need telling apart.
    std::set<std::pair<AgeTable::Where, int>> seen;
    for (int row = 0; row < table.rows(); ++row) seen.emplace(where(row), age(row));
    for (int axis = 0; axis < AgeTable::kAxes && count_of(seen) < table.rows(); ++axis)
      columns_[axis] = table.find(kAxisNames[axis]);
  }

  AgeTable read(const std::string& name, Range range) const {
    const int column = table_.column(name);
    AgeTable result{stock_.ages, {}, {}};
    std::map<std::pair<AgeTable::Where, int>, double> cells;
    std::array<std::set<int>, AgeTable::kAxes> levels;
    for (int row = 0; row < table_.rows(); ++row) {
      const AgeTable::Where at = where(row);
      const double x = table_.required(row, column);
      if (!range.holds(x))
        table_.fail(row, fmt::format("{} is {}, but must be {}.", name, x, range.describe()));
      if (!cells.emplace(std::pair(at, age(row)), x).second)
        table_.fail(row, fmt::format("age {} appears twice. Keep one row.", age(row)));
      for (int axis = 0; axis < AgeTable::kAxes; ++axis) levels[axis].insert(at[axis]);
    }
    for (int draw = 0; draw < *levels[AgeTable::kDraw].rbegin(); ++draw)
      levels[AgeTable::kDraw].insert(draw);
    if (columns_[AgeTable::kSex] >= 0) levels[AgeTable::kSex].insert({0, stock_.sexes - 1});
    for (const Morph& morph : stock_.morphs()) {
      if (columns_[AgeTable::kSettlement] >= 0)
        levels[AgeTable::kSettlement].insert(morph.settlement);
    }
    for (int area = 0; area < count_of(stock_.in_area) && columns_[AgeTable::kArea] >= 0; ++area) {
      if (stock_.occurs_in(area)) levels[AgeTable::kArea].insert(area);
    }
    for (int axis = 0; axis < AgeTable::kAxes; ++axis)
      result.levels[axis].assign(levels[axis].begin(), levels[axis].end());
    fill(result, cells, {}, 0);
    return result;
  }

 private:
  int age(int row) const {
    const int age = table_.whole(row, age_, 0, 999), last = stock_.first_age + stock_.ages - 1;
    if (age < stock_.first_age || age > last) {
      table_.fail(row, fmt::format("age {} is outside {}.ages, which run from {} to {}. Remove the "
                                   "row or change the ages.",
                                   age, stock_.path, stock_.first_age, last));
    }
    return age;
  }

  int named(int row, int axis, const Names& names) const {
    const std::string& text = table_.text(row, columns_[axis]);
    for (int i = 0; i < count_of(names); ++i) {
      if (plain_name(names[i]) == plain_name(text) ||
          (axis == AgeTable::kSex && lower(text) == names[i].substr(0, 1)))
        return i;
    }
    table_.fail(row, fmt::format("{} has no {} {}. {}", stock_.path, kAxisNames[axis], quote(text),
                                 suggest(text, names)));
  }

  AgeTable::Where where(int row) const {
    AgeTable::Where at{};
    for (int axis = 0; axis < AgeTable::kAxes; ++axis) {
      const int column = columns_[axis];
      if (column < 0) continue;
      at[axis] =
          axis == AgeTable::kSex
              ? named(row, axis, stock_.sexes == 2 ? Names{"female", "male"} : Names{"female"})
          : axis == AgeTable::kArea ? named(row, axis, spec_.areas)
          : axis == AgeTable::kDraw ? table_.whole(row, column, 1, kMostDraws) - 1
                                    : table_.whole(row, column, 0, size_caps::kLatestYear) -
                                          (axis == AgeTable::kYear ? 0 : 1);
    }
    return at;
  }

  std::string describe(const AgeTable::Where& at) const {
    std::string text;
    for (int axis = AgeTable::kAxes - 1; axis >= 0; --axis) {
      if (columns_[axis] < 0) continue;
      text += fmt::format(
          " {} {} {}", axis == AgeTable::kDraw || axis == AgeTable::kSex ? "of" : "in",
          kAxisNames[axis],
          axis == AgeTable::kSex    ? Names{"female", "male"}[at[axis]]
          : axis == AgeTable::kArea ? spec_.areas[at[axis]]
                                    : std::to_string(at[axis] + (axis == AgeTable::kYear ? 0 : 1)));
    }
    return text;
  }

  void fill(AgeTable& result, const std::map<std::pair<AgeTable::Where, int>, double>& cells,
            AgeTable::Where at, int axis) const {
    for (int i = 0; axis < AgeTable::kAxes && i < count_of(result.levels[axis]); ++i) {
      at[axis] = result.levels[axis][i];
      fill(result, cells, at, axis + 1);
    }
    const int last = stock_.first_age + stock_.ages - 1;
    for (int age = stock_.first_age; axis == AgeTable::kAxes && age <= last; ++age) {
      const auto cell = cells.find({at, age});
      if (cell == cells.end()) {
        table_.fail(
            table_.rows() - 1,
            fmt::format("there is no row for age {}{}. The table needs every age from {} to {}.",
                        age, describe(at), stock_.first_age, last));
      }
      result.values.push_back(cell->second);
    }
  }

  const Table& table_;
  const ModelSpec& spec_;
  const StockSpec& stock_;
  int age_;
  AgeTable::Where columns_{};
};

YearTable to_year_table(const Table& table, const std::string& name, Range range) {
  const int year = table.column("year"), value = table.column(name), draw = table.find("draw");
  YearTable result;
  for (int row = 0; row < table.rows(); ++row) {
    const std::pair key{draw < 0 ? 0 : table.whole(row, draw, 1, kMostDraws) - 1,
                        table.whole(row, year, 0, size_caps::kLatestYear)};
    const double x = table.number(row, value);
    if (!std::isnan(x) && !range.holds(x))
      table.fail(row, fmt::format("{} is {}, but must be {}.", name, x, range.describe()));
    if (!result.values.emplace(key, x).second)
      table.fail(row, fmt::format("the year {} appears twice. Keep one row.", key.second));
    result.draws = std::max(result.draws, key.first + 1);
  }
  return result;
}

}  // namespace

std::shared_ptr<const AgeTable> ModelReader::age_table(Section& form,
                                                       std::string_view default_column, Range range,
                                                       const StockSpec& stock,
                                                       AgeTable::Axis time) {
  const Table* table = library_.table(form, "at_age", "age");
  const std::string column = form.text("column").value_or(std::string(default_column));
  if (table == nullptr) return nullptr;
  std::string key = fmt::format("ages\n{}\n{}\n{} {} {} {} {} {}", *form.text("at_age"), column,
                                stock.first_age, stock.ages, range.describe(),
                                static_cast<int>(time), stock.sexes, join(spec_.areas));
  for (const auto& season : stock.settlement) key += fmt::format(" {}", season.first);
  for (int area = 0; area < count_of(stock.in_area); ++area)
    key += stock.occurs_in(area) ? '+' : '-';
  auto read = library_.remember<AgeTable>(key, problems_, [&] {
    return AgeTableReader(*table, spec_, stock, time).read(column, range);
  });
  if (read) library_.count_draws(*form.text("at_age"), read->count(AgeTable::kDraw));
  return read;
}

std::shared_ptr<const YearTable> ModelReader::year_table(Section& form, std::string_view key,
                                                         const std::string& default_column,
                                                         Range range) {
  form.require(key, "\"by-year.csv\"");
  const Table* table = library_.table(form, key, "year");
  const std::string column = form.text("column").value_or(default_column);
  if (table == nullptr) return nullptr;
  auto read = library_.remember<YearTable>(
      fmt::format("years\n{}\n{}\n{}", *form.text(key), column, range.describe()), problems_,
      [&] { return to_year_table(*table, column, range); });
  if (read) library_.count_draws(*form.text(key), read->draws);
  return read;
}

}  // namespace shoal

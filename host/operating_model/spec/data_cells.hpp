// The cells that say which year and series a row of observations belongs to.
#pragma once

#include <fmt/core.h>

#include "host/common/numbers.hpp"
#include "host/common/size_caps.hpp"
#include "host/input/table.hpp"

namespace shoal {

inline int year_in(const Table& table, int row) {
  return table.whole(row, table.column("year"), 0, size_caps::kLatestYear);
}

inline int series_in(const Table& table, int row, int column, const Names& names,
                     const std::string& what) {
  const std::string& cell = table.text(row, column);
  if (const int age = table.find("age"); age >= 0) {  // one age of an index
    const std::string own =
        plain_name(fmt::format("{}_{}", cell, to_number(table.text(row, age)).value_or(-1)));
    for (int i = 0; i < count_of(names) && what == "index"; ++i) {
      if (plain_name(names[i]) == own) return i;
    }
  }
  if (const int exact = position(names, cell); exact >= 0) return exact;
  for (int i = 0; i < count_of(names); ++i) {
    if (plain_name(names[i]) == plain_name(cell)) return i;
  }
  if (cell.empty())
    table.fail(
        row,
        fmt::format("this row names no {}. Name one, or remove the row if it is a total or a note.",
                    what));
  table.fail(
      row, fmt::format("the study declares no {} {}. {}", what, quote(cell), suggest(cell, names)));
}

}  // namespace shoal

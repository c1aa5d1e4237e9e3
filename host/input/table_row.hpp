// One row of a table, from text or from a workbook.
#pragma once

#include "host/common/text.hpp"

namespace shoal {

// What a workbook knows of a cell besides its text.
struct CellFacts {
  bool is_number = false;        // so its point is a decimal one
  bool is_uncalculated = false;  // a formula whose value was never worked out
  int year_of_date = 0;          // if it is shown as a date
  int merged_from = 0;           // the line above whose value it repeats
};

struct TableRow {
  int line = 0;
  Names cells;
  bool starts_quoted = false;
  std::vector<CellFacts> facts{};

  CellFacts facts_of(std::size_t cell) const {
    return cell < facts.size() ? facts[cell] : CellFacts();
  }
};

}  // namespace shoal

// One row of a table, from text or from a workbook.
#pragma once

#include "host/common/text.hpp"

namespace shoal {

struct TableRow {
  int line = 0;
  Names cells;
  bool starts_quoted = false;
  // The cells that a workbook holds as numbers. Their point is always a decimal one.
  std::vector<bool> exact{};

  bool is_exact(std::size_t cell) const { return cell < exact.size() && exact[cell]; }
};

}  // namespace shoal

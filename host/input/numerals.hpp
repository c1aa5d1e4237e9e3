// Numbers as offices write them: with a decimal point or comma, and with thousands set apart.
#pragma once

#include <optional>
#include <string_view>

namespace shoal {

// Which decimal marks some cells prove to be in use.
struct DecimalMarks {
  bool point = false, comma = false;

  void learn(std::string_view cell);
  bool any() const { return point || comma; }
  // '.' or ',', or 0 if there is no proof or both are proved.
  char only() const { return point == comma ? '\0' : point ? '.' : ','; }
};

// The mark in a cell such as 1,234 or 1.234, which could be either kind; otherwise 0.
char doubtful_mark(std::string_view cell);

std::optional<double> read_numeral(std::string_view cell, char decimal_mark);
bool is_missing_value(std::string_view cell);

}  // namespace shoal

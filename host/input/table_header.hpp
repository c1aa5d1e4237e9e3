// Finds a table's header among its first rows, and tells a row of units from one of data.
#pragma once

#include <span>

#include "host/input/table_row.hpp"

namespace shoal {

inline constexpr std::size_t kRowsAboveHeader = 200;

// Headers and names match whatever their case and spacing.
std::string plain_name(std::string_view name);
// "Année" and "Catch (t)" are `year` and `catch`.
std::string header_name(std::string_view header);

struct Header {
  int line = 0;  // 0 if there is none
  Names names;
};

// A title may hold the anchor among its words, so this is the last row that has it before a figure.
Header find_header(std::span<const TableRow> first_rows, const std::string& anchor);

// Whether the first row of a body has words where the others have figures, and no figure itself.
bool starts_with_units(std::span<const TableRow> body, int anchor_column);

}  // namespace shoal

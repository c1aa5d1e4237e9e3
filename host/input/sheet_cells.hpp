// The cells of a workbook's sheet, from their XML (ECMA-376, part 1, section 18).
#pragma once

#include <pugixml.hpp>

#include "host/input/table_row.hpp"

namespace shoal {

// Some programs give every name a prefix, as in x:row.
std::string_view local_name(std::string_view name);
pugi::xml_node child_of(pugi::xml_node parent, std::string_view name);
// Plain, or in runs of different fonts.
std::string text_in(pugi::xml_node holder);

inline constexpr std::size_t kSheetColumns = 16384;  // the format's own limit
// From 0, of a reference such as "AB12".
std::size_t column_of(std::string_view reference);

// What the rest of a workbook says about its cells.
struct CellContext {
  Names shared_texts;
  std::vector<bool> date_styles;
  bool dates_from_1904 = false;
  // It asks to be calculated on opening, as programs that cannot calculate do. They save 0.
  bool awaits_calculation = false;

  void read_settings(pugi::xml_node workbook);
  void read_styles(pugi::xml_node style_sheet);
};

struct SheetCell {
  std::string text;
  CellFacts facts{};
};

// Throws std::out_of_range for a shared text that is not there.
SheetCell read_cell(pugi::xml_node cell, const CellContext& context);

}  // namespace shoal

#include "host/input/sheet_cells.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <map>

#include "host/common/size_caps.hpp"
#include "host/input/encoding.hpp"

namespace shoal {
namespace {

// The format writes a character that XML cannot hold as _xHHHH_, such as a line's carriage return.
std::string unescaped(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    unsigned code = 0;
    const bool is_escape = text.size() >= 7 && text.starts_with("_x00") && text[6] == '_' &&
                           std::from_chars(&text[4], &text[6], code, 16).ptr == &text[6] &&
                           code < 128;
    plain += !is_escape ? text[0] : code < ' ' ? ' ' : static_cast<char>(code);
    text.remove_prefix(is_escape ? 7 : 1);
  }
  return std::string(trim(compose_accents(plain)));
}

// Whether a number format shows a year, outside its quoted words, its brackets and its escapes.
bool shows_year(std::string_view format) {
  for (std::size_t at = 0; at < format.size(); ++at) {
    const char c = format[at];
    if (c == 'y' || c == 'Y') return true;
    if (c == '\\') ++at;
    if (c == '"' || c == '[') at = std::min(format.find(c == '[' ? ']' : c, at + 1), format.size());
  }
  return false;
}

// 0 for a number that is itself a likely year, and was only typed into a cell meant for dates.
int year_of_serial(double days, bool from_1904) {
  using namespace std::chrono;
  if (!(days > 0 && days < 2.9e6) || (days >= 1800 && days <= 2200)) return 0;
  const sys_days origin =
      from_1904 ? sys_days(1904y / January / 1) : sys_days(1899y / December / 30);
  return static_cast<int>(
      year_month_day(origin + std::chrono::days(static_cast<int>(days))).year());
}

}  // namespace

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node child_of(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

std::string text_in(pugi::xml_node holder) {
  std::string text = child_of(holder, "t").child_value();
  for (const pugi::xml_node run : holder) {
    if (local_name(run.name()) == "r") text += child_of(run, "t").child_value();
  }
  return unescaped(text);
}

std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char c : reference) {
    if (c >= 'A' && c <= 'Z' && column <= kSheetColumns) column = 26 * column + (c - 'A' + 1);
  }
  return column - 1;
}

void CellContext::read_settings(pugi::xml_node workbook) {
  dates_from_1904 = child_of(workbook, "workbookPr").attribute("date1904").as_bool();
  awaits_calculation = child_of(workbook, "calcPr").attribute("fullCalcOnLoad").as_bool();
}

void CellContext::read_styles(pugi::xml_node style_sheet) {
  std::map<int, bool> is_date{{14, true}, {15, true}, {17, true}, {22, true}};  // those built in
  for (const pugi::xml_node format : child_of(style_sheet, "numFmts"))
    is_date[format.attribute("numFmtId").as_int()] =
        shows_year(format.attribute("formatCode").value());
  for (const pugi::xml_node style : child_of(style_sheet, "cellXfs")) {
    if (local_name(style.name()) == "xf")
      date_styles.push_back(is_date[style.attribute("numFmtId").as_int()]);
  }
}

SheetCell read_cell(pugi::xml_node cell, const CellContext& context) {
  const std::string_view type = cell.attribute("t").as_string("n");
  const pugi::xml_node value = child_of(cell, "v");
  const std::string text(trim(value.child_value()));
  if (type == "inlineStr") return {text_in(child_of(cell, "is"))};
  const bool is_placeholder =
      text.empty() ? type != "str" : text == "0" && context.awaits_calculation;
  if (is_placeholder && !child_of(cell, "f").empty())
    return {"a formula with no saved value", {.is_uncalculated = true}};
  if (type == "s" && !text.empty())
    return {context.shared_texts.at(value.text().as_ullong(SIZE_MAX))};
  if (type == "b") return {text == "1" ? "TRUE" : "FALSE"};
  if (type == "d")
    return {text, {.year_of_date = std::clamp(value.text().as_int(), 0, size_caps::kLatestYear)}};
  const std::optional<double> number = type == "n" ? to_number(text) : std::nullopt;
  if (!number) return {unescaped(text)};
  const std::size_t style = cell.attribute("s").as_uint();
  const bool is_date = style < context.date_styles.size() && context.date_styles[style];
  return {csv_number(*number),
          {.is_number = true,
           .year_of_date = is_date ? year_of_serial(*number, context.dates_from_1904) : 0}};
}

}  // namespace shoal

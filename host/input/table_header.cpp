#include "host/input/table_header.hpp"

#include <algorithm>
#include <array>

#include "host/common/numbers.hpp"
#include "host/input/numerals.hpp"

namespace shoal {
namespace {

bool is_figure(const std::string& cell) {
  return read_numeral(cell, '.') || read_numeral(cell, ',');
}

Names header_names(const TableRow& row) {
  Names names;
  for (const std::string& cell : row.cells) names.push_back(header_name(cell));
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

bool is_unit(const std::string& cell) {
  static const Names units{
      "",         "-",     "%",      "t",       "kt",   "mt",    "kg",     "g",         "lb",
      "cm",       "mm",    "n",      "ton",     "tons", "tonne", "tonnes", "toneladas", "thousands",
      "milliers", "miles", "number", "numbers", "name", "nom",   "nombre", "text"};
  const std::string plain = lower(cell);
  return plain.starts_with('(') || plain.starts_with('[') ||
         (plain.find('/') != std::string::npos && plain.find_first_of("([") == std::string::npos) ||
         position(units, plain.substr(plain.rfind(' ') + 1)) >= 0;
}

// The unit of `year` may be written as a word that would also head that column.
bool gives_units_of(const Header& header, const TableRow& row, int anchor_column) {
  if (position(header.names, header_name(row.cells[anchor_column])) != anchor_column) return false;
  Names others = row.cells;
  others.erase(others.begin() + anchor_column);
  return count_of(header_names(row)) <= count_of(header.names) &&
         std::ranges::all_of(others, is_unit);
}

}  // namespace

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const char c : lower(trim(name))) {
    const bool spacer = c == ' ' || c == '-' || c == '.' || c == '_' || c == '\n';
    if (!spacer || !plain.ends_with('_')) plain += spacer ? '_' : c;
  }
  return plain;
}

std::string header_name(std::string_view header) {
  const std::size_t unit = header.find_first_of("([");
  std::string name = plain_name(unit > 0 && (header.ends_with(')') || header.ends_with(']'))
                                    ? header.substr(0, unit)
                                    : header);
  static const std::array<std::pair<const char*, Names>, 6> aliases{
      {{"year", {"année", "annee", "año", "ano", "yr"}},
       {"age", {"âge", "edad"}},
       {"fleet", {"flottille", "flotte", "flota"}},
       {"catch", {"capture", "captures", "prises", "captura", "capturas"}},
       {"index", {"indice", "índice"}},
       {"value", {"valeur", "valor"}}}};
  for (const auto& [standard, others] : aliases) {
    if (position(others, name) >= 0) return standard;
  }
  return name;
}

Header find_header(std::span<const TableRow> first_rows, const std::string& anchor) {
  Header found;
  for (const TableRow& row : first_rows.first(std::min(first_rows.size(), kRowsAboveHeader))) {
    Names names = header_names(row);
    if (const int column = position(names, anchor); column >= 0) {
      if (!gives_units_of(found, row, column)) found = {row.line, std::move(names)};
    } else if (found.line > 0 && std::ranges::any_of(row.cells, is_figure)) {
      break;
    }
  }
  return found;
}

bool starts_with_units(std::span<const TableRow> body, int anchor_column) {
  if (body.size() < 2 || std::ranges::any_of(body[0].cells, is_figure)) return false;
  const Names &first = body[0].cells, &second = body[1].cells;
  // A mistyped year or value is an error, not a unit.
  const std::string own = anchor_column < count_of(first) ? first[anchor_column] : "";
  if (own.find_first_of("0123456789") <= 1 && !is_unit(own)) return false;
  for (std::size_t c = 0; c < std::min(first.size(), second.size()); ++c) {
    if (!is_missing_value(first[c]) && is_figure(second[c])) return true;
  }
  return false;
}

}  // namespace shoal

#include "host/input/numerals.hpp"

#include <algorithm>
#include <string>

#include "host/common/text.hpp"

namespace shoal {
namespace {

bool all_digits(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; });
}

// Typographic minus signs become '-', and every spacing character or apostrophe becomes ' '.
std::string plain(std::string_view cell) {
  std::string text(cell);
  const auto replace = [&](std::string_view from, std::string_view to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;)
      text.replace(at, from.size(), to);
  };
  replace("\u2212", "-");
  for (const char* spacer : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"}) replace(spacer, " ");
  return text;
}

}  // namespace

std::optional<double> read_numeral(std::string_view cell, char decimal_mark) {
  if (cell.size() > 64) return std::nullopt;
  const std::string text = plain(cell);
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  const std::size_t end =
      std::min({text.find(decimal_mark), text.find_first_of("eE"), text.size()});
  if (end < start) return std::nullopt;
  const std::string whole = text.substr(start, end - start);
  const Names groups = split(whole, whole.find(' ') != std::string::npos ? ' '
                                    : decimal_mark == '.'                ? ','
                                                                         : '.');
  if (groups.size() > 1 && (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0'))
    return std::nullopt;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (!all_digits(groups[i]) || (i > 0 && groups[i].size() != 3)) return std::nullopt;
  }
  std::string rest = text.substr(end);
  if (rest.starts_with(decimal_mark)) {
    rest[0] = '.';
  } else if (rest.find('.') != std::string::npos) {
    return std::nullopt;
  }
  return to_number(text.substr(0, start) + join(groups, "") + rest);
}

void DecimalMarks::learn(std::string_view cell) {
  if (cell.find_first_of(".,") == std::string_view::npos) return;
  const bool as_point = read_numeral(cell, '.').has_value(),
             as_comma = read_numeral(cell, ',').has_value();
  point = point || (as_point && !as_comma);
  comma = comma || (as_comma && !as_point);
}

char doubtful_mark(std::string_view cell) {
  const std::size_t mark = cell.find_first_of(".,");
  return mark != std::string_view::npos && read_numeral(cell, '.') && read_numeral(cell, ',')
             ? cell[mark]
             : '\0';
}

bool is_missing_value(std::string_view cell) {
  if (cell.size() > 4) return false;
  const std::string word = lower(cell);
  return word.empty() || word == "na" || word == "n/a" || word == "#n/a" || word == "nan" ||
         word == "null";
}

}  // namespace shoal

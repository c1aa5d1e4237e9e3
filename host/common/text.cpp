#include "host/common/text.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <numeric>

namespace shoal {
namespace {

// Swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> earlier(b.size() + 1), last(earlier), row(earlier);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 0; i < a.size(); ++i) {
    earlier.swap(last);
    last.swap(row);
    row[0] = i + 1;
    for (std::size_t j = 0; j < b.size(); ++j) {
      row[j + 1] = std::min({last[j] + (a[i] == b[j] ? 0 : 1), row[j] + 1, last[j + 1] + 1});
      if (i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j])
        row[j + 1] = std::min(row[j + 1], earlier[j - 1] + 1);
    }
  }
  return row.back();
}

std::map<std::string, std::string> named_lines(std::string_view text) {
  std::map<std::string, std::string> lines;
  for (const std::string& line : split(text, '\n')) {
    const std::size_t equals = line.find(" = ");
    if (equals != std::string::npos) lines[line.substr(0, equals)] = line.substr(equals + 3);
  }
  return lines;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  const auto blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  for (;;) {
    if (!text.empty() && blank(text.front())) {
      text.remove_prefix(1);
    } else if (!text.empty() && blank(text.back())) {
      text.remove_suffix(1);
    } else if (text.starts_with(kNoBreakSpace)) {
      text.remove_prefix(2);
    } else if (text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(2);
    } else {
      return text;
    }
  }
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (std::size_t i = 0; i < result.size(); ++i) {
    const auto c = static_cast<unsigned char>(result[i]);
    const bool accented = i > 0 && result[i - 1] == '\xC3' && c >= 0x80 && c <= 0x9E && c != 0x97;
    if ((c >= 'A' && c <= 'Z') || accented) result[i] = static_cast<char>(c + 0x20);
  }
  return result;
}

Names split(std::string_view text, char separator) {
  Names parts;
  for (std::size_t start = 0;;) {
    const std::size_t end = text.find(separator, start);
    parts.emplace_back(text.substr(start, end - start));
    if (end == std::string_view::npos) return parts;
    start = end + 1;
  }
}

std::string join(const Names& parts, std::string_view separator) {
  return fmt::format("{}", fmt::join(parts, separator));
}

int position(const Names& names, std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

void add_once(Names& names, const std::string& name) {
  if (position(names, name) < 0) names.push_back(name);
}

std::optional<double> to_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::string suggest(std::string_view wrong, const Names& valid) {
  if (valid.empty()) return "There are none.";
  const std::string lowered = lower(wrong.substr(0, 64));
  std::vector<std::pair<std::size_t, std::size_t>> nearest;  // distances and positions
  nearest.reserve(valid.size());
  for (const std::string& name : valid)
    nearest.emplace_back(edit_distance(lowered, lower(std::string_view(name).substr(0, 64))),
                         nearest.size());
  std::sort(nearest.begin(), nearest.end());
  if (nearest[0].first <= std::max<std::size_t>(2, lowered.size() / 2))
    return fmt::format("Did you mean {}?", quote(valid[nearest[0].second]));
  constexpr std::size_t kMostListed = 8, kMostLetters = 100;
  if (valid.size() <= kMostListed && join(valid).size() <= kMostLetters)
    return fmt::format("The nearest is {}; the choices are {}.", quote(valid[nearest[0].second]),
                       join(valid));
  Names listed;
  for (std::size_t i = 0;
       i < std::min<std::size_t>(4, valid.size()) && join(listed).size() < kMostLetters / 2; ++i)
    listed.push_back(quote(valid[nearest[i].second]));
  return fmt::format("The nearest {} {}, of {}.", listed.size() == 1 ? "is" : "are", join(listed),
                     counted(static_cast<double>(valid.size()), "choice"));
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 100);
  while (length < text.size() && length > 0 && (text[length] & 0xC0) == 0x80)
    --length;  // whole characters
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

std::string with_commas(double count) {
  std::string digits = fmt::format("{:.0f}", count);
  for (auto i = std::ssize(digits) - 3; i > (count < 0 ? 1 : 0); i -= 3) digits.insert(i, ",");
  return digits;
}

std::string counted(double count, std::string_view thing) {
  if (count == 1) return fmt::format("1 {}", thing);
  const bool ends_in_y = thing.ends_with("ry");
  thing.remove_suffix(ends_in_y ? 1 : 0);
  return fmt::format("{} {}{}", with_commas(count), thing, ends_in_y ? "ies" : "s");
}

std::string as_bytes(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.0f} PB", bytes);
}

std::string as_duration(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  return seconds < 48 * 3600 ? fmt::format("{:.1f} h", seconds / 3600)
                             : fmt::format("{:.1f} days", seconds / 86400);
}

std::string as_figure(double value) {
  if (std::isnan(value)) return "-";
  const double size = std::abs(value);
  if (size >= 1e10 || (size > 0 && size < 1e-3)) return fmt::format("{:.2e}", value);
  if (size >= 1000) return with_commas(value);
  return fmt::format("{:.{}f}", value, size >= 100 ? 1 : size >= 10 ? 2 : 3);
}

std::string csv_text(std::string_view text) {
  const std::string_view start = trim(text).substr(0, 1);
  const bool runs =
      text.starts_with('\t') || text.starts_with('\r') || start.find_first_of("=+-@") == 0;
  if (!runs && text.find_first_of(",;\t\"\r\n") == std::string_view::npos) return std::string(text);
  return fmt::format("\"{}{}\"", runs ? "'" : "", join(split(text, '"'), "\"\""));
}

std::string csv_number(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }
std::string csv_number(float value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

std::uint64_t hash_of(std::string_view bytes) { return XXH64(bytes.data(), bytes.size(), 0); }
std::string digest_of(std::string_view bytes) { return fmt::format("#{:016x}", hash_of(bytes)); }

Names changed_lines(std::string_view before, std::string_view after) {
  const auto old_lines = named_lines(before), new_lines = named_lines(after);
  Names changes;
  for (const auto& [name, value] : new_lines) {
    const auto old = old_lines.find(name);
    if (old == old_lines.end()) {
      changes.push_back(name + " is new");
    } else if (old->second != value) {
      changes.push_back(value.starts_with('#')
                            ? name + " has changed"
                            : fmt::format("{} was {} and is now {}", name, old->second, value));
    }
  }
  for (const auto& [name, value] : old_lines) {
    if (!new_lines.contains(name)) changes.push_back(name + " is gone");
  }
  return changes;
}

}  // namespace shoal

#include "host/import/ss3_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/common/numbers.hpp"
#include "host/common/text.hpp"

namespace shoal {
namespace {

constexpr std::string_view kBlanks = " \t\r";

std::string_view first_word(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_first_of(kBlanks));
}

}  // namespace

double ReportLine::number(int word) const {
  if (word < 0 || word >= count_of(words))
    throw InputError(
        place.say("this row is cut short. Copy the report again, or run the model again."));
  if (words[word] == "_" || words[word] == "-" || words[word] == "NA") return kMissing;
  const std::optional<double> value = to_number(words[word]);
  if (!value)
    throw InputError(place.say(fmt::format("{} should be a number.", quote(words[word]))));
  return *value;
}

int ReportLine::whole(int word) const {
  const double value = number(word);
  if (!(std::abs(value) < 1e6) || value != std::floor(value))
    throw InputError(place.say(fmt::format("{} should be a whole number.", quote(words[word]))));
  return static_cast<int>(value);
}

int ReportTable::find(std::string_view name) const {
  const auto found = std::find(header.words.begin(), header.words.end(), name);
  return found == header.words.end() ? -1 : static_cast<int>(found - header.words.begin());
}

int ReportTable::column(std::string_view name) const {
  if (find(name) < 0)
    throw InputError(header.place.say(fmt::format("this table has no column {}.", quote(name))));
  return find(name);
}

std::vector<double> ReportTable::at_age(const ReportLine& row) const {
  std::vector<double> values;
  for (int i = column("0"); i < count_of(header.words); ++i) values.push_back(row.number(i));
  return values;
}

Ss3Report::Ss3Report(std::string_view text, Place file) : file_(std::move(file)) {
  if (text.starts_with("#V3.2")) refuse("a version before 3.30");
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1);
    lines_.push_back(text.substr(0, text[end] == '\n' ? end : end + 1));
    text.remove_prefix(end + 1);
  }
}

void Ss3Report::refuse(std::string_view feature) const {
  throw InputError(file_.say(fmt::format("this run has {}, which cannot be imported.", feature)));
}

ReportLine Ss3Report::line(int index) const {
  ReportLine result{file_.at(index + 1), {}};
  std::string_view rest = lines_[index];
  for (std::string_view word = first_word(rest); !word.empty(); word = first_word(rest)) {
    result.words.push_back(word);
    rest.remove_prefix(word.data() + word.size() - rest.data());
  }
  return result;
}

int Ss3Report::start_of(std::string_view keyword) const {
  for (int i = 0; i < count_of(lines_); ++i) {
    const std::string_view word = first_word(lines_[i]);  // some versions write (Begin) as (begin)
    if (word == keyword || (keyword.ends_with(')') && lower(word) == lower(keyword))) return i;
  }
  throw InputError(file_.say(
      fmt::format("the section {} is missing. Run the model with detailed output.", keyword)));
}

ReportTable Ss3Report::table_at(const ReportLine& header) const {
  ReportTable table{header, {}};
  for (int i = header.place.line;
       i < count_of(lines_) && !first_word(lines_[i]).empty() && trim(lines_[i]) != "#"; ++i)
    table.rows.push_back(line(i));
  return table;
}

ReportTable Ss3Report::table(std::string_view keyword,
                             const std::vector<std::string_view>& starts) const {
  const int start = start_of(keyword);
  for (int i = start + 1; i < count_of(lines_); ++i) {
    if (std::count(starts.begin(), starts.end(), first_word(lines_[i])) > 0)
      return table_at(line(i));
  }
  throw InputError(file_.at(start + 1).say(
      fmt::format("{} has no table that starts with {}.", keyword, starts[0])));
}

std::optional<std::pair<ReportLine, int>> Ss3Report::find(std::string_view keyword,
                                                          std::string_view word) const {
  for (int i = start_of(keyword); i < count_of(lines_); ++i) {
    if (lines_[i].find(word) == std::string_view::npos) continue;
    const ReportLine found = line(i);
    const auto at = std::find(found.words.begin(), found.words.end(), word);
    if (at != found.words.end())
      return std::pair(found, static_cast<int>(at - found.words.begin()));
  }
  return std::nullopt;
}

std::optional<double> Ss3Report::number(std::string_view keyword, std::string_view word,
                                        int offset) const {
  const auto found = find(keyword, word);
  if (!found) return std::nullopt;
  return found->first.number(found->second + offset);
}

}  // namespace shoal

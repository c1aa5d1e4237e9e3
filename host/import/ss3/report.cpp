#include "host/import/ss3/report.hpp"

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

int ReportLine::whole(int word, int least, int most) const {
  const double value = number(word);
  if (!(value >= least && value <= most) || value != std::floor(value))
    throw InputError(place.say(fmt::format("{} should be a whole number from {} to {}.",
                                           quote(words[word]), least, most)));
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

std::vector<double> ReportTable::at_age(const ReportLine& row, int oldest) const {
  std::vector<double> values(oldest + 1);
  for (int a = 0, first = column("0"); a <= oldest; ++a)
    values[a] = std::fmax(row.number(first + a), 0);
  return values;
}

Ss3Report::Ss3Report(std::string_view text, Place file)
    : lines_(lines_of(text)), file_(std::move(file)) {
  if (text.starts_with("#V3.") && text.substr(4, 1) < "3")
    throw InputError(
        file_.say(fmt::format("this report is from version {}, which cannot be imported. Convert "
                              "the model to 3.30 with ss_trans, and run it again.",
                              text.substr(2, 4))));
}

void Ss3Report::refuse(std::string_view feature) const {
  throw InputError(file_.say(fmt::format("this run has {}, which cannot be imported.", feature)));
}

void Ss3Report::fail_as_cut_off(const std::string& where) const {
  throw InputError(
      file_.at(count_of(lines_))
          .say(fmt::format("the file is cut off here, {}. Copy it again, or let the run finish.",
                           where)));
}

ReportLine Ss3Report::line(int index) const {
  return {file_.at(index + 1), words_of(lines_[index])};
}

int Ss3Report::line_of(std::string_view keyword) const {
  for (int i = 0; i < count_of(lines_); ++i) {
    const std::string_view word = first_word(lines_[i]);  // some versions write (Begin) as (begin)
    if (word == keyword || (keyword.ends_with(')') && lower(word) == lower(keyword))) return i;
  }
  return -1;
}

// A report that was not cut off has one of the sections that come last.
int Ss3Report::start_of(std::string_view keyword) const {
  if (const int found = line_of(keyword); found >= 0) return found;
  const std::string lack = fmt::format("the section {} is missing", keyword);
  if (std::ranges::none_of(std::array{"MEAN_SIZE_TIMESERIES", "AGE_LENGTH_KEY", "Dynamic_Bzero",
                                      "SPR/YPR_Profile", "Z_AT_AGE_Annual_2"},
                           [&](const char* late) { return has(late); }))
    fail_as_cut_off("or the run wrote only a brief report: " + lack);
  throw InputError(file_.say(
      lack + ". Switch it on under detailed output in starter.ss, and run the model again."));
}

ReportTable Ss3Report::table_at(const ReportLine& header) const {
  ReportTable table{header, {}};
  for (int i = header.place.line;; ++i) {
    if (i + 1 >= count_of(lines_)) fail_as_cut_off("within a table");
    ReportLine row = line(i);
    if (row.words.size() < 2 || row.words[1].starts_with("report:")) return table;
    table.rows.push_back(std::move(row));
  }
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

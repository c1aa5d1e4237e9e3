#include "host/import/ices/lowestoft_file.hpp"

#include <fmt/core.h>

#include "host/common/numbers.hpp"

namespace shoal {
namespace {

bool is_value(std::string_view word) { return word == "NA" || to_number(word); }

Names split_at(std::string_view line, std::string_view marks) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [&](char c) { return marks.find(c) != std::string_view::npos; }, ' ');
  const std::vector<std::string_view> words = words_of(spaced);
  return {words.begin(), words.end()};
}

// Words after the values of a line are a remark.
int leading_values(const Names& words) {
  return static_cast<int>(std::ranges::find_if_not(words, is_value) - words.begin());
}

}  // namespace

LowestoftFile::LowestoftFile(const Source& source) : place_(source.place()), text_(source.text) {
  int number = 0;
  for (std::string_view line : lines_of(text_)) {
    line = line.substr(0, line.find('#'));
    if (++number > 1 && !split_at(line, ",;").empty()) lines_.push_back({number, line});
  }
  learn_commas();
}

// Commas set numbers apart if the file has a decimal point, or a comma that is not within a number.
void LowestoftFile::learn_commas() {
  for (const Line& line : lines_) {
    for (const std::string& word : split_at(line.text, ";")) {
      if (word.find_first_not_of("0123456789.,eE+-NA") != std::string::npos) break;
      const std::size_t comma = word.find(',');
      const bool has_comma = comma != std::string::npos;
      if (word.find('.') != std::string::npos ||
          (has_comma && (comma == 0 || word.back() == ',' || comma != word.rfind(','))))
        may_have_decimal_commas_ = false;
      if (has_comma && (word.size() - comma != 4 || comma > 3 || word[0] == '0'))
        may_have_thousands_ = false;
    }
  }
}

Names LowestoftFile::words(const Line& line, int wanted) const {
  Names found = split_at(line.text, ";");
  if (!may_have_decimal_commas_ || line.text.find(',') == std::string_view::npos)
    return split_at(line.text, ",;");
  for (std::string& word : found) std::ranges::replace(word, ',', '.');
  if (wanted == 2 && leading_values(found) == 1) return split_at(line.text, ",;");
  if (may_have_thousands_ && leading_values(found) > 0 &&
      leading_values(found) != leading_values(split_at(line.text, ",;")))
    throw InputError(place_.at(line.number)
                         .say("the commas may set off thousands or decimals. Remove the first "
                              "kind, and write the second as points."));
  return found;
}

int LowestoftFile::type() const {
  if (lines_.size() < 4) return 0;
  const Names words = split_at(lines_[0].text, ",;");
  const double first = to_number(words[0]).value_or(0),
               second = words.size() > 1 ? to_number(words[1]).value_or(0) : 0;
  return first > 100 && first < 200                 ? static_cast<int>(first)
         : first == 1 && second > 0 && second < 100 ? static_cast<int>(second)
                                                    : 0;
}

const LowestoftFile::Line& LowestoftFile::next() {
  if (at_ == lines_.size())
    fail("the file is cut off here: it has fewer values than its years and ages need.");
  return lines_[at_++];
}

void LowestoftFile::fail(const std::string& message) const {
  throw InputError(place_.at(lines_[std::max<std::size_t>(at_, 1) - 1].number).say(message));
}

std::string LowestoftFile::name() { return split_at(next().text, ",;")[0]; }

// They start on a new line and may run over several. `rest` gets what follows on the last.
std::vector<double> LowestoftFile::values(int count, Names& rest) {
  std::vector<double> found;
  while (count_of(found) < count) {
    rest = words(next(), count);
    auto word = rest.begin();
    for (; word != rest.end() && count_of(found) < count; ++word) {
      if (!is_value(*word)) fail(fmt::format("{} should be a number.", quote(*word)));
      found.push_back(to_number(*word).value_or(kMissing));
    }
    rest.erase(rest.begin(), word);
  }
  return found;
}

std::vector<double> LowestoftFile::settings(int count) {
  Names remarks;
  return values(count, remarks);
}

YearSpan LowestoftFile::span(int most) {
  const std::vector<double> ends = settings(2);
  if (!(ends[0] >= 0 && ends[1] >= ends[0] && ends[1] <= most))
    fail(fmt::format("this should be a first and a last, from 0 to {}.", most));
  return {static_cast<int>(ends[0]), static_cast<int>(ends[1])};
}

// A first row of values may happen to equal the ages, but then the table needs it.
bool LowestoftFile::heads_the_ages(YearSpan ages, int rows, int width) const {
  Names head = split_at(lines_[at_].text, ",;+");
  head.erase(head.begin(), std::ranges::find_if(head, is_value));
  if (count_of(head) != ages.last - ages.first + 1) return false;
  for (int a = 0; a < count_of(head); ++a) {
    if (to_number(head[a]) != ages.first + a) return false;
  }
  int below = 0;
  for (std::size_t i = at_ + 1; i < lines_.size() && below < rows * width; ++i)
    below += leading_values(words(lines_[i], width));
  return below >= rows * width;
}

std::vector<double> LowestoftFile::row(int year, int width, bool starts_with_year) {
  Names rest;
  std::vector<double> found = values(width + (starts_with_year ? 1 : 0), rest);
  if (starts_with_year && found[0] != year)
    fail(fmt::format("this row should start with its year, {}.", year));
  if (starts_with_year) found.erase(found.begin());
  const int surplus = leading_values(rest);
  if (surplus > 1 || (surplus == 1 && to_number(rest[0]) != year))
    fail(
        fmt::format("the row of {} has {} more than the {} that its ages need. Mend the row, or "
                    "the ages at the top.",
                    year, counted(surplus, "value"), width));
  return found;
}

std::vector<std::vector<double>> LowestoftFile::table(YearSpan years, YearSpan ages, int width) {
  const int count = years.last - years.first + 1;
  if (at_ < lines_.size() && heads_the_ages(ages, count, width)) ++at_;
  const Names first = at_ < lines_.size() ? words(lines_[at_], width) : Names();
  const bool has_years = leading_values(first) > width && to_number(first[0]) == years.first;
  std::vector<std::vector<double>> rows;
  for (int year = years.first; year <= years.last; ++year)
    rows.push_back(row(year, width, has_years));
  return rows;
}

std::optional<Place> LowestoftFile::more(bool even_words) const {
  if (at_ == lines_.size() || !(even_words || is_value(split_at(lines_[at_].text, ",;")[0])))
    return std::nullopt;
  return place_.at(lines_[at_].number);
}

}  // namespace shoal

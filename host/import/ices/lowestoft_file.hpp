// The numbers in one file of a Lowestoft (VPA) set.
#pragma once

#include "host/import/source.hpp"
#include "host/input/section.hpp"

namespace shoal {

// It holds the lines after the title, without comments or blanks. Members throw InputError.
class LowestoftFile {
 public:
  explicit LowestoftFile(const Source& source);
  LowestoftFile(const LowestoftFile&) = delete;
  LowestoftFile& operator=(const LowestoftFile&) = delete;

  // Over 100 for a file of surveys, and 0 for one that is of no set.
  int type() const;

  std::string name();
  // The first values of a line of settings.
  std::vector<double> settings(int count);
  YearSpan span(int most);

  // A row for each of the years. A row starts on a new line, may run over several, and may have its
  // year before or after it. A row of the ages above the first is passed over.
  std::vector<std::vector<double>> table(YearSpan years, YearSpan ages, int width);

  // Where the next line is, if it starts with a number or `even_words`.
  std::optional<Place> more(bool even_words) const;

  [[noreturn]] void fail(const std::string& message) const;

 private:
  struct Line {
    int number;
    std::string_view text;
  };

  void learn_commas();
  // `wanted` settles whether a lone 12,34 is one number or two.
  Names words(const Line& line, int wanted) const;
  const Line& next();
  bool heads_the_ages(YearSpan ages, int rows, int width) const;
  std::vector<double> values(int count, Names& rest);
  std::vector<double> row(int year, int width, bool starts_with_year);

  Place place_;
  std::string text_;
  std::vector<Line> lines_;
  std::size_t at_ = 0;
  bool may_have_decimal_commas_ = true;
  bool may_have_thousands_ = true;  // every comma has three digits after it
};

}  // namespace shoal

// The sections and tables of Stock Synthesis's Report.sso. Versions differ in their notes and
// columns, so everything is found by name. Members throw InputError for what they cannot find.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "host/import/source.hpp"

namespace shoal {

struct ReportLine {
  Place place;
  std::vector<std::string_view> words;

  // Missing for "_", "-" or "NA".
  double number(int word) const;
  int whole(int word, int least = 0, int most = 9999) const;
};

// A header and its rows, which end at a blank line, a lone # or the next section.
struct ReportTable {
  ReportLine header;
  std::vector<ReportLine> rows;

  int find(std::string_view name) const;  // -1 if absent
  int column(std::string_view name) const;
  // The columns from the one headed 0. A missing value counts as 0.
  std::vector<double> at_age(const ReportLine& row, int oldest) const;
};

class Ss3Report {
 public:
  // `text` must outlive it, and all that it returns.
  Ss3Report(std::string_view text, Place file);

  bool has(std::string_view keyword) const { return line_of(keyword) >= 0; }
  // The first table after the keyword whose header starts with one of these words.
  ReportTable table(std::string_view keyword, const std::vector<std::string_view>& starts) const;
  ReportTable table_at(const ReportLine& header) const;
  // The first line from the keyword on that has this word, and the word's position.
  std::optional<std::pair<ReportLine, int>> find(std::string_view keyword,
                                                 std::string_view word) const;
  // The number that comes `offset` words after such a word.
  std::optional<double> number(std::string_view keyword, std::string_view word,
                               int offset = 1) const;

  [[noreturn]] void refuse(std::string_view feature) const;

 private:
  int line_of(std::string_view keyword) const;  // -1 if absent
  int start_of(std::string_view keyword) const;
  [[noreturn]] void fail_as_cut_off(const std::string& where) const;
  ReportLine line(int index) const;

  std::vector<std::string_view> lines_;
  Place file_;
};

}  // namespace shoal

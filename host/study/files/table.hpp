// A table as a spreadsheet, R or a text editor saved it. docs/tables.md lists the forms it takes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/common/problems.hpp"
#include "host/study/files/numerals.hpp"

namespace shoal {

// Headers and names match whatever their case and spacing.
std::string plain_name(std::string_view name);

// Every member throws InputError, with the file and line, for what it cannot read.
class Table {
 public:
  // The header is the first row that has the column `anchor`.
  Table(std::string_view bytes, Place file, std::string_view anchor);

  int rows() const { return static_cast<int>(rows_.size()); }
  const Names& headers() const { return headers_; }
  Place place() const { return file_.at(header_line_); }
  Place place(int row) const { return file_.at(rows_[row].line); }

  // The position of a column, or -1.
  int find(std::string_view name) const;
  int column(std::string_view name) const;

  const std::string& text(int row, int column) const { return rows_[row].cells[column]; }
  // Missing for a blank or NA.
  double number(int row, int column) const;
  double required(int row, int column) const;
  int whole(int row, int column, int least, int most) const;
  [[noreturn]] void fail(int row, const std::string& message) const {
    throw InputError(place(row).say(message));
  }

  struct Row {
    int line = 0;
    Names cells;
    bool starts_quoted = false;
  };

 private:
  void keep_body(std::vector<Row> body);
  char decimal_mark(int row, int column) const;

  Place file_;
  int header_line_ = 0;
  char delimiter_ = ',';
  Names headers_;
  std::vector<Row> rows_;
  std::vector<DecimalMarks> column_marks_;
  DecimalMarks table_marks_;
};

}  // namespace shoal

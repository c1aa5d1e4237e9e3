// A table as a spreadsheet, R or a text editor saved it. docs/tables.md lists the forms it takes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/common/problems.hpp"
#include "host/common/size_caps.hpp"
#include "host/input/numerals.hpp"
#include "host/input/table_header.hpp"

namespace shoal {

// Every member throws InputError, with the file and line, for what it cannot read.
class Table {
 public:
  // The header is the row that has the column `anchor`. Of a workbook it reads `sheet`, or else the
  // only sheet that has such a header.
  Table(std::string_view bytes, Place file, std::string_view anchor, const std::string& sheet = "",
        std::size_t most_cells = size_caps::kTableCells);

  // That a row of units under the header was passed over. Empty if there is none.
  std::string note() const {
    return units_line_ == 0 ? ""
                            : file_.at(units_line_)
                                  .say("this row is taken to give units. Nothing is converted.");
  }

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

 private:
  // These set the header, and give every row.
  std::vector<TableRow> read_text(std::string_view bytes, const std::string& anchor,
                                  std::size_t most_cells);
  std::vector<TableRow> read_sheet(std::string_view bytes, const std::string& sheet,
                                   const std::string& anchor);
  void keep_body(std::vector<TableRow> body);
  char decimal_mark(int row, int column) const;
  double value_in(int row, int column) const;

  Place file_;
  int header_line_ = 0, units_line_ = 0;
  char delimiter_ = ',';
  Names headers_;
  std::vector<TableRow> rows_;
  std::vector<DecimalMarks> column_marks_;
  DecimalMarks table_marks_;
};

}  // namespace shoal

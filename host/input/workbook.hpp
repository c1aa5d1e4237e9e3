// The sheets of an .xlsx workbook (ECMA-376), as rows of cells.
#pragma once

#include <memory>

#include "host/common/problems.hpp"
#include "host/input/table_row.hpp"

namespace shoal {

// "data.xlsx#Catch" names a sheet. Any other name is all `file`.
struct TableName {
  explicit TableName(const std::string& name);

  std::string file, sheet;

  // What its rows are drawn by: the same for a sheet as for a CSV file of that name.
  std::string drawn_as() const;
};

struct CellContext;

// Members throw InputError if it is damaged, or past the limits on size.
class Workbook {
 public:
  static bool is_one(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

  // The bytes must outlive it.
  Workbook(std::string_view bytes, Place file);
  ~Workbook();
  Workbook(const Workbook&) = delete;
  Workbook& operator=(const Workbook&) = delete;

  const Names& sheets() const { return sheets_; }
  // The rows that are not empty, up to `most` of them. A formula gives the value that was saved,
  // and a cell that is merged over several rows stands in each.
  std::vector<TableRow> rows(int sheet, std::size_t most = SIZE_MAX) const;

 private:
  class Archive;

  std::unique_ptr<Archive> archive_;
  std::unique_ptr<CellContext> context_;
  Names sheets_, sheet_parts_;
};

}  // namespace shoal

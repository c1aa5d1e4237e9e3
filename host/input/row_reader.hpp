// Splits text into rows as RFC 4180 does, but passes over comments and empty rows.
#pragma once

#include "host/common/problems.hpp"
#include "host/common/size_caps.hpp"
#include "host/input/table_row.hpp"

namespace shoal {

// A space as the delimiter stands for any run of spaces.
class RowReader {
 public:
  RowReader(std::string_view text, char delimiter, Place file,
            std::size_t most_cells = size_caps::kTableCells)
      : text_(text), delimiter_(delimiter), file_(std::move(file)), most_cells_(most_cells) {}

  // Throws InputError.
  bool next(TableRow& row);

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool at_comment() const;
  void skip_spaces();
  [[noreturn]] void fail(const std::string& message) const;
  std::string cell();
  std::string quoted();

  std::string_view text_;
  char delimiter_;
  Place file_;
  std::size_t most_cells_, at_ = 0, cells_ = 0;
  int line_ = 0;
};

}  // namespace shoal

// Tidy tables and labelled arrays, as data frames and xarray have them.
#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

namespace shoal {

using Names = std::vector<std::string>;
// The bytes of some files, by name.
using Files = std::map<std::string, std::string>;

struct Column {
  std::string name;
  std::variant<Names, std::vector<int>, std::vector<double>> values;  // NaN where one is missing

  std::size_t size() const;
};

struct Frame {
  using Cell = std::variant<std::string, int, double>;

  std::vector<Column> columns;

  std::size_t rows() const { return columns.empty() ? 0 : columns[0].size(); }
  // One cell for each column, and of its type.
  void add_row(const std::vector<Cell>& cells);
  // Throws InputError if there is none.
  const Column& column(const std::string& name) const;
  // Text that a spreadsheet would run as a formula gets an apostrophe in front.
  std::string csv() const;
};

using Frames = std::map<std::string, Frame>;

struct Array {
  std::vector<Column> dimensions;  // each with its labels
  std::vector<float> values;       // the last dimension varies fastest
};

}  // namespace shoal

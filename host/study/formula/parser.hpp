// The formula language, from text to a tree. docs/formulas.md describes it.
#pragma once

#include <string>
#include <vector>

#include "host/study/problems.hpp"

namespace shoal {

struct Expression {
  // Operators are calls too, named by their symbol. A range is the call ":".
  enum class Kind { kNumber, kName, kCall, kInYear };

  Kind kind = Kind::kNumber;
  std::string name;
  double number = 0;
  std::vector<Expression> arguments;
  int offset = 0;  // in the text
  int depth = 1;
};

struct Formula {
  std::string text;
  std::string key;  // where it stands in the study
  Place place;
  Expression root;

  // Shows the text with a mark under the column.
  [[noreturn]] void fail(int offset, const std::string& message) const;
};

// Throws InputError.
Formula parse_formula(const std::string& text, const std::string& key, const Place& place);

}  // namespace shoal

// The formula language, from text to a tree. docs/formulas.md describes it.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "host/common/problems.hpp"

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

inline bool contains(const Expression& expression, Expression::Kind kind, const std::string& name) {
  return (expression.kind == kind && expression.name == name) ||
         std::any_of(expression.arguments.begin(), expression.arguments.end(),
                     [&](const Expression& inner) { return contains(inner, kind, name); });
}
inline bool mentions(const Expression& expression, const std::string& name) {
  return contains(expression, Expression::Kind::kName, name);
}
inline bool calls(const Expression& expression, const std::string& function) {
  return contains(expression, Expression::Kind::kCall, function);
}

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

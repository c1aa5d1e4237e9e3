// Named formulas: a study's `define`, and a procedure's `let`.
#pragma once

#include <map>

#include "host/formula/parser.hpp"
#include "host/input/section.hpp"

namespace shoal {

// Each may use those before it.
using Definitions = std::vector<std::pair<std::string, Formula>>;

// The entries of a table of formulas, in their order. With `first_values`, one may be written as
// { value = FORMULA, first = NUMBER }, and that number is put there.
Definitions read_definitions(Section& parent, std::string_view key,
                             std::map<std::string, double>* first_values = nullptr);

// A key's formula or number. Throws InputError.
Formula read_formula(Section& keys, std::string_view key);

}  // namespace shoal

// Named formulas: a study's `define`, and a procedure's `let`.
#pragma once

#include "host/formula/parser.hpp"
#include "host/input/section.hpp"

namespace shoal {

// The entries of a table of formulas, in their order.
std::vector<std::pair<std::string, Formula>> read_definitions(Section& parent,
                                                              std::string_view key);

}  // namespace shoal

// Columns of text, lined up for a terminal.
#pragma once

#include "host/common/text.hpp"

namespace shoal {

// The first row is the header. The first `left_columns` are set flush left, and the rest flush
// right.
std::string line_up(const std::vector<Names>& rows, int left_columns = 1);
// Likewise, but a wide table is cut into blocks that each repeat the left columns.
std::string line_up_in_blocks(const std::vector<Names>& rows, int left_columns);

}  // namespace shoal

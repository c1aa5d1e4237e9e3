#include "host/common/text_table.hpp"

#include <algorithm>

namespace shoal {

std::string line_up(const std::vector<Names>& rows, int left_columns) {
  const auto width_of = [](const std::string& cell) -> std::size_t {
    return std::count_if(cell.begin(), cell.end(), [](char c) { return (c & 0xC0) != 0x80; });
  };
  std::vector<std::size_t> widths;
  for (const Names& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], width_of(row[c]));
  }
  std::string text;
  for (const Names& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - width_of(row[c]), ' ');
      std::string cell = row[c];
      std::replace_if(
          cell.begin(), cell.end(), [](unsigned char x) { return x < ' '; }, ' ');
      text += c == 0 ? "" : "  ";
      text += static_cast<int>(c) < left_columns ? cell + padding : padding + cell;
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string line_up_in_blocks(const std::vector<Names>& rows, int left_columns) {
  constexpr std::size_t kWidest = 132;
  const auto block = [&](std::size_t first, std::size_t end) {
    std::vector<Names> part;
    for (const Names& row : rows) {
      Names& cells = part.emplace_back(row.begin(), row.begin() + left_columns);
      for (std::size_t c = first; c < std::min(end, row.size()); ++c) cells.push_back(row[c]);
    }
    return line_up(part, left_columns);
  };
  Names blocks;
  for (std::size_t first = left_columns, end = first; first < rows[0].size(); first = end) {
    for (++end; end < rows[0].size() && block(first, end + 1).find('\n') <= kWidest;) ++end;
    blocks.push_back(block(first, end));
  }
  return join(blocks, "\n");
}

}  // namespace shoal

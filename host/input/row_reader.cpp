#include "host/input/row_reader.hpp"

#include <algorithm>

namespace shoal {

bool RowReader::next(TableRow& row) {
  while (at_ < text_.size()) {
    skip_spaces();
    row = {++line_, {}, peek() == '"'};
    if (at_comment()) {
      at_ = std::min(text_.find('\n', at_), text_.size()) + 1;
      continue;
    }
    do {
      if (++cells_ > most_cells_)
        fail("the table has more than " + with_commas(static_cast<double>(most_cells_)) +
             " cells.");
      row.cells.emplace_back(trim(cell()));
    } while (at_ < text_.size() && text_[at_++] != '\n');
    if (!std::ranges::all_of(row.cells, &std::string::empty)) return true;
  }
  return false;
}

// A lone "#" heads a column of row numbers; it starts no comment.
bool RowReader::at_comment() const {
  const bool is_lone = at_ + 1 < text_.size() && text_[at_ + 1] == delimiter_ && delimiter_ != ' ';
  return peek() == '#' && !text_.substr(at_).starts_with("#N/A") && !is_lone;
}

void RowReader::skip_spaces() {
  while (peek() == ' ') ++at_;
}

void RowReader::fail(const std::string& message) const {
  throw InputError(file_.at(line_).say(message));
}

std::string RowReader::cell() {
  skip_spaces();
  std::string content = peek() == '"' ? quoted() : "";
  while (peek() != delimiter_ && peek() != '\n') content += text_[at_++];
  return content;
}

std::string RowReader::quoted() {
  std::string content;
  int lines = 0;
  for (++at_;; ++at_) {
    if (at_ >= text_.size()) fail("a quotation mark opens here and never closes.");
    if (text_[at_] == '"' && (++at_, peek() != '"')) break;
    lines += text_[at_] == '\n' ? 1 : 0;
    content += text_[at_];
  }
  line_ += lines;
  return content;
}

}  // namespace shoal

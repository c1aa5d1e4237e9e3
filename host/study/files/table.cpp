#include "host/study/files/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "host/common/limits.hpp"
#include "host/common/numbers.hpp"
#include "host/study/files/encoding.hpp"

namespace shoal {
namespace {

constexpr int kRowsAboveHeader = 200;

// Splits text into rows as RFC 4180 does, but passes over comments and empty rows. A space as the
// delimiter stands for any run of spaces.
class RowReader {
 public:
  RowReader(std::string_view text, char delimiter, Place file)
      : text_(text), delimiter_(delimiter), file_(std::move(file)) {}

  bool next(Table::Row& row) {
    while (at_ < text_.size()) {
      skip_spaces();
      row = {++line_, {}, peek() == '"'};
      if (peek() == '#' && !text_.substr(at_).starts_with("#N/A") && !is_delimiter(at_ + 1)) {
        at_ = std::min(text_.find('\n', at_), text_.size()) + 1;
        continue;
      }
      do {
        if (++cells_ > limits::kTableCells)
          fail(fmt::format("the table has more than {} cells.", with_commas(limits::kTableCells)));
        row.cells.emplace_back(trim(cell()));
      } while (at_ < text_.size() && text_[at_++] != '\n');
      if (std::any_of(row.cells.begin(), row.cells.end(),
                      [](const std::string& c) { return !c.empty(); }))
        return true;
    }
    return false;
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  // A lone "#" heads a column of row numbers; it starts no comment.
  bool is_delimiter(std::size_t at) const {
    return at < text_.size() && text_[at] == delimiter_ && delimiter_ != ' ';
  }
  void skip_spaces() {
    while (peek() == ' ') ++at_;
  }
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(file_.at(line_).say(message));
  }

  std::string cell() {
    skip_spaces();
    std::string content = peek() == '"' ? quoted() : "";
    while (peek() != delimiter_ && peek() != '\n') content += text_[at_++];
    return content;
  }

  std::string quoted() {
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

  std::string_view text_;
  char delimiter_;
  Place file_;
  std::size_t at_ = 0, cells_ = 0;
  int line_ = 0;
};

// "Année" and "Catch (t)" are `year` and `catch`.
std::string header_name(std::string_view header) {
  const std::size_t unit = header.find_first_of("([");
  std::string name = plain_name(unit > 0 && (header.ends_with(')') || header.ends_with(']'))
                                    ? header.substr(0, unit)
                                    : header);
  static const std::array<std::pair<const char*, Names>, 6> aliases{
      {{"year", {"année", "annee", "año", "ano", "yr"}},
       {"age", {"âge", "edad"}},
       {"fleet", {"flottille", "flotte", "flota"}},
       {"catch", {"capture", "captures", "prises", "captura", "capturas"}},
       {"index", {"indice", "índice"}},
       {"value", {"valeur", "valor"}}}};
  for (const auto& [standard, others] : aliases) {
    if (position(others, name) >= 0) return standard;
  }
  return name;
}

Names header_names(const Table::Row& row) {
  Names names;
  for (const std::string& cell : row.cells) names.push_back(header_name(cell));
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

struct Header {
  char delimiter = ',';
  int line = 0;
  Names names;
};

// A title may hold the anchor among its words, so a header must be followed by a row of figures.
Header find_header(std::string_view text, char delimiter, const Place& file,
                   const std::string& anchor) {
  Header found{delimiter, 0, {}};
  try {
    RowReader reader(text, delimiter, file);
    Table::Row row;
    for (int seen = 0; seen < kRowsAboveHeader && reader.next(row); ++seen) {
      const auto is_figure = [](const std::string& cell) {
        return read_numeral(cell, '.') || read_numeral(cell, ',');
      };
      if (Names names = header_names(row); position(names, anchor) >= 0) {
        found = {delimiter, row.line, std::move(names)};
      } else if (found.line > 0 && std::any_of(row.cells.begin(), row.cells.end(), is_figure)) {
        break;
      }
    }
  } catch (const InputError&) {
    return found;  // if this delimiter is the one, reading the body reports the fault
  }
  return found;
}

[[noreturn]] void fail_without_header(std::string_view text, const Place& file,
                                      const std::string& anchor) {
  Table::Row first;
  if (!RowReader(text, ',', file).next(first)) throw InputError(file.say("the table is empty."));
  throw InputError(file.at(first.line)
                       .say(fmt::format("no header row has a column named {}. The first row is {}.",
                                        quote(anchor), quote(join(first.cells, ",")))));
}

}  // namespace

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const char c : lower(trim(name))) {
    const bool spacer = c == ' ' || c == '-' || c == '.' || c == '_' || c == '\n';
    if (!spacer || !plain.ends_with('_')) plain += spacer ? '_' : c;
  }
  return plain;
}

Table::Table(std::string_view bytes, Place file, std::string_view anchor) : file_(std::move(file)) {
  const std::string text = decode_text(bytes, file_);
  const std::string wanted = header_name(anchor);
  Header header;
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    if (delimiter == ' ' && header.line > 0) break;
    Header other = find_header(text, delimiter, file_, wanted);
    if (other.names.size() > header.names.size()) header = std::move(other);
  }
  if (header.line == 0) fail_without_header(text, file_, wanted);
  delimiter_ = header.delimiter;
  header_line_ = header.line;
  headers_ = std::move(header.names);

  std::vector<Row> body;
  RowReader reader(text, delimiter_, file_);
  for (Row row; reader.next(row);) {
    if (row.line > header_line_) body.push_back(std::move(row));
  }
  if (body.empty()) throw InputError(place().say("the table has a header and no rows."));
  if (body.size() * headers_.size() > limits::kTableCells) {
    throw InputError(place().say(
        fmt::format("the table has more than {} cells.", with_commas(limits::kTableCells))));
  }
  keep_body(std::move(body));
}

void Table::keep_body(std::vector<Row> body) {
  // R's write.table gives its row names no header.
  int number = 0;
  const bool row_names =
      std::all_of(body.begin(), body.end(),
                  [&](const Row& row) {
                    return row.cells.size() == headers_.size() + 1 &&
                           (row.cells[0] == std::to_string(++number) || row.starts_quoted);
                  }) &&
      std::any_of(body.begin(), body.end(),
                  [](const Row& row) { return !row.cells.back().empty(); });
  if (row_names) headers_.insert(headers_.begin(), "");

  column_marks_.resize(headers_.size());
  for (Row& row : body) {
    while (row.cells.size() > headers_.size() && row.cells.back().empty()) row.cells.pop_back();
    if (row.cells.size() > headers_.size()) {
      throw InputError(file_.at(row.line).say(fmt::format(
          "this row has {} cells and the header has {}.{}", row.cells.size(), headers_.size(),
          delimiter_ == ',' ? " Put a number that has a comma in quotes, or use a decimal point."
                            : "")));
    }
    row.cells.resize(headers_.size());
    for (std::size_t c = 0; c < headers_.size(); ++c) {
      column_marks_[c].learn(row.cells[c]);
      table_marks_.learn(row.cells[c]);
    }
  }
  rows_ = std::move(body);
}

int Table::find(std::string_view name) const {
  const std::string wanted = header_name(name);
  if (std::count(headers_.begin(), headers_.end(), wanted) > 1) {
    throw InputError(
        place().say(fmt::format("two columns are named {}. Rename or remove one.", quote(wanted))));
  }
  return position(headers_, wanted);
}

int Table::column(std::string_view name) const {
  const int found = find(name);
  if (found < 0)
    throw InputError(place().say(fmt::format("there is no column {}. The columns are {}.",
                                             quote(name), quote(join(headers_)))));
  return found;
}

// The column's own cells speak first, and then the rest of the table's.
char Table::decimal_mark(int row, int column) const {
  const std::string& cell = text(row, column);
  const DecimalMarks& own = column_marks_[column];
  const char doubt = doubtful_mark(cell);
  if (doubt == 0) return read_numeral(cell, '.') ? '.' : ',';
  const DecimalMarks& proof = own.any() ? own : table_marks_;
  if (proof.only() != 0) return proof.only();
  if (doubt == '.' && !proof.comma && (delimiter_ == ',' || delimiter_ == ' ')) return '.';
  fail(row, fmt::format("{} {} is ambiguous: {} may set off thousands or decimals, and no other "
                        "cell settles which. "
                        "Remove the thousands separators, or give the number a fourth decimal.",
                        headers_[column], quote(cell), doubt == ',' ? "the comma" : "the point"));
}

double Table::number(int row, int column) const {
  const std::string& cell = text(row, column);
  if (is_missing_value(cell)) return kMissing;
  const std::optional<double> value = read_numeral(cell, decimal_mark(row, column));
  if (!value)
    fail(row, fmt::format("{} {} is not a number. Write a number, or NA if it is missing.",
                          headers_[column], quote(cell)));
  return *value;
}

double Table::required(int row, int column) const {
  const double value = number(row, column);
  if (std::isnan(value))
    fail(row, fmt::format("{} is missing in this row. Fill it in.", headers_[column]));
  return value;
}

// A year or an age is whole, which settles what 1,996 or 1.996 means.
int Table::whole(int row, int column, int least, int most) const {
  const std::string& cell = text(row, column);
  const char doubt = cell.ends_with("000") ? '\0' : doubtful_mark(cell);
  const double value = doubt != 0 && most >= 1000 ? *read_numeral(cell, doubt == '.' ? ',' : '.')
                                                  : required(row, column);
  if (value != std::floor(value) || value < least || value > most) {
    fail(row, fmt::format("{} {} must be a whole number from {} to {}.", headers_[column],
                          quote(cell), least, most));
  }
  return static_cast<int>(value);
}

}  // namespace shoal

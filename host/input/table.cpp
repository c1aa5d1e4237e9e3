#include "host/input/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/common/numbers.hpp"
#include "host/common/size_caps.hpp"
#include "host/input/encoding.hpp"
#include "host/input/row_reader.hpp"
#include "host/input/workbook.hpp"

namespace shoal {
namespace {

std::vector<TableRow> first_rows(std::string_view text, char delimiter, const Place& file) {
  std::vector<TableRow> rows;
  try {
    RowReader reader(text, delimiter, file);
    for (TableRow row; rows.size() < kRowsAboveHeader && reader.next(row);) rows.push_back(row);
  } catch (const InputError&) {
    return rows;  // if this delimiter is the one, reading the body reports the fault
  }
  return rows;
}

int choose_sheet(const Workbook& workbook, const std::string& wanted, const Place& file,
                 const std::string& anchor) {
  const Names& sheets = workbook.sheets();
  Names candidates;
  for (int s = 0; s < count_of(sheets); ++s) {
    if (wanted.empty() ? sheets.size() == 1 : lower(trim(sheets[s])) == lower(trim(wanted)))
      return s;
    if (wanted.empty() && find_header(workbook.rows(s, kRowsAboveHeader), anchor).line > 0)
      candidates.push_back(sheets[s]);
  }
  if (!wanted.empty())
    throw InputError(
        file.say(fmt::format("there is no sheet {}. {}", quote(wanted), suggest(wanted, sheets))));
  if (candidates.empty())
    throw InputError(
        file.say(fmt::format("none of its sheets has a column named {}.", quote(anchor))));
  if (candidates.size() > 1)
    throw InputError(file.say(
        fmt::format("the sheets {} each have a column named {}. Name one, as in \"FILE.xlsx#{}\".",
                    quote(join(candidates)), quote(anchor), candidates[0])));
  return position(sheets, candidates[0]);
}

// As it would be in the sheet's CSV.
bool is_comment(const TableRow& row) {
  const std::string& first = row.cells[0];
  return first.starts_with("# ") ||
         (first.starts_with('#') && first.size() > 1 && !first.ends_with('!') &&
          !first.ends_with('?') && first != "#N/A");
}

}  // namespace

Table::Table(std::string_view bytes, Place file, std::string_view anchor, const std::string& sheet,
             std::size_t most_cells)
    : file_(std::move(file)) {
  const std::string wanted = header_name(anchor);
  if (!sheet.empty() && !Workbook::is_one(bytes))
    throw InputError(file_.say("this is not an .xlsx workbook, so it has no sheets."));
  std::vector<TableRow> body = Workbook::is_one(bytes) ? read_sheet(bytes, sheet, wanted)
                                                       : read_text(bytes, wanted, most_cells);
  if (body.empty()) throw InputError(file_.say("the table is empty."));
  if (header_line_ == 0)
    throw InputError(
        file_.at(body[0].line)
            .say(fmt::format("no header row has a column named {}. The first row is {}.",
                             quote(wanted), quote(join(body[0].cells, ",")))));
  std::erase_if(body, [&](const TableRow& row) { return row.line <= header_line_; });
  if (starts_with_units(body, position(headers_, wanted))) {
    units_line_ = body[0].line;
    body.erase(body.begin());
  }
  if (body.empty()) throw InputError(place().say("the table has a header and no rows."));
  if (body.size() * headers_.size() > most_cells) {
    throw InputError(place().say(fmt::format("the table has more than {} cells.",
                                             with_commas(static_cast<double>(most_cells)))));
  }
  keep_body(std::move(body));
}

std::vector<TableRow> Table::read_text(std::string_view bytes, const std::string& anchor,
                                       std::size_t most_cells) {
  const std::string text = decode_text(bytes, file_);
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    if (delimiter == ' ' && header_line_ > 0) break;
    Header header = find_header(first_rows(text, delimiter, file_), anchor);
    if (header.names.size() > headers_.size())
      std::tie(delimiter_, header_line_, headers_) =
          std::tuple(delimiter, header.line, std::move(header.names));
  }
  std::vector<TableRow> rows;
  RowReader reader(text, delimiter_, file_, most_cells);
  for (TableRow row; (header_line_ > 0 || rows.empty()) && reader.next(row);)
    rows.push_back(std::move(row));
  return rows;
}

std::vector<TableRow> Table::read_sheet(std::string_view bytes, const std::string& sheet,
                                        const std::string& anchor) {
  const Workbook workbook(bytes, file_);
  std::vector<TableRow> rows = workbook.rows(choose_sheet(workbook, sheet, file_, anchor));
  std::erase_if(rows, is_comment);
  Header header = find_header(rows, anchor);
  std::tie(delimiter_, header_line_, headers_) =
      std::tuple('\t', header.line, std::move(header.names));
  // A header that is merged over several rows is not repeated below itself.
  for (TableRow& row : rows) {
    for (std::size_t c = 0; c < row.facts.size() && row.line > header_line_; ++c) {
      if (row.facts[c].merged_from > 0 && row.facts[c].merged_from <= header_line_)
        row.cells[c].clear();
    }
  }
  // Remarks beside the table are in columns with no name, as they are in the sheet's CSV.
  for (const TableRow& row : rows)
    headers_.resize(std::max(headers_.size(), row.line > header_line_ ? row.cells.size() : 0));
  return rows;
}

void Table::keep_body(std::vector<TableRow> body) {
  // R's write.table gives its row names no header.
  int number = 0;
  const bool row_names =
      std::all_of(body.begin(), body.end(),
                  [&](const TableRow& row) {
                    return row.cells.size() == headers_.size() + 1 &&
                           (row.cells[0] == std::to_string(++number) || row.starts_quoted);
                  }) &&
      std::any_of(body.begin(), body.end(),
                  [](const TableRow& row) { return !row.cells.back().empty(); });
  if (row_names) headers_.insert(headers_.begin(), "");

  column_marks_.resize(headers_.size());
  for (TableRow& row : body) {
    while (row.cells.size() > headers_.size() && row.cells.back().empty()) row.cells.pop_back();
    if (row.cells.size() > headers_.size()) {
      throw InputError(file_.at(row.line).say(fmt::format(
          "this row has {} cells and the header has {}.{}", row.cells.size(), headers_.size(),
          delimiter_ == ',' ? " Put a number that has a comma in quotes, or use a decimal point."
                            : "")));
    }
    row.cells.resize(headers_.size());
    for (std::size_t c = 0; c < headers_.size(); ++c) {
      if (row.facts_of(c).is_number) continue;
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
  if (rows_[row].facts_of(column).is_number) return '.';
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

// A name or a year may be merged over several rows, but an amount would be counted in each.
double Table::number(int row, int column) const {
  if (rows_[row].facts_of(column).merged_from > header_line_)
    fail(row,
         fmt::format(
             "{} is merged with the cell above. Unmerge them, and give each row its own value.",
             headers_[column]));
  return value_in(row, column);
}

double Table::value_in(int row, int column) const {
  const std::string& cell = text(row, column);
  if (rows_[row].facts_of(column).is_uncalculated)
    fail(row, fmt::format("{} is a formula with no saved value, since it was never calculated. "
                          "Open the workbook in a spreadsheet program, and save it.",
                          headers_[column]));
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
  const CellFacts facts = rows_[row].facts_of(column);
  if (facts.year_of_date > 0 && headers_[column] == "year") return facts.year_of_date;
  const char doubt = cell.ends_with("000") || facts.is_number ? '\0' : doubtful_mark(cell);
  const double value = doubt != 0 && most >= 1000 ? *read_numeral(cell, doubt == '.' ? ',' : '.')
                                                  : value_in(row, column);
  if (std::isnan(value)) required(row, column);
  if (value != std::floor(value) || value < least || value > most) {
    fail(row, fmt::format("{} {} must be a whole number from {} to {}.", headers_[column],
                          quote(cell), least, most));
  }
  return static_cast<int>(value);
}

}  // namespace shoal

#include "host/input/workbook.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <array>
#include <filesystem>
#include <pugixml.hpp>

#include "host/common/numbers.hpp"
#include "host/common/size_caps.hpp"
#include "host/input/encoding.hpp"
#include "host/input/sheet_cells.hpp"

namespace shoal {
namespace {

// The memory that some XML takes once it is parsed: a node for each element and each run of text,
// and a little less for each attribute.
class TreeSize {
 public:
  void add(std::string_view xml) {
    for (const char c : xml) {
      const bool starts_node = (last_ == '<' && c != '/') || (last_ == '>' && c != '<');
      bytes_ += (starts_node ? 64 : 0) + (c == '=' ? 40 : 0);
      last_ = c;
    }
  }
  std::size_t bytes() const { return bytes_; }

 private:
  std::size_t bytes_ = 0;
  char last_ = 0;
};

int line_of(std::string_view reference) {
  const std::string_view digits =
      reference.substr(std::min(reference.find_first_of("0123456789"), reference.size()));
  return static_cast<int>(std::clamp(to_number(digits).value_or(0), 0.0, 1e9));
}

// Repeats a merged cell in the later rows that it spans. Returns how many cells that came to.
std::size_t fill_merged(std::string_view range, std::vector<TableRow>& rows) {
  const std::string_view first = range.substr(0, range.find(':'));
  const std::size_t column = column_of(first);
  const int last = line_of(range.substr(range.find(':') + 1));
  const auto top = std::ranges::lower_bound(rows, line_of(first), {}, &TableRow::line);
  if (top == rows.end() || top->line != line_of(first) || column >= top->cells.size()) return 0;
  std::size_t cells = 0;
  for (auto row = top + 1;
       row != rows.end() && row->line <= last && cells <= size_caps::kTableCells; ++row) {
    const std::size_t width = std::max(row->cells.size(), column + 1);
    cells += 1 + width - row->cells.size() + top->cells[column].size() / 16;
    row->cells.resize(width);
    row->facts.resize(width);
    if (!row->cells[column].empty()) continue;
    row->cells[column] = top->cells[column];
    row->facts[column] = top->facts[column];
    row->facts[column].merged_from = top->line;
  }
  return cells;
}

}  // namespace

TableName::TableName(const std::string& name) : file(name) {
  for (const char* ending : {".xlsx#", ".xlsm#"}) {
    const std::size_t at = lower(name).find(ending);
    if (at == std::string::npos) continue;
    file = name.substr(0, at + 5);
    sheet = name.substr(at + 6);
  }
}

std::string TableName::drawn_as() const {
  std::string name = file.substr(file.find_last_of("/\\") + 1);
  if (!lower(name).ends_with(".xlsx") && !lower(name).ends_with(".xlsm")) return name;
  const bool is_unnamed = position({"", "sheet", "sheet1", "feuil1", "hoja1"}, lower(sheet)) >= 0;
  return (is_unnamed ? name.substr(0, name.size() - 5) : sheet) + ".csv";
}

class Workbook::Archive {
 public:
  struct Link {
    std::string id, type, part;
  };

  Archive(std::string_view bytes, Place file) : file_(std::move(file)) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (zip_) return;
    zip_source_free(source);
    fail();
  }

  [[noreturn]] void fail() const {
    throw InputError(
        file_.say("this is not an .xlsx workbook, or it is damaged. Save the sheet as CSV, or "
                  "again as .xlsx."));
  }
  [[noreturn]] void fail_past(const std::string& limit) const {
    throw InputError(file_.say("the workbook is past the limit of " + limit +
                               ". Save the table alone, as CSV."));
  }

  bool has(const std::string& part) const {
    return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
  }

  // The sizes that an archive states are not trusted.
  void read(const std::string& part, pugi::xml_document& document) const {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), &zip_fclose);
    if (!file) fail();
    std::string xml;
    std::array<char, 1 << 16> buffer{};
    TreeSize tree;
    for (zip_int64_t got = 0; (got = zip_fread(file.get(), buffer.data(), buffer.size())) != 0;) {
      if (got < 0) fail();
      xml.append(buffer.data(), got);
      tree.add({buffer.data(), static_cast<std::size_t>(got)});
      if (xml.size() > size_caps::kWorkbookPartBytes)
        fail_past(
            fmt::format("{} MiB for a sheet once unpacked", size_caps::kWorkbookPartBytes >> 20));
      if (tree.bytes() > size_caps::kWorkbookTreeBytes)
        fail_past(fmt::format("{} GiB of memory for a sheet, which is about {} cells",
                              size_caps::kWorkbookTreeBytes >> 30,
                              with_commas(size_caps::kTableCells)));
    }
    const pugi::xml_parse_result parsed = document.load_buffer(
        xml.data(), xml.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (parsed.status == pugi::status_out_of_memory)
      throw InputError(file_.say(
          "there is not enough memory to read the workbook. Save the table alone, as CSV."));
    if (!parsed) fail();
  }

  // To other parts, from this one or, if it is empty, from the archive.
  std::vector<Link> links_of(const std::filesystem::path& part) const {
    pugi::xml_document document;
    read(part.parent_path() / "_rels" / (part.filename().string() + ".rels"), document);
    std::vector<Link> links;
    for (const pugi::xml_node link : document.document_element()) {
      links.push_back({link.attribute("Id").value(), link.attribute("Type").value(),
                       (part.parent_path() / link.attribute("Target").value())
                           .lexically_normal()
                           .relative_path()});
    }
    return links;
  }

 private:
  Place file_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, &zip_discard};
};

Workbook::Workbook(std::string_view bytes, Place file)
    : archive_(std::make_unique<Archive>(bytes, std::move(file))),
      context_(std::make_unique<CellContext>()) {
  std::string main_part;
  for (const Archive::Link& link : archive_->links_of("")) {
    if (link.type.ends_with("/officeDocument")) main_part = link.part;
  }
  pugi::xml_document document;
  std::map<std::string, std::string> worksheets;
  for (const Archive::Link& link : archive_->links_of(main_part)) {
    if (link.type.ends_with("/worksheet")) worksheets[link.id] = link.part;
    if (link.type.ends_with("/styles") && context_->date_styles.empty() &&
        archive_->has(link.part)) {
      archive_->read(link.part, document);
      context_->read_styles(document.document_element());
    }
    // R's openxlsx links to shared texts even when it writes none.
    if (!link.type.ends_with("/sharedStrings") || !context_->shared_texts.empty() ||
        !archive_->has(link.part))
      continue;
    archive_->read(link.part, document);
    for (const pugi::xml_node item : document.document_element()) {
      if (local_name(item.name()) == "si") context_->shared_texts.push_back(text_in(item));
    }
  }
  archive_->read(main_part, document);
  context_->read_settings(document.document_element());
  for (const pugi::xml_node sheet : child_of(document.document_element(), "sheets")) {
    const auto part = worksheets.find(
        sheet.find_attribute([](pugi::xml_attribute one) { return local_name(one.name()) == "id"; })
            .value());
    if (part == worksheets.end()) continue;  // a chart
    sheets_.push_back(compose_accents(sheet.attribute("name").value()));
    sheet_parts_.push_back(part->second);
    worksheets.erase(part);
  }
  if (sheets_.empty()) archive_->fail();
}

Workbook::~Workbook() = default;

std::vector<TableRow> Workbook::rows(int sheet, std::size_t most) const try {
  pugi::xml_document document;
  archive_->read(sheet_parts_[sheet], document);
  std::vector<TableRow> rows;
  std::size_t cells = 0, letters = 0;
  int line = 0;
  for (const pugi::xml_node stored : child_of(document.document_element(), "sheetData")) {
    line = std::clamp(stored.attribute("r").as_int(line + 1), 1, 1 << 30);
    TableRow row{line, {}};
    std::size_t column = -1;
    for (const pugi::xml_node cell : stored) {
      if (local_name(cell.name()) != "c") continue;
      column = cell.attribute("r").empty() ? column + 1 : column_of(cell.attribute("r").value());
      SheetCell own = read_cell(cell, *context_);
      if (own.text.empty()) continue;
      if (column >= kSheetColumns || column < row.cells.size()) archive_->fail();
      if ((cells += column + 1 - row.cells.size()) > size_caps::kTableCells)
        archive_->fail_past(with_commas(size_caps::kTableCells) + " cells");
      if ((letters += own.text.size()) > 2 * size_caps::kTableBytes)
        archive_->fail_past(fmt::format("{} MiB of text in a sheet", size_caps::kTableBytes >> 19));
      row.cells.resize(column);
      row.facts.resize(column);
      row.cells.push_back(std::move(own.text));
      row.facts.push_back(own.facts);
    }
    if (!row.cells.empty()) rows.push_back(std::move(row));
    if (rows.size() == most) break;
  }
  for (const pugi::xml_node merged : child_of(document.document_element(), "mergeCells")) {
    if ((cells += fill_merged(merged.attribute("ref").value(), rows)) > size_caps::kTableCells)
      archive_->fail_past(with_commas(size_caps::kTableCells) + " cells");
  }
  return rows;
} catch (const std::out_of_range&) {  // a shared text that is not there
  archive_->fail();
}

}  // namespace shoal

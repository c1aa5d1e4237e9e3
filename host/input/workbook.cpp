#include "host/input/workbook.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <array>
#include <filesystem>
#include <pugixml.hpp>

#include "host/common/numbers.hpp"
#include "host/common/size_caps.hpp"
#include "host/input/encoding.hpp"

namespace shoal {
namespace {

constexpr std::size_t kSheetColumns = 16384;  // the format's own limit

// Some programs give every name a prefix, as in x:row.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node child_of(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

// Plain, or in runs of different fonts.
std::string text_in(pugi::xml_node holder) {
  std::string text = child_of(holder, "t").child_value();
  for (const pugi::xml_node run : holder) {
    if (local_name(run.name()) == "r") text += child_of(run, "t").child_value();
  }
  return std::string(trim(compose_accents(text)));
}

// From 0, of a reference such as "AB12".
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char c : reference) {
    if (c >= 'A' && c <= 'Z' && column <= kSheetColumns) column = 26 * column + (c - 'A' + 1);
  }
  return column - 1;
}

struct SheetCell {
  std::string text;
  bool is_number = false;
};

SheetCell read_cell(pugi::xml_node cell, const Names& shared_texts) {
  const std::string_view type = cell.attribute("t").as_string("n");
  const pugi::xml_node value = child_of(cell, "v");
  const std::string text(trim(value.child_value()));
  if (type == "inlineStr") return {text_in(child_of(cell, "is"))};
  if (text.empty() && type != "str" && !child_of(cell, "f").empty())
    return {"a formula with no saved value"};
  if (type == "s" && !text.empty()) return {shared_texts.at(value.text().as_ullong(SIZE_MAX))};
  if (type == "b") return {text == "1" ? "TRUE" : "FALSE"};
  const std::optional<double> number = type == "n" ? to_number(text) : std::nullopt;
  return number ? SheetCell{csv_number(*number), true} : SheetCell{compose_accents(text)};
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
    std::size_t tags = 0;
    for (zip_int64_t got = 0; (got = zip_fread(file.get(), buffer.data(), buffer.size())) != 0;) {
      if (got < 0) fail();
      xml.append(buffer.data(), got);
      tags += std::count_if(buffer.begin(), buffer.begin() + got,
                            [](char c) { return c == '<' || c == '='; });
      if (xml.size() > size_caps::kWorkbookPartBytes)
        fail_past(
            fmt::format("{} MiB for a sheet once unpacked", size_caps::kWorkbookPartBytes >> 20));
      if (tags > 8 * size_caps::kTableCells)
        fail_past(with_commas(size_caps::kTableCells) + " cells");
    }
    if (!document.load_buffer(xml.data(), xml.size(),
                              pugi::parse_default | pugi::parse_ws_pcdata_single))
      fail();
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
    : archive_(std::make_unique<Archive>(bytes, std::move(file))) {
  std::string main_part;
  for (const Archive::Link& link : archive_->links_of("")) {
    if (link.type.ends_with("/officeDocument")) main_part = link.part;
  }
  pugi::xml_document document;
  std::map<std::string, std::string> worksheets;
  for (const Archive::Link& link : archive_->links_of(main_part)) {
    if (link.type.ends_with("/worksheet")) worksheets[link.id] = link.part;
    // R's openxlsx links to shared texts even when it writes none.
    if (!link.type.ends_with("/sharedStrings") || !shared_texts_.empty() ||
        !archive_->has(link.part))
      continue;
    archive_->read(link.part, document);
    for (const pugi::xml_node item : document.document_element()) {
      if (local_name(item.name()) == "si") shared_texts_.push_back(text_in(item));
    }
  }
  archive_->read(main_part, document);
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
      SheetCell own = read_cell(cell, shared_texts_);
      if (own.text.empty()) continue;
      if (column >= kSheetColumns || column < row.cells.size()) archive_->fail();
      if ((cells += column + 1 - row.cells.size()) > size_caps::kTableCells)
        archive_->fail_past(with_commas(size_caps::kTableCells) + " cells");
      if ((letters += own.text.size()) > 2 * size_caps::kTableBytes)
        archive_->fail_past(fmt::format("{} MiB of text in a sheet", size_caps::kTableBytes >> 19));
      row.cells.resize(column);
      row.exact.resize(column);
      row.cells.push_back(std::move(own.text));
      row.exact.push_back(own.is_number);
    }
    if (!row.cells.empty()) rows.push_back(std::move(row));
    if (rows.size() == most) break;
  }
  return rows;
} catch (const std::out_of_range&) {  // a shared text that is not there
  archive_->fail();
}

}  // namespace shoal

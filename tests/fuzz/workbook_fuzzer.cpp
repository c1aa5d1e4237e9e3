// The input is a workbook's XML parts, with a form feed between them. They are packed here, since
// an archive's checksums would turn nearly every change to a whole file away.
#include <zip.h>

#include <array>

#include "tests/fuzz/fuzzing.hpp"

namespace {

constexpr std::array kParts{"sheet.xml", "texts.xml", "book.xml", "_rels/book.xml.rels",
                            "_rels/.rels"};

std::string packed(const shoal::Names& parts) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (std::size_t i = 0; i < std::min(parts.size(), kParts.size()); ++i) {
    zip_file_add(archive, kParts[i],
                 zip_source_buffer(archive, parts[i].data(), parts[i].size(), 0), 0);
    zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t stat{};
  zip_source_stat(memory, &stat);
  std::string bytes(stat.size, '\0');
  zip_source_open(memory);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0)
    shoal::test::read_starter_with(
        {{"indices.csv", packed(shoal::split(shoal::test::as_text(data, size), '\f'))}});
  return 0;
}

#include "host/import/import.hpp"
#include "tests/fuzz/fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const shoal::Source source{{}, shoal::test::as_text(data, size)};
  shoal::ImportOptions options;
  options.replicates = 2;
  try {
    const shoal::Assessment assessment = source.kind() == shoal::Source::Kind::kFlStock
                                             ? shoal::read_flstock(source, options)
                                             : shoal::read_stock_synthesis(source, options);
    shoal::study_of({&assessment, 1}, options);
  } catch (const shoal::InputError&) {
  }
  return 0;
}

#include "tests/fuzz/fuzzing.hpp"

// With the starter's tables and with the self-test's, since the seeds come from both.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  shoal::Files files{{"study.toml", shoal::test::as_text(data, size)}};
  if (size % 4 != 0) {
    for (const std::string name : {"catch.csv", "indices.csv"})
      files[name] = shoal::embedded_files().at("selftest/" + name);
  }
  shoal::test::read_starter_with(files);
  return 0;
}

#include "host/input/table.hpp"
#include "tests/fuzz/fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes = shoal::test::as_text(data, size);
  try {
    const shoal::Table table(bytes, {}, "year");
    shoal::test::read_starter_with({{size % 2 == 0 ? "catch.csv" : "indices.csv", bytes}});
    for (int column = 0; column < shoal::count_of(table.headers()); ++column) {
      for (int row = 0; row < table.rows(); ++row) table.number(row, column);
    }
  } catch (const shoal::InputError&) {
  }
  return 0;
}

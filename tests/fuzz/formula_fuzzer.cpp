#include "host/formula/parser.hpp"
#include "tests/fuzz/fuzzing.hpp"

// A formula that parses is also compiled, as a metric and as a rule.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text = shoal::test::as_text(data, size);
  try {
    shoal::parse_formula(text, "fuzzed", {});
  } catch (const shoal::InputError&) {
    return 0;
  }
  shoal::StudyOptions options;
  options.settings = {"metric.fuzzed = { value = '''" + text + "''' }",
                      "mp.fuzzed = { rule = 'formula', lambda = 1, tac = '''" + text + "''' }"};
  shoal::test::read_starter_with({}, options);
  return 0;
}

#include "host/selftest/selftest.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

TEST(Selftest, TheBuiltInStudiesUseEveryRule) {
  std::string entries;
  for (const Study& study : selftest_studies()) {
    for (const Family& family : study.procedures.families()) entries += to_toml(family.entry);
  }
  for (const RuleKind& kind : rule_kinds())
    EXPECT_THAT(entries, HasSubstr(fmt::format("rule = \"{}\"", kind.name)));
}

}  // namespace
}  // namespace shoal::test

// The tables of words.
#include <regex>
#include <set>

#include "host/language/wording.hpp"
#include "host/language/words.hpp"
#include "host/operating_model/state/fit.hpp"
#include "tests/support/basics.hpp"

namespace shoal::test {
namespace {

// By key, whichever form a number picks. A form for one need not give the number.
std::map<std::string, std::set<std::string>> fields_of(const Words& words) {
  static const std::regex form(R"(\.one$|(\.\w+)\.other$)"), field(R"(\{\w+\})");
  std::map<std::string, std::set<std::string>> all;
  for (const auto& [key, text] : words.all()) {
    std::set<std::string>& own = all[std::regex_replace(key, form, "$1")];
    own.insert(std::sregex_token_iterator(text.begin(), text.end(), field), {});
  }
  return all;
}

TEST(Words, EveryLanguageHasEveryKeyAndField) {
  for (const std::string& language : languages())
    EXPECT_EQ(fields_of(Words::in(language)), fields_of(Words::english()));
  for (std::size_t status = 1; status < status_reasons().size(); ++status)
    EXPECT_EQ(Words::english().say("status." + std::to_string(status)), status_reasons()[status]);
}

TEST(Words, NumbersAndCountsAgree) {
  EXPECT_EQ(Words::in("fr").number(12345.6), "12\u202F346");
  EXPECT_EQ(Words::in("es").percent(0.125), "12,5\u00A0%");
  EXPECT_EQ(counted(1, "trajectory") + counted(2000, "trajectory"),
            "1 trajectory2,000 trajectories");
}

}  // namespace
}  // namespace shoal::test

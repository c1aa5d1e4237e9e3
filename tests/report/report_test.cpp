#include "tests/support/stored.hpp"

namespace shoal::test {
namespace {

// The page itself is tested in a browser, by page_test.py and opening_test.py.
TEST_F(Stored, TheReportIsOneFileThatLoadsNothingElse) {
  output_of({"report", run("a.h5"), "-o", folder_ / "a.html"});
  const std::string page = contents(folder_ / "a.html");
  EXPECT_THAT(page, HasSubstr("</html>"));
  for (const char* load : {"<script src=", "<link rel=\"stylesheet\"", "<img src=\"http"})
    EXPECT_EQ(page.find(load), std::string::npos) << load;
}

}  // namespace
}  // namespace shoal::test

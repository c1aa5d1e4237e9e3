#include <set>
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

TEST(Draws, DistributionsHaveTheirStatedMoments) {
  const auto drawn = [](const std::string& form, const Files& files = {}) {
    const Study study = small_study("stock.m = " + form, files);
    std::vector<double> values(20'000);
    for (int draw = 0; draw < count_of(values); ++draw)
      values[draw] = study.models[0].spec.stocks[0].m.level.knots[0].value.draw(1, draw);
    return values;
  };
  const std::vector<std::tuple<std::string, double, double>> cases{
      {"{ uniform = [0.1, 0.4] }", 0.25, 0.3 / std::sqrt(12)},
      {"{ normal = [0.3, 0.02] }", 0.3, 0.02},
      {"{ lognormal = [0.2, 0.3] }", 0.2 * std::exp(0.045),
       0.2 * std::exp(0.045) * std::sqrt(std::expm1(0.09))},
      {"{ beta = [2, 6], range = [0.1, 0.5] }", 0.2, 0.4 * std::sqrt(12.0 / 576)},
      {"{ sample = [0.1, 0.3] }", 0.2, 0.1},
      {"{ uniform = [-0.099, 0.201] }", 0.101, 0.2 / std::sqrt(12)},  // cut off at 0.001
  };
  for (const auto& [form, centre, sd] : cases) {
    EXPECT_THAT(mean(drawn(form)), within(0.01, centre)) << form;
    EXPECT_THAT(sd_of(drawn(form)), within(0.02, sd)) << form;
  }
  EXPECT_THAT(join(small_study("stock.m = { uniform = [-0.099, 0.201] }").notes),
              HasSubstr("33% of its distribution is cut off"));
}

TEST(Draws, ColumnsOfATableAreDrawnByWholeRows) {
  const Projected run(small_study(
      "replicates = 30\nstock.growth = { draws = \"g.csv\" }\nstock.m = { draws = \"g.csv\" }",
      {{"g.csv", "linf,k,t0,m\n40,0.4,0,0.25\n50,0.5,0,0.3125\n60,0.6,0,0.375\n"}}));
  std::set<double> rows;
  for (int r = 0; r < 30; ++r) {
    rows.insert(run.parameter("stock.growth.linf", r));
    EXPECT_THAT(run.parameter("stock.growth.k", r),
                within(1e-6, run.parameter("stock.growth.linf", r) / 100));
    EXPECT_EQ(run.parameter("stock.m", r), run.parameter("stock.growth.linf", r) / 160);
  }
  EXPECT_EQ(rows.size(), 3U);
}

}  // namespace
}  // namespace shoal::test

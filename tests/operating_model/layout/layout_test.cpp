#include <set>
#include "host/selftest/selftest.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

TEST(Layout, SeriesLieInTheirMemoriesAndDoNotOverlap) {
  for (const Study& study : selftest_studies()) {
    for (const OperatingModel& model : study.models) {
      const kernel::Model& sizes = model.layout.model;
      std::set<int> first_rows;  // a series may have two names
      for (const Series& series : model.layout.series) {
        first_rows.insert(series.row);
        EXPECT_LE(series.row + sizes.years, series.in_om() ? sizes.om_rows : sizes.series_rows)
            << series.name;
      }
      int free_row = 0;
      for (const int row : first_rows)
        EXPECT_GE(row, std::exchange(free_row, row + sizes.years)) << study.name;
    }
  }
}

TEST(Layout, OnlyAPlainFisheryGetsTheSimpleShape) {
  const auto shape = [](const std::string& changes) {
    return small_study(changes).models[0].layout.model.shape;
  };
  EXPECT_EQ(shape(""), kernel::Shape::kSimple);
  EXPECT_EQ(shape("fleet.trawl.discard_rate = 0.1"), kernel::Shape::kGeneral);
  EXPECT_EQ(shape("mp.a = { rule = 'constant_catch', size_limit = 30 }"), kernel::Shape::kGeneral);
}

TEST(Layout, AStudyHasRowsOnlyForWhatItsProceduresNeed) {
  const auto unit = [](const std::string& entry) {
    return small_study("mp.a = " + entry).models[0].layout.model.unit[0];
  };
  const kernel::UnitModel plain = unit("{ rule = 'index_target' }");
  EXPECT_THAT((std::array{plain.normals, plain.estimates, plain.workings}),
              testing::Each(testing::Lt(0)));
  EXPECT_GE(unit("{ rule = 'ices_advice' }").normals, 0);
  const kernel::UnitModel assessed = unit("{ rule = 'ramp', assessment = 'delay_difference' }");
  EXPECT_GE(assessed.estimates, 0);
  EXPECT_GE(assessed.workings, 0);
  EXPECT_LT(assessed.normals, 0);
}

}  // namespace
}  // namespace shoal::test

#include "kernels/maths/rows.hpp"
#include "tests/support/basics.hpp"

namespace shoal::test {
namespace {

using kernel::kRowWidth;

TEST(Rows, AViewReachesBackToTheStartOfItsMemory) {
  std::vector<float> memory(std::size_t{4} * kRowWidth);
  const kernel::Rows<float> rows{memory.data(), 4};
  rows.from(3).set(-3, 7);
  EXPECT_EQ(memory[0], 7);
  rows.from(9).set(-6, 8);
  EXPECT_EQ(rows.view().from(1)[2], 8);
}

TEST(Rows, OneOutsideItsMemoryStopsTheQuickBuild) {
#ifndef SHOAL_CHECK_ROWS
  GTEST_SKIP() << "this build does not check rows";
#endif
  std::vector<float> memory(std::size_t{8} * kRowWidth);
  const kernel::Rows<float> rows{memory.data(), 4};
  EXPECT_DEATH(rows.from(3).set(1, 0), "row 4 is outside a memory of 4 rows");
  EXPECT_DEATH(rows.view().from(1)[-2], "row -1 is outside");
  EXPECT_DEATH(rows[kernel::kNoRow + 2], "does not have");
  const kernel::SplitRows split{memory.data(), 4, rows.from(4).data, 2};
  split.from(2).fill(2, 1);
  EXPECT_DEATH(split.from(1).fill(2, 1), "row 2 is outside a memory of 2 rows");
  EXPECT_DEATH(split.set(4, 1), "row 2 is outside a memory of 2 rows");
}

}  // namespace
}  // namespace shoal::test

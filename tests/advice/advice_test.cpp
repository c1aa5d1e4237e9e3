#include "host/advice/advice.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

Advice::OfProcedure advice_of(const std::string& keys) {
  const Study study = small_study("mp.a = { rule = 'formula', " + keys + " }");
  return advise(study, RealObservations(study, {}), {}).procedures.at(0);
}

// The last historical catch is 100.
TEST(Advice, HasTheProposedTacAndTheOneAfterTheConstraints) {
  const Advice::OfProcedure own = advice_of("tac = '300', max_increase = 0.5");
  EXPECT_EQ(own.tacs.at(0).proposed, 300);
  EXPECT_EQ(own.tac(0), 150);
  EXPECT_FALSE(own.keeps_last_tac(0));
  const Advice::OfProcedure stuck = advice_of("tac = 'missing'");
  EXPECT_EQ(stuck.tac(0), 100);
  EXPECT_TRUE(stuck.keeps_last_tac(0));
}

TEST(Advice, AFormulasOwnNameIsNeverTakenForTheTac) {
  const Advice::OfProcedure own = advice_of("let.TAC = '2', effort = 'TAC / 4'");
  EXPECT_EQ(own.step(0, "TAC"), 2);
  EXPECT_TRUE(std::isnan(own.tac(0)));
}

}  // namespace
}  // namespace shoal::test

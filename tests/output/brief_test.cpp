#include "tests/support/program.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

TEST(Brief, OneOfEverythingIsSingularAndHasNoTies) {
  const Folder folder;
  const std::string study = folder.write_small_study(
      "[mp]\na = { rule = 'constant_catch' }\n[metric]\nsafe = { value = 'mean(ssb > 0)', above = "
      "0.5 }");
  const Exit run = run_program({"run", study, "--replicates", "1", "-o", folder / "a.h5"});
  const std::string all =
      run.out + run.err + output_of({"table", folder / "a.h5"}) +
      output_of({"condition", study, "--replicates", "1", "-o", folder / "b.h5"});
  EXPECT_THAT(
      all,
      AllOf(HasSubstr("1 trajectory "), HasSubstr("1 of 1 candidate does"), Not(HasSubstr("Tied")),
            Not(testing::ContainsRegex(
                "[ \n]1 (draw|replicate|trajectorie|procedure|candidate|operating model)s"))));
}

TEST(Brief, NothingIsSaidOfModelsThatAreLeftOut) {
  const Folder folder;
  const std::string study = folder.write_small_study(
      "[mp]\na = { rule = 'constant_catch' }\n[metric]\nc = 'mean(catch)'\n[factor.m]\nplain = {}\n"
      "odd = { stock.steepness = { normal = [0.95, 0.1] }, projection.max_f = 0.2 }");
  const std::string file = folder / "a.h5";
  EXPECT_THAT(run_program({"run", study, "-o", file}).err, HasSubstr("steepness"));
  const Exit odd = run_program({"table", file, "--where", "m=odd", "--csv"});
  EXPECT_THAT(odd.err, AllOf(HasSubstr("steepness"), HasSubstr("m=odd")));
  for (const Names& command : {Names{"table", file, "--where", "m=plain"},
                               {"table", file, "--where", "m=plain", "--csv"},
                               {"check", study, "--om", "m=plain"}}) {
    const Exit plain = run_program(command);
    EXPECT_THAT(plain.out + plain.err, AllOf(Not(HasSubstr("steepness")), Not(HasSubstr("odd"))));
  }
}

TEST(Brief, AnErrorListsAFewChoices) {
  const std::string message = refusal([] { scenario("rex-sole").procedures.find("qqqqqqqqqqqq"); });
  EXPECT_THAT(message, HasSubstr("of 37 choices"));
  EXPECT_LT(message.size(), 140U);
}

}  // namespace
}  // namespace shoal::test

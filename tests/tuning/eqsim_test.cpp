#include "host/tuning/eqsim.hpp"
#include "host/tuning/eqsim_curves.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {

namespace {

ReferencePoints::OfModel points_of(const std::string& changes, ReferencePointRequest request = {}) {
  request.years = 120, request.scored_years = 20;
  return simulate_reference_points(small_study("replicates = 20\n" + changes), request, {})
      .models.at(0);
}

TEST(ReferencePoints, WithNoNoiseTheyAreTheEquilibriums) {
  const std::string calm =
      "stock.sigma_r = 0\nreference.depletion = 0.2\ndefine.blim = 'ssb_target'\n";
  ReferencePointRequest request;
  request.f_cv = 0, request.steps = 81;
  const ReferencePoints::OfModel found = points_of(calm, request);
  const Projected run(small_study(calm));
  const ReferencePoints::Point& msy = found.constant_f.points[kFMsyPlace];
  EXPECT_THAT(msy.f.value, within(0.005, run("f_msy", 2021)));
  EXPECT_THAT(msy.yield, within(0.002, run("msy", 2021)));
  EXPECT_NEAR(found.constant_f.points[kFLimPlace].f.value, run("f_target", 2021),
              found.constant_f.f[1]);
  EXPECT_THAT(found.constant_f.points[kLowerPlace].yield, within(0.002, 0.95 * msy.yield));
  EXPECT_GT(found.with_trigger.points[kFp05Place].f.value,
            found.constant_f.points[kFp05Place].f.value);
  EXPECT_THAT(found.verdict, HasSubstr("FMSY is precautionary"));
}

TEST(ReferencePoints, ItSaysWhenFMsyIsNotPrecautionaryOrNotDefined) {
  EXPECT_THAT(points_of("define.blim = '0.35 * ssb0'").verdict,
              HasSubstr("FMSY is not precautionary"));
  EXPECT_THAT(points_of("define.blim = '2 * ssb0'").verdict, HasSubstr("No F is precautionary"));
  const ReferencePoints::OfModel endless = points_of(
      "conditioning.method = 'given'\nconditioning.start_year = 2011\nstock.ssb0 = "
      "3000\ndefine.blim = 10\nstock.steepness = 1\nstock.m = 0.6\nfleet.trawl.selectivity = { a50 "
      "= 6, "
      "a95 = 7 }");
  EXPECT_THAT(endless.verdict, HasSubstr("FMSY is not defined"));
  EXPECT_TRUE(std::isnan(endless.constant_f.points[kFMsyPlace].f.value));
  EXPECT_THAT(refusal([] { points_of(""); }), HasSubstr("--blim"));
}

TEST(ReferencePoints, RecruitmentIsFittedAfreshToTheYearsAndCurvesAskedFor) {
  ReferencePointRequest request;
  request.blim = 100, request.f_cv = 0, request.curves = {"beverton_holt"};
  const std::string calm = "stock.sigma_r = 0\n";
  EXPECT_THAT(points_of(calm, request).constant_f.points[kFMsyPlace].f.value,
              within(0.03, Projected(small_study(calm))("f_msy", 2021)));

  // Above its break the curve is flat, at the geometric mean of those years.
  request.curves = {"segmented_at_blim"};
  const std::string strong =
      calm +
      "stock.recruitment_multipliers = { 2011 = 3, 2012 = 3, 2013 = 3, 2014 = 3, 2015 = 3 }\n";
  const auto unfished = [&](const char* years) {
    request.recruitment_years = years;
    return points_of(strong, request).constant_f.ssb[0];
  };
  const Projected run(small_study(strong));
  double ratio = 1;
  for (int year = 2011; year <= 2015; ++year)
    ratio *= std::pow(run("recruits", year) / run("recruits", year - 5), 0.2);
  EXPECT_THAT(unfished("2011:2015") / unfished("2006:2010"), within(0.02, ratio));
  EXPECT_THAT(refusal([&] { unfished("2011:2012"); }), HasSubstr("a fit needs five"));
}

}  // namespace

}  // namespace shoal::test

// Effort, size limits, closures and samples of lengths.
#include "kernels/operating_model/population/size_limits.hpp"
#include "tests/support/program.hpp"
#include "tests/support/projected.hpp"

namespace shoal::test {
namespace {

// A discard rate of nearly nothing needs the general kernel.
const Names kBothKernels{"", "fleet.trawl.discard_rate = 1e-9\n"};

TEST(Effort, ScalesTheLastF) {
  for (const std::string& kernel : kBothKernels) {
    const Projected run(small_study(kernel +
                                    "mp.a = { rule = 'formula', effort = '0.6' }\nmp.b = { rule = "
                                    "'formula', effort = '0.9 * last_effort', interval = 2 }"));
    EXPECT_THAT(run("f", 2030), within(1e-5, 0.6 * run("f", 2020)));
    EXPECT_EQ(run("tac", 2030), run("catch", 2030));
    EXPECT_THAT(run("effort", 2024, 1), within(1e-6, 0.81));
    EXPECT_THAT(run("f", 2025, 1), within(1e-5, 0.729 * run("f", 2020)));
  }
}

TEST(Effort, HasItsOwnErrorAndFollowsCatchability) {
  const Projected run(small_study(
      "implementation = { share = 3, effort.share = 1.2 }\nfleet.trawl.catchability = { value = 1, "
      "trend = 0.1, from = 2020 }\nmp.a = { rule = 'formula', effort = 0.5 }"));
  EXPECT_THAT(run("f", 2022), within(1e-5, 0.5 * 1.2 * 1.21 * run("f", 2020)));
  EXPECT_THAT(run.study().notes, testing::Each(Not(HasSubstr("catchability"))));
}

TEST(Effort, WithATacTheLowerFHolds) {
  for (const std::string& kernel : kBothKernels) {
    const Projected run(small_study(
        kernel +
        "mp.a = { rule = 'constant_catch', tonnes = { each = [10, 1e5] }, effort = 0.7 }"));
    EXPECT_THAT(run("catch", 2025, 0), within(2e-5, 10));
    EXPECT_THAT(run("f", 2025, 1), within(1e-5, 0.7 * run("f", 2020)));
    EXPECT_LT(run("catch", 2025, 1), 1000);
    EXPECT_EQ(run.events(kernel::kFAtCap, 1), 0);
  }
}

TEST(Controls, AParameterOfThatNameKeepsItsMeaning) {
  const Projected run(
      small_study("mp.a = { rule = 'formula', effort = 0.01, size_limit = 2, assessment = 1, tac = "
                  "'5000 * effort * size_limit * assessment' }"));
  EXPECT_THAT(run("catch", 2025), within(1e-5, 100));
  EXPECT_EQ(run.study().models[0].layout.model.shape, kernel::Shape::kSimple);
  EXPECT_EQ(run.study().models[0].layout.find("effort"), nullptr);
}

TEST(Controls, BadOnesAreNamed) {
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', discard_rate = 2 }"),
              HasSubstr("mp.a.discard_rate"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', retention_l5 = 20 }"),
              HasSubstr("size_limit must set"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', fleet.trowl.effort = 1 }"),
              HasSubstr("trawl"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', open.bay = 0 }"), HasSubstr("areas"));
  EXPECT_THAT(refusal_of("mp.a = { rule = 'formula', tac = 'estimated_ssb' }"),
              HasSubstr("Name one"));
}

TEST(SizeLimits, TheCurveIsAveragedOverLengths) {
  const kernel::LengthCurve<double> curve(20, 30, 60, 0.4);
  for (const double length : {15.0, 28.0, 40.0, 55.0}) {
    double total = 0;
    for (int i = -60'000; i < 60'000; ++i) {
      const double z = (i + 0.5) / 1e4, l = length + 4 * z;
      const double value = l < 30   ? std::pow(0.05, std::pow((30 - l) / 10, 2))
                           : l < 52 ? std::pow(0.4, std::pow((l - 30) / 30, 2))
                                    : 0;
      total += value * std::exp(-z * z / 2) / 2.5066282746310002e4;
    }
    EXPECT_NEAR(curve.over(length, 4).below(52), total, 1e-6) << length;
  }
}

TEST(SizeLimits, DiscardingIsThatOfAFleetWithTheSameRates) {
  const std::string future = "{ by_year = { 2020 = 0, 2021 = 0.3 } }";
  const Projected fleet(
      small_study("fleet.trawl.discard_mortality = 0.4\nfleet.trawl.discard_rate = " + future +
                  "\nmp.a = { rule = 'constant_catch', tonnes = 80 }"));
  const Projected rule(
      small_study("mp.a = { rule = 'constant_catch', tonnes = 80, discard_rate = 0.3, "
                  "discard_mortality = 0.4 }\nmp.b = { rule = 'constant_catch', tonnes = 80 }"));
  const Projected plain(small_study("mp.a = { rule = 'constant_catch', tonnes = 80 }"));
  for (const char* series : {"ssb", "discards"})
    EXPECT_THAT(rule(series, 2035), within(1e-4, fleet(series, 2035)));
  EXPECT_THAT(rule("ssb", 2035, 1), within(1e-4, plain("ssb", 2035)));
}

TEST(SizeLimits, FishThatAreReleasedLiveOrDieAsStated) {
  const Projected run(small_study(
      "mp.none = { rule = 'formula', effort = 0 }\nmp.same = { rule = 'formula', effort = 1 }\n"
      "mp.limit = { rule = 'formula', size_limit = 500, discard_mortality = { each = [0, 1] } }"));
  EXPECT_EQ(run("catch", 2030, 2), 0);
  EXPECT_THAT(run("ssb", 2030, 2), within(1e-5, run("ssb", 2030, 0)));
  EXPECT_THAT(run("ssb", 2030, 3), within(1e-5, run("ssb", 2030, 1)));
  EXPECT_THAT(run("discards", 2030, 3), within(1e-5, run("catch", 2030, 1)));
}

// All the fish are in the plus group, and two exact indices weigh them by area.
Study two_areas(const std::string& procedure) {
  return load_study({"study.toml",
                     {{"f.csv", "year,a,b\n2020,0.2,0.2\n"},
                      {"n.csv", "area,age,numbers\none,1,0\none,2,300\ntwo,1,0\ntwo,2,700\n"},
                      {"study.toml", R"(replicates = 1
projection.years = 3
data.f = "f.csv"
conditioning.method = "given"
area = { one = { size = 0.3 }, two = { size = 0.7, managed_with = "one" } }
index.one = { area = "one", q = 1, future = { log_sd = 0 } }
index.two = { area = "two", q = 1, future = { log_sd = 0 } }
fleet.a = { area = "one", conditioned_on = "f", selectivity = { a50 = 0, a95 = 0.01 } }
fleet.b = { area = "two", conditioned_on = "f", selectivity = "a" }
[stock]
ages = [1, 2]
m = 0.2
growth = { linf = 1, k = 1, t0 = -50 }
weight = { a = 1, b = 1 }
maturity = { a50 = 0, a95 = 1 }
numbers = { at_age = "n.csv" }
stock_recruit = "constant"
alpha = 1e-6
sigma_r = 0
recruit_areas = { one = 0.3, two = 0.7 }
movement = { one.two = 0.2, two.one = 0.0857142857 }
[mp]
)" + procedure}}});
}

TEST(Closures, MeetTheWorkedCase) {
  const Projected run(
      two_areas("a = { rule = 'formula', open.one = 0, reallocation = { each = [1, 0] } }"));
  const std::array<std::array<double, 3>, 2> expected{
      {{158.42335, 233.41083, 442.88869}, {115.38798, 236.71458, 478.12867}}};
  for (const int p : {0, 1}) {
    EXPECT_THAT(run("catch", 2021, p), within(1e-5, expected[p][0]));
    EXPECT_THAT(run("index.one", 2022, p), within(1e-5, expected[p][1]));
    EXPECT_THAT(run("index.two", 2022, p), within(1e-5, expected[p][2]));
  }
}

TEST(Closures, ATacIsTakenFromWhatIsOpenAndEffortMayBeOneFleets) {
  const Projected run(
      two_areas("a = { rule = 'constant_catch', tonnes = 100, open.one = 0 }\nb = { rule = "
                "'constant_catch', tonnes = 100, open = { one = 0, two = 0 } }\n"
                "c = { rule = 'formula', fleet.a.effort = 0 }"));
  EXPECT_THAT(run("fleet_catch.b", 2021, 0), within(1e-5, 100));
  EXPECT_EQ(run("fleet_catch.a", 2021, 0), 0);
  EXPECT_EQ(run("catch", 2021, 1), 0);
  EXPECT_THAT(run("catch", 2021, 2), within(1e-5, 115.38798));
}

TEST(LengthSamples, AreMultinomialAndFallWithFishing) {
  const auto lengths = [](int size) {
    return Projected(
        small_study(fmt::format("replicates = 400\nstock.sigma_r = 0\nfleet.trawl.length_sample = "
                                "{{ effective_size = {}, above = 20 }}\n",
                                size) +
                    "mp.a = { rule = 'formula', effort = { each = [0.1, 5] } }"));
  };
  const Projected few = lengths(25), many = lengths(400);
  EXPECT_THAT(sd_of(few.across_replicates("mean_length", 2035)),
              within(0.2, 4 * sd_of(many.across_replicates("mean_length", 2035))));
  EXPECT_GT(many("mean_length", 2035, 0), many("mean_length", 2035, 1) + 2);
}

TEST(Controls, TheExampleRunsTunesAndShowsThem) {
  const Folder folder;
  const std::string study = source_path("examples/controls/study.toml"), results = folder / "r.h5";
  EXPECT_THAT(output_of({"run", study, "--replicates", "32", "-o", results}),
              AllOf(HasSubstr("effort_cap"), HasSubstr("closure")));
  EXPECT_THAT(output_of({"replay", results, "--mp", "size_limit", "--replicate", "1"}),
              HasSubstr("size_limit 45"));
  EXPECT_THAT(output_of({"export", results, "--series", "effort", "--quantiles", "0.5"}),
              HasSubstr("effort,0.6"));
  EXPECT_THAT(output_of({"advise", study, "--mp", "closure"}),
              testing::ContainsRegex("open.inshore +0"));
  EXPECT_THAT(output_of({"tune", study, "--replicates", "32", "--mp", "size_limit", "--vary",
                         "size_limit=30:60", "--target", "healthy=0.6"}),
              HasSubstr("It is met by"));
  EXPECT_THAT(run_program({"tune", study, "--mp", "tac", "--vary", "max_size=50:70", "--target",
                           "healthy=0.6"})
                  .err,
              HasSubstr("Give this one a value"));
}

}  // namespace
}  // namespace shoal::test

#include <random>

#include "kernels/maths/random.hpp"
#include "kernels/operating_model/population/one_fleet.hpp"
#include "kernels/procedure/assessments/production_model.hpp"
#include "tests/support/basics.hpp"

namespace shoal::test {
namespace {

using kernel::kRowWidth;

template <class T>
double ulps(T value, long double exact) {
  const auto nearest = static_cast<T>(std::abs(exact));
  return static_cast<double>(std::abs(value - exact) /
                             (std::nextafter(nearest, static_cast<T>(INFINITY)) - nearest));
}

template <class T>
void check_exp_and_log(double reach) {
  std::mt19937_64 random(1);
  double worst_exp = 0, worst_log = 0, worst_complement = 0;
  for (int i = 0; i < 200'000; ++i) {
    const auto x = static_cast<T>(std::uniform_real_distribution(-1.0, 1.0)(random) *
                                  (i % 2 == 0 ? reach : 1));
    worst_exp = std::max(worst_exp, ulps(kernel::exp(x), std::exp(static_cast<long double>(x))));
    worst_complement =
        std::max(worst_complement, ulps(kernel::exponential(x / 1000).complement(),
                                        -std::expm1(static_cast<long double>(x / 1000))));
    const T positive = std::exp(x);
    worst_log = std::max(worst_log,
                         ulps(kernel::log(positive), std::log(static_cast<long double>(positive))));
  }
  EXPECT_LT(worst_exp, 1.1);
  EXPECT_LT(worst_complement, 3);
  EXPECT_LT(worst_log, 3);
}

TEST(Maths, ExpAndLogKeepTheirStatedErrors) {
  check_exp_and_log<float>(86);
  check_exp_and_log<double>(700);
}

TEST(Maths, ExpAndLogHandleTheEdges) {
  EXPECT_EQ(kernel::exp(0.0F), 1);
  EXPECT_EQ(kernel::exp(-INFINITY), 0);
  EXPECT_EQ(kernel::exp(100.0F), INFINITY);
  EXPECT_EQ(kernel::log(1.0F), 0);
  EXPECT_EQ(kernel::log(0.0F), -INFINITY);
  EXPECT_EQ(kernel::log(INFINITY), INFINITY);
  EXPECT_EQ(kernel::pow(0.0F, 2.0F), 0);
  for (const float missing : {kernel::log(-1.0F), kernel::log(NAN), kernel::exp(NAN)})
    EXPECT_TRUE(std::isnan(missing));
}

TEST(Maths, RandomDrawsAreUniformAndDependOnEveryPartOfTheKey) {
  std::vector<double> draws;
  for (std::uint32_t replicate = 0; replicate < 40'000; ++replicate)
    draws.push_back(kernel::uniform({1, 2, replicate, 3}));
  EXPECT_NEAR(mean(draws), 0.5, 0.005);
  EXPECT_NEAR(sd_of(draws), std::sqrt(1.0 / 12), 0.003);
  EXPECT_NEAR(autocorrelation_of(draws), 0, 0.02);
  for (const kernel::DrawKey& key : {kernel::DrawKey{9, 2, 0, 3},
                                     {1, 9, 0, 3},
                                     {1, 2, 0, 9},
                                     {1 + (1ULL << 40), 2, 0, 3},
                                     {1, 2 + (1ULL << 40), 0, 3}}) {
    EXPECT_NE(kernel::uniform(key), draws[0]);
  }
}

// Random stocks, with targets from a trickle to more than they hold.
TEST(Maths, TheCatchEquationIsSolvedToSinglePrecision) {
  constexpr int kAges = 25;
  std::mt19937_64 random(2);
  const auto between = [&](float low, float high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  int capped = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::vector<float> memory(std::size_t{5} * kAges * kRowWidth);
    const kernel::Rows<float> n{memory.data(), 5 * kAges}, m = n.from(kAges), s = m.from(kAges),
                                                           landed = s.from(kAges);
    kernel::Vulnerable<float> vulnerable{0, 0, 0};
    const float mortality = between(0.02F, 1), a50 = between(0, 15);
    for (int a = 0; a < kAges; ++a) {
      n.set(a, between(0.2F, 3) * std::exp(-mortality * static_cast<float>(a)));
      m.set(a, mortality * between(0.8F, 1.2F));
      s.set(a, 1 / (1 + std::exp(a50 - static_cast<float>(a))));
      landed.set(a, s[a] * static_cast<float>(a + 1));
      vulnerable = {vulnerable.biomass + n[a] * landed[a],
                    vulnerable.by_selectivity + n[a] * landed[a] * s[a],
                    vulnerable.by_mortality + n[a] * landed[a] * m[a]};
    }
    const float target = vulnerable.biomass * std::exp(between(-9, 1));
    const kernel::Fishing<float> fishing = kernel::take_catch<float>(
        {n.view(), m.view(), s.view(), landed.view(), landed.from(kAges), kAges}, vulnerable,
        target, 3);
    double baranov = 0;
    for (int a = 0; a < kAges; ++a) {
      const double z = m[a] + static_cast<double>(fishing.f) * s[a];
      baranov += fishing.f * n[a] * landed[a] * -std::expm1(-z) / z;
    }
    ASSERT_THAT(fishing.caught, within(3e-6, baranov)) << "trial " << trial;
    ASSERT_TRUE(fishing.capped ? fishing.f == 3 && fishing.caught < target
                               : fishing.caught == target)
        << "trial " << trial;
    capped += fishing.capped ? 1 : 0;
  }
  EXPECT_GT(capped, 100);
}

template <kernel::ProductionShape kShape>
void check_production_derivatives(double kappa) {
  constexpr int kYears = 30;
  std::vector<double> memory(std::size_t{2} * kYears * kRowWidth);
  const kernel::Rows<double> catches{memory.data(), 2 * kYears}, index = catches.from(kYears);
  for (int year = 0; year < kYears; ++year) {
    catches.set(year, 1 + 0.5 * std::sin(year / 3.0));
    index.set(year, year % 3 == 0 ? kMissing : 2 - year / 25.0 + 0.1 * std::cos(year));
  }
  const auto at = [&](double x, double k) {
    return kernel::production_likelihood<kShape, double>(
               {catches.view(), index.view(), kYears, kYears, 1, 1, 0.4F, 0.1F}, x, k)
        .objective;
  };
  constexpr double kStep = 1e-7;
  const kernel::Jet<double> here = at(-1, kappa), up = at(-1 + kStep, kappa),
                            down = at(-1 - kStep, kappa), more = at(-1, kappa + kStep),
                            less = at(-1, kappa - kStep);
  EXPECT_THAT((up.value - down.value) / (2 * kStep), within(1e-5, here.x));
  EXPECT_THAT((more.value - less.value) / (2 * kStep), within(1e-5, here.k));
  EXPECT_THAT((up.x - down.x) / (2 * kStep), within(1e-5, here.xx));
  EXPECT_THAT((more.x - less.x) / (2 * kStep), within(1e-5, here.xk));
  EXPECT_THAT((more.k - less.k) / (2 * kStep), within(1e-5, here.kk));
}

TEST(Maths, TheProductionModelsDerivativesMatchFiniteDifferences) {
  check_production_derivatives<kernel::ProductionShape::kSchaefer>(0.07);
  check_production_derivatives<kernel::ProductionShape::kFox>(0.1);
  check_production_derivatives<kernel::ProductionShape::kFox>(
      0.22);  // the harvest rate meets its limit
}

TEST(Maths, TheNormalQuantileUndoesTheNormalDistribution) {
  for (int i = -70; i <= 50; ++i) {
    const double x = 0.1 * i, share = 0.5 * std::erfc(-x / std::sqrt(2.0));
    EXPECT_NEAR(kernel::normal_quantile(share), x, 3e-7 * (1 + std::abs(x)));
  }
  for (const double share : {0.0, 1.0, -0.1, 2.0})
    EXPECT_TRUE(std::isnan(kernel::normal_quantile(share)));
}

}  // namespace
}  // namespace shoal::test

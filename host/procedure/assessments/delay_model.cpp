#include "host/procedure/assessments/delay_model.hpp"

#include <array>
#include <boost/math/tools/minima.hpp>
#include <numbers>

namespace shoal {
namespace {

constexpr int kTerms = kernel::DelayDifference::kTerms;
constexpr double kMostF = 3;

double harvest_rate(double f, double m) { return -std::expm1(-f - m) * f / (f + m); }

double survival_after(double harvest, double m) {
  double low = 0, high = kMostF;
  for (int i = 0; i < 36; ++i)
    (harvest_rate(0.5 * (low + high), m) < harvest ? low : high) = 0.5 * (low + high);
  return std::exp(-low - m);
}

// The polynomial through Chebyshev's extreme points, which include the ends.
void fit_survival(kernel::DelayDifference& model, double m) {
  const double most = harvest_rate(kMostF, m);
  std::array<double, kTerms> t{}, differences{}, terms{};
  for (int i = 0; i < kTerms; ++i) {
    t[i] = -std::cos(std::numbers::pi * i / (kTerms - 1));
    differences[i] = survival_after(0.5 * (t[i] + 1) * most, m);
  }
  for (int order = 1; order < kTerms; ++order) {
    for (int i = kTerms - 1; i >= order; --i)
      differences[i] = (differences[i] - differences[i - 1]) / (t[i] - t[i - order]);
  }
  for (int i = kTerms - 1; i >= 0; --i) {
    for (int power = kTerms - 1; power >= 0; --power)
      terms[power] = (power > 0 ? terms[power - 1] : differences[i]) - t[i] * terms[power];
  }
  model.most_harvest = static_cast<float>(most);
  for (int power = 0; power < kTerms; ++power) {
    model.survival[power] = static_cast<float>(terms[power]);
    if (power > 0) model.slope[power - 1] = static_cast<float>(power * terms[power]);
  }
}

double biomass_per_recruit(const DelayBiology& fish, double f) {
  const double s = std::exp(-fish.m - f);
  return (fish.recruit_weight + fish.alpha * s / (1 - s)) / (1 - fish.rho * s);
}

// Negative if the stock cannot stand this F, so that a search can find its way back.
double depletion_at(const DelayBiology& fish, double f) {
  const double h = fish.steepness;
  return (4 * h * biomass_per_recruit(fish, f) / biomass_per_recruit(fish, 0) - (1 - h)) /
         (5 * h - 1);
}

}  // namespace

kernel::DelayDifference delay_model(const DelayBiology& fish) {
  const auto single = [](double value) { return static_cast<float>(value); };
  const double per_recruit = biomass_per_recruit(fish, 0), dying = -std::expm1(-fish.m);
  const auto [f_msy, loss] = boost::math::tools::brent_find_minima(
      [&](double f) { return -depletion_at(fish, f) * harvest_rate(f, fish.m); }, 0.0, kMostF, 26);
  kernel::DelayDifference model;
  model.delay = fish.recruit_age;
  model.m = single(fish.m);
  model.steepness = single(std::min(fish.steepness, 0.9999));
  model.rho = single(fish.rho);
  model.from_numbers = single(fish.alpha / dying / per_recruit);
  model.from_recruits = single(fish.recruit_weight / per_recruit);
  model.recruit_share = single(dying);
  model.f_msy = single(f_msy);
  model.depletion_at_msy = single(depletion_at(fish, f_msy));
  model.msy = single(-loss);
  fit_survival(model, fish.m);
  return model;
}

}  // namespace shoal

#include "host/model/recruitment.hpp"

#include <numbers>

namespace shoal {
namespace {

// A year that the study's table gives takes that value, and the series goes on from it.
double next_deviation(const World& world, int stock, int year, Autoregression& noise) {
  const StockSpec& given = world.spec.stocks[stock];
  const auto& table = given.recruitment.deviations;
  const Timeline& time = world.draws.time;
  const double stated = table ? table->at(world.draws.draw, time.first_year + year) : kMissing;
  if (!std::isnan(stated)) {
    noise.value = stated + noise.bias();
    return stated;
  }
  if (year < time.history_years && !world.spec.deviation_years.holds(time.first_year + year))
    return 0;
  return noise.next(world.draws.normal(hash_of(given.path) + 1, year)) - noise.bias();
}

}  // namespace

void draw_past_deviations(const World& world, int stock, Fit& fit) {
  const std::optional<Parameter>& stated = world.spec.stocks[stock].recruitment.autocorrelation;
  fit.autocorrelation[stock] = stated ? world.draws.value(*stated) : 0;
  Autoregression noise{world.stocks[stock].sigma_r, fit.autocorrelation[stock]};
  const int years = world.spec.time.history_years;
  for (int y = 0; y < years; ++y)
    fit.deviations[stock * years + y] = next_deviation(world, stock, y, noise);
}

std::vector<double> recruit_multipliers(const World& world, int stock, const Fit& fit,
                                        int future_years) {
  const StockSpec& given = world.spec.stocks[stock];
  const RecruitmentSpec& recruitment = given.recruitment;
  const Draws& draws = world.draws;
  const int past = draws.time.history_years;
  std::vector<double> multipliers(past + future_years);
  for (int y = 0; y < past; ++y)
    multipliers[y] = std::exp(fit.deviations[stock * past + y]) * world.named_multiplier(stock, y);

  Autoregression noise{world.stocks[stock].sigma_r, recruitment.autocorrelation
                                                        ? draws.value(*recruitment.autocorrelation)
                                                        : fit.autocorrelation[stock]};
  noise.value = fit.deviations[stock * past + past - 1] + noise.bias();
  const double period = recruitment.cycle_period ? draws.value(*recruitment.cycle_period) : 1;
  const double amplitude = draws.value(recruitment.cycle_amplitude);
  const double peak = recruitment.cycle_phase
                          ? draws.value(*recruitment.cycle_phase) - draws.time.first_year
                          : period * draws.uniform(hash_of(given.path + " cycle"), past);
  const double chance = draws.value(recruitment.strong_probability),
               strength = draws.value(recruitment.strong_multiplier);
  for (int y = past; y < past + future_years; ++y) {
    multipliers[y] =
        std::exp(next_deviation(world, stock, y, noise)) * world.named_multiplier(stock, y);
    if (amplitude > 0)
      multipliers[y] *= 1 + amplitude * std::cos(2 * std::numbers::pi * (y - peak) / period);
    if (chance > 0 && draws.uniform(hash_of(given.path + " strong year classes"), y) < chance)
      multipliers[y] *= strength;
  }
  return multipliers;
}

}  // namespace shoal

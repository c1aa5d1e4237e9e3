#include "host/operating_model/state/recruitment.hpp"

#include <numbers>

namespace shoal {
namespace {

// A year that the study's table gives takes that value, and the series goes on from it.
double next_deviation(const DrawnModel& drawn, int stock, int year, Autoregression& noise) {
  const StockSpec& given = drawn.spec.stocks[stock];
  const auto& table = given.recruitment.deviations;
  const Timeline& time = drawn.draws.time;
  const double stated = table ? table->at(drawn.draws.draw, time.first_year + year) : kMissing;
  if (!std::isnan(stated)) {
    noise.value = stated + noise.bias();
    return stated;
  }
  if (year < time.history_years && !drawn.spec.deviation_years.holds(time.first_year + year))
    return 0;
  return noise.next(drawn.draws.normal(hash_of(given.path) + 1, year)) - noise.bias();
}

}  // namespace

void draw_past_deviations(const DrawnModel& drawn, int stock, Fit& fit) {
  const std::optional<Parameter>& stated = drawn.spec.stocks[stock].recruitment.autocorrelation;
  fit.autocorrelation[stock] = stated ? drawn.draws.value(*stated) : 0;
  Autoregression noise{drawn.stocks[stock].sigma_r, fit.autocorrelation[stock]};
  const int years = drawn.spec.time.history_years;
  for (int y = 0; y < years; ++y)
    fit.deviations[stock * years + y] = next_deviation(drawn, stock, y, noise);
}

std::vector<double> recruit_multipliers(const DrawnModel& drawn, int stock, const Fit& fit,
                                        int future_years) {
  const StockSpec& given = drawn.spec.stocks[stock];
  const RecruitmentSpec& recruitment = given.recruitment;
  const Draws& draws = drawn.draws;
  const int past = draws.time.history_years;
  std::vector<double> multipliers(past + future_years);
  for (int y = 0; y < past; ++y)
    multipliers[y] = std::exp(fit.deviations[stock * past + y]) * drawn.named_multiplier(stock, y);

  Autoregression noise{drawn.stocks[stock].sigma_r, recruitment.autocorrelation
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
        std::exp(next_deviation(drawn, stock, y, noise)) * drawn.named_multiplier(stock, y);
    for (const DrawnEnvironment& series : drawn.environment)
      multipliers[y] *= series.on_recruits(stock, y);
    if (amplitude > 0)
      multipliers[y] *= 1 + amplitude * std::cos(2 * std::numbers::pi * (y - peak) / period);
    if (chance > 0 && draws.uniform(hash_of(given.path + " strong year classes"), y) < chance)
      multipliers[y] *= strength;
  }
  return multipliers;
}

}  // namespace shoal

#include "host/operating_model/state/draws.hpp"

#include "kernels/maths/random.hpp"

namespace shoal {

double Draws::uniform(std::uint64_t stream, int year) const {
  const int owner = year < time.history_years ? draw : replicate;
  return kernel::uniform({seed, stream, static_cast<std::uint32_t>(owner), time.first_year + year});
}

Yearly Draws::path(const Parameter& parameter) const {
  if (!parameter.varies()) return Yearly({value(parameter)});
  const double least = parameter.range.low + (parameter.range.open_below ? 1e-12 : 0);
  std::vector<double> values = free_path(parameter);
  for (double& level : values) level = std::clamp(level, least, parameter.range.high);
  return Yearly(std::move(values));
}

bool Draws::is_held_in_range(const Parameter& parameter) const {
  if (parameter.trend.is_fixed_at(0) && parameter.log_sd.is_fixed_at(0)) return false;
  const std::vector<double> values = free_path(parameter);
  return !std::all_of(values.begin(), values.end() - 1,
                      [&](double level) { return parameter.range.holds(level); });
}

std::vector<double> Draws::free_path(const Parameter& parameter) const {
  const std::vector<Parameter::Knot>& knots = parameter.knots;
  std::vector<double> levels;
  levels.reserve(knots.size());
  for (const Parameter::Knot& knot : knots) levels.push_back(value(knot.value));
  const double trend = value(parameter.trend);
  Autoregression noise{value(parameter.log_sd), value(parameter.autocorrelation)};
  const std::uint64_t stream = hash_of(parameter.name + " by year");
  const int from = parameter.from.value_or(time.first_year);

  std::vector<double> values(time.years + 1);
  std::size_t k = 0;
  for (int y = 0; y <= time.years; ++y) {
    const int year = time.first_year + y;
    while (k + 1 < knots.size() && knots[k + 1].year <= year) ++k;
    double level = levels[k];
    if (!parameter.in_steps && k + 1 < knots.size() && year > knots[k].year) {
      level +=
          (levels[k + 1] - level) * (year - knots[k].year) / (knots[k + 1].year - knots[k].year);
    }
    if (year > from && trend != 0) level *= std::pow(1 + trend, year - from);
    if (year >= from && noise.sd > 0)
      level *= std::exp(noise.next(normal(stream, y)) - noise.bias());
    values[y] = level;
  }
  return values;
}

}  // namespace shoal

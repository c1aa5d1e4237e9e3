#include "host/model/indices.hpp"

#include "kernels/population/pooled.hpp"

namespace shoal {
namespace {

struct Calibration {
  double log_q = 0;
  std::vector<double> residuals;
  int last_year = -1;  // of a residual
};

// log q is the plain mean of log(observed / predicted), unless the study states q.
Calibration calibrate(const World& world, int index, const std::vector<double>& exact,
                      const Yearly& drift, double beta) {
  const ModelSpec& spec = world.spec;
  Calibration result;
  for (const auto& [year, seen] : spec.data->indices[index]) {
    const int y = year - spec.time.first_year;
    if (y >= count_of(exact) || !(exact[y] > 0) || seen.value <= 0) continue;
    result.residuals.push_back(std::log(seen.value / drift[y]) - beta * std::log(exact[y]));
    result.last_year = y;
  }
  if (const std::optional<Parameter>& q = spec.indices[index].q) {
    result.log_q = std::log(world.draws.value(*q));
  } else if (!result.residuals.empty()) {
    result.log_q = mean(result.residuals);
  }
  for (double& residual : result.residuals) residual -= result.log_q;
  return result;
}

Autoregression future_noise(const World& world, int index, const Calibration& fitted) {
  const IndexSpec& given = world.spec.indices[index];
  const IndexFuture& future = *given.future;
  Autoregression noise{world.draws.value(future.log_sd), world.draws.value(future.autocorrelation)};
  if (future.noise == IndexFuture::Noise::kResample) {
    std::vector<double> past;
    for (const auto& [year, seen] : world.spec.data->indices[index]) {
      if (year < world.spec.time.first_future())
        past.push_back(std::isnan(seen.sd) ? given.log_sd.value_or(0) : seen.sd);
    }
    noise.sd = past[static_cast<std::size_t>(
        world.draws.uniform(hash_of("index." + given.name + " log_sd"), 0) * count_of(past))];
  } else if (future.noise == IndexFuture::Noise::kResiduals) {
    const std::vector<double>& r = fitted.residuals;
    noise.sd = std::min(3.0, std::sqrt(std::inner_product(r.begin(), r.end(), r.begin(), 0.0) /
                                       std::max(count_of(r) - 1, 1)));
  }
  if (future.residual_autocorrelation) noise.correlation = autocorrelation_of(fitted.residuals);
  if (!fitted.residuals.empty()) noise.value = fitted.residuals.back() + noise.bias();
  return noise;
}

// A.29 to A.33. Errors follow on from the last residual, and are correlated by calendar year.
void load_future(Lane rows, const kernel::IndexModel& index, const World& world, int i,
                 const std::vector<double>& exact, const Yearly& drift) {
  const IndexSpec& given = world.spec.indices[i];
  const IndexFuture& future = *given.future;
  const Timeline& time = world.spec.time;
  const double beta = rows[index.power] = world.draws.value(future.beta.value_or(given.beta));
  const Calibration fitted = calibrate(world, i, exact, drift, beta);
  const double log_trend = std::log1p(world.draws.value(future.q_trend));
  Autoregression noise = future_noise(world, i, fitted);
  const std::uint64_t stream = hash_of("index." + given.name + " error");
  rows.fill(index.multiplier.first, time.years, kMissing);
  for (int y = fitted.last_year + 1; y < time.years; ++y) {
    const bool simulated =
        future.falls_in(time.first_year + y) && std::isnan(rows[index.series + y]);
    if (simulated || noise.correlation != 0) noise.next(world.draws.normal(stream, y));
    if (!simulated) continue;
    const double log_multiplier = fitted.log_q + std::log(drift[y]) +
                                  log_trend * std::max(0, y + 1 - time.history_years) +
                                  noise.value - noise.bias();
    if (y < time.history_years) {
      rows[index.series + y] = std::exp(log_multiplier) * std::pow(exact[y], beta);
    } else {
      rows[index.multiplier.at(y)] = index.curved ? log_multiplier : std::exp(log_multiplier);
    }
  }
}

double ssb0_followed(const World& world, const Fit& fit, const IndexSpec& index, int year) {
  double ssb0 = 0;
  for (int s = 0; s < count_of(world.stocks); ++s)
    ssb0 += world.spec.follows(index, s) ? fit.r0[s] * world.stocks[s].ssb0_per_r0(year) : 0;
  return ssb0;
}

void load_weights(Lane rows, const kernel::IndexModel& index, const World& world, const Fit& fit,
                  const IndexSpec& given, int stock) {
  const int ages = world.spec.stocks[stock].ages,
            seasons = index.last_season - index.first_season + 1;
  for (int y = 0; y < (index.weights[stock].stride == 0 ? 1 : world.spec.time.years); ++y) {
    const std::vector<double> weights = world.index_weights(given, stock, y);
    const double scale =
        1.0 / seasons /
        (given.measures == IndexSpec::Measure::kDepletion ? ssb0_followed(world, fit, given, y)
                                                          : 1);
    for (int season = 0; season < seasons; ++season) {
      for (int a = 0; a < ages; ++a) {
        const double selected =
            given.selectivity < 0
                ? 1
                : negligible_to_zero(world.selectivity[given.selectivity][stock][y][a]);
        const double present =
            given.area < 0 ? 1
                           : world.stocks[stock].in_area[given.area][(index.first_season + season) %
                                                                     world.spec.time.seasons][a];
        rows[index.weights[stock].at(y) + season * ages + a] =
            scale * weights[a] * selected * present;
      }
    }
  }
}

}  // namespace

void load_index_weights(Lane rows, const Layout& layout, const World& world, const Fit& fit) {
  for (int i = 0; i < layout.model.indices; ++i) {
    const IndexSpec& given = world.spec.indices[i];
    const kernel::IndexModel& index = layout.model.index[i];
    for (int s = 0; s < layout.model.stocks; ++s) {
      if (world.spec.stocks[s].pooled) {
        rows[index.weights[s].first + (given.measures == IndexSpec::Measure::kRecruitment
                                           ? kernel::kPooledRecruitment
                                           : kernel::kPooledBiomass)] = 1;
      } else if (world.spec.follows(given, s)) {
        load_weights(rows, index, world, fit, given, s);
      }
    }
  }
}

double load_index_series(Lane rows, const Layout& layout, const World& world, int i) {
  const IndexSpec& given = world.spec.indices[i];
  const kernel::IndexModel& index = layout.model.index[i];
  const Timeline& time = world.spec.time;
  std::vector<double> exact(time.history_years);
  for (int y = 0; y < time.history_years; ++y) exact[y] = rows[index.series + y];
  const Yearly drift = world.draws.path(given.catchability);
  const double beta = world.draws.value(given.beta);
  const double q = std::exp(calibrate(world, i, exact, drift, beta).log_q);

  rows.fill(index.series, time.years, kMissing);
  rows.fill(layout.fitted[i], time.years, kMissing);
  for (int y = 0; y < time.history_years; ++y)
    rows[layout.fitted[i] + y] = q * drift[y] * (beta == 1 ? exact[y] : std::pow(exact[y], beta));
  for (const auto& [year, seen] : world.spec.data->indices[i]) {
    if (year <= time.last_year()) rows[index.series + year - time.first_year] = seen.value;
  }
  if (given.future) load_future(rows, index, world, i, exact, drift);
  return q;
}

}  // namespace shoal

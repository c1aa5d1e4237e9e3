#include "host/operating_model/state/indices.hpp"

#include <fmt/format.h>

#include "kernels/operating_model/population/pooled.hpp"

namespace shoal {
namespace {

struct Calibration {
  double log_q = 0;
  std::vector<double> residuals;
  std::vector<int> years;  // of the residuals
  // A fitted q gives the median of the observations. This, on the log scale, lifts it to their
  // mean.
  double to_mean = 0;

  int last_year() const { return years.empty() ? -1 : years.back(); }
};

// The errors of one index, by calendar year.
struct IndexNoise {
  Autoregression process;
  double correlation = 0;
  int turn_every = 1;  // a negative correlation acts once in so many years

  void next(int years_since_last_seen, double normal) {
    process.correlation =
        years_since_last_seen % turn_every == 0 ? correlation : std::abs(correlation);
    process.next(normal);
  }
};

// The yearly correlation that gives the residuals' own, across the gaps between them.
void match_autocorrelation(const Calibration& fitted, IndexNoise& noise) {
  const double seen = autocorrelation_of(fitted.residuals);
  std::vector<int> gaps(fitted.years.size());
  std::adjacent_difference(fitted.years.begin(), fitted.years.end(), gaps.begin());
  gaps.erase(gaps.begin());
  std::sort(gaps.begin(), gaps.end());
  noise.turn_every = gaps[gaps.size() / 2];
  double size = std::abs(seen);
  for (double step = 0.5 * (1 - size); gaps.back() > 1 && step > 1e-10; step /= 2) {
    double total = 0;
    for (const int gap : gaps) total += std::pow(size + step, gap);
    if (total < std::abs(seen) * count_of(gaps)) size += step;
  }
  noise.correlation = std::copysign(size, seen);
}

// log q is the plain mean of log(observed / predicted), unless the study states q.
Calibration calibrate(const DrawnModel& drawn, int index, const std::vector<double>& exact,
                      const Yearly& drift, double beta) {
  const ModelSpec& spec = drawn.spec;
  Calibration result;
  for (const auto& [year, seen] : spec.data->indices[index]) {
    const int y = year - spec.time.first_year;
    if (y >= count_of(exact) || !(exact[y] > 0) || seen.value <= 0) continue;
    result.residuals.push_back(std::log(seen.value / drift[y]) - beta * std::log(exact[y]));
    result.years.push_back(y);
  }
  if (const std::optional<Parameter>& q = spec.indices[index].q) {
    const double estimate = drawn.estimated_q.empty() ? kMissing : drawn.estimated_q[index];
    result.log_q = std::log(std::isnan(estimate) ? drawn.draws.value(*q) : estimate);
  } else if (!result.residuals.empty()) {
    result.log_q = mean(result.residuals);
    double total = 0;
    for (const double residual : result.residuals) total += std::exp(residual - result.log_q);
    result.to_mean = std::log(total / count_of(result.residuals));
  }
  for (double& residual : result.residuals) residual -= result.log_q;
  return result;
}

IndexNoise future_noise(const DrawnModel& drawn, int index, const Calibration& fitted) {
  const IndexSpec& given = drawn.spec.indices[index];
  const IndexFuture& future = *given.future;
  Autoregression noise{drawn.draws.value(future.log_sd), drawn.draws.value(future.autocorrelation)};
  if (future.noise == IndexFuture::Noise::kResample) {
    std::vector<double> past;
    for (const auto& [year, seen] : drawn.spec.data->indices[index]) {
      if (year < drawn.spec.time.first_future())
        past.push_back(std::isnan(seen.sd) ? given.log_sd.value_or(0) : seen.sd);
    }
    noise.sd = past[static_cast<std::size_t>(
        drawn.draws.uniform(hash_of("index." + given.name + " log_sd"), 0) * count_of(past))];
  } else if (future.noise == IndexFuture::Noise::kResiduals) {
    const std::vector<double>& r = fitted.residuals;
    noise.sd = std::min(3.0, std::sqrt(std::inner_product(r.begin(), r.end(), r.begin(), 0.0) /
                                       std::max(count_of(r) - 1, 1)));
  }
  if (!fitted.residuals.empty())
    noise.value = fitted.residuals.back() - fitted.to_mean + noise.bias();
  IndexNoise errors{noise, noise.correlation};
  if (future.residual_autocorrelation && fitted.residuals.size() > 1)
    match_autocorrelation(fitted, errors);
  return errors;
}

// What the index measured at the end of the history, or in the given numbers if none is modelled.
double last_abundance(Lane rows, const kernel::Model& model, const kernel::IndexModel& index,
                      const std::vector<double>& exact) {
  if (exact.back() > 0) return exact.back();
  double total = 0;
  for (int p = index.parts.first; p < index.parts.end; ++p) {
    const kernel::IndexPart& part = model.index_parts[p];
    for (int season = index.first_season; season <= index.last_season; ++season) {
      const kernel::When when{model.history_years, season % model.seasons};
      for (int a = 0; a < part.ages; ++a) {
        const kernel::Patch* patch =
            part.patch == kernel::kNone ? nullptr : &model.patches[part.patch];
        total += rows[model.start + part.numbers + a] * rows[part.weights.at(when) + a] *
                 (patch != nullptr && patch->is_share ? rows[patch->share.at(when) + a] : 1);
      }
    }
  }
  return std::max(total, 1e-30);
}

// An index's future multipliers: q times a lognormal observation error. Errors follow on from the
// last residual, and are correlated by calendar year. A new power acts about the last historical
// abundance, so that the index takes no step.
void load_future(Lane rows, const kernel::Model& model, const DrawnModel& drawn, int i,
                 const std::vector<double>& exact, const Yearly& drift, const Calibration& fitted,
                 std::span<double> observed) {
  const kernel::IndexModel& index = model.index[i];
  const IndexSpec& given = drawn.spec.indices[i];
  const IndexFuture& future = *given.future;
  const Timeline& time = drawn.spec.time;
  const double beta = rows[index.power] = drawn.draws.value(future.beta.value_or(given.beta));
  const double log_q =
      fitted.log_q + fitted.to_mean +
      (drawn.draws.value(given.beta) - beta) * std::log(last_abundance(rows, model, index, exact));
  const double log_trend = std::log1p(drawn.draws.value(future.q_trend));
  IndexNoise noise = future_noise(drawn, i, fitted);
  std::vector<std::uint64_t> streams;  // of a survey's younger ages, and then its own
  for (const std::string& name : future.younger)
    streams.push_back(hash_of("index." + name + " error"));
  streams.push_back(hash_of("index." + given.name + " error"));
  const auto normal = [&](int y) {
    Autoregression across_ages{1, future.age_correlation};
    for (const std::uint64_t stream : streams) across_ages.next(drawn.draws.normal(stream, y));
    return across_ages.value;
  };
  rows.fill(index.multiplier.first, time.years, kMissing);
  for (int y = fitted.last_year() + 1; y < time.years; ++y) {
    const bool simulated = future.falls_in(time.first_year + y) && std::isnan(observed[y]);
    if (simulated || noise.correlation != 0) noise.next(y - fitted.last_year(), normal(y));
    if (!simulated) continue;
    const double log_multiplier = log_q + std::log(drift[y]) +
                                  log_trend * std::max(0, y + 1 - time.history_years) +
                                  noise.process.value - noise.process.bias();
    if (y < time.history_years) {
      observed[y] = std::exp(log_multiplier) * std::pow(exact[y], beta);
    } else {
      rows[index.multiplier.at(y)] = index.curved ? log_multiplier : std::exp(log_multiplier);
    }
  }
}

double ssb0_followed(const DrawnModel& drawn, const Fit& fit, const IndexSpec& index, int year) {
  double ssb0 = 0;
  for (int s = 0; s < count_of(drawn.stocks); ++s)
    ssb0 += drawn.spec.follows(index, s) ? fit.r0[s] * drawn.stocks[s].curve.ssb0_per_r0(year) : 0;
  return ssb0;
}

void load_weights(Lane rows, const kernel::Model& model, const DrawnModel& drawn, const Fit& fit,
                  int i, const kernel::IndexPart& part) {
  const IndexSpec& given = drawn.spec.indices[i];
  const kernel::Cell& cell = model.cells[part.cell];
  const MorphLife& life = drawn.stocks[cell.stock].morphs[cell.morph];
  const bool by_share =
      given.area >= 0 && cell.area == kernel::kNone && part.patch == kernel::kNone;
  double scale = 0;
  rows.fill(part.weights, part.ages, drawn.draws.time, [&](kernel::When when, int a) {
    if (a == 0)
      scale = 1.0 / (given.last_season - given.first_season + 1) /
              (given.measures == IndexSpec::Measure::kDepletion
                   ? ssb0_followed(drawn, fit, given, when.year)
                   : 1);
    const double selected =
        given.selectivity < 0
            ? 1
            : negligible_to_zero(
                  drawn.selectivity[given.selectivity][cell.stock][cell.morph][when][a]);
    return scale * drawn.index_weight_of(i, cell.stock, cell.morph, when, a) * selected *
           (by_share ? life.in_area[given.area][when][a] : 1);
  });
}

}  // namespace

void load_index_weights(Lane rows, const Layout& layout, const DrawnModel& drawn, const Fit& fit) {
  const kernel::Model& model = layout.model;
  for (int i = 0; i < model.indices; ++i) {
    for (int p = model.index[i].parts.first; p < model.index[i].parts.end; ++p) {
      const kernel::IndexPart& part = model.index_parts[p];
      if (drawn.spec.stocks[0].pooled) {
        const bool recruits = drawn.spec.indices[i].measures == IndexSpec::Measure::kRecruitment;
        rows[part.weights.first +
             (recruits ? kernel::kPooledRecruitment : kernel::kPooledBiomass)] = 1;
      } else {
        load_weights(rows, model, drawn, fit, i, part);
      }
    }
  }
}

double load_index_series(Lane rows, const Layout& layout, const DrawnModel& drawn, int i,
                         std::span<double> observed, Names& warnings) {
  const IndexSpec& given = drawn.spec.indices[i];
  const kernel::IndexModel& index = layout.model.index[i];
  const Timeline& time = drawn.spec.time;
  std::vector<double> exact(time.history_years);
  for (int y = 0; y < time.history_years; ++y) exact[y] = rows[index.series + y];
  const Yearly drift = drawn.draws.path(given.catchability);
  const double beta = drawn.draws.value(given.beta);
  const Calibration fitted = calibrate(drawn, i, exact, drift, beta);
  const double q = std::exp(fitted.log_q);
  if (given.future && !fitted.residuals.empty() &&
      std::abs(mean(fitted.residuals)) > std::log(1.25)) {
    add_once(warnings, fmt::format("index.{}.q puts the model over 25% from the observations, so "
                                   "the index takes a step when it is projected",
                                   given.name));
  }

  rows.fill(layout.fitted[i], time.years, kMissing);
  for (int y = 0; y < time.history_years; ++y)
    rows[layout.fitted[i] + y] = q * drift[y] * (beta == 1 ? exact[y] : std::pow(exact[y], beta));
  if (given.future) load_future(rows, layout.model, drawn, i, exact, drift, fitted, observed);
  return q;
}

}  // namespace shoal

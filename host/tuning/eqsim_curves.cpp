#include "host/tuning/eqsim_curves.hpp"

#include "host/common/numbers.hpp"
#include "host/operating_model/spec/distribution.hpp"

namespace shoal {

namespace {

using Curves = ReferencePoints::Curves;

double median_of(std::vector<float>& values) {
  if (values.empty()) return kMissing;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

// Of the draws whose number leaves this remainder.
Curves curves_of(const ScoredYears& scored, double blim, int groups, int remainder) {
  Curves curves{scored.f, {}, {}, {}, {}, {}};
  for (std::size_t k = 0; k < scored.f.size(); ++k) {
    std::vector<float> yield, ssb;
    for (int r = 0; r < scored.replicates; ++r) {
      const std::size_t first = (k * scored.replicates + r) * scored.years;
      if (r / scored.futures_per_draw % groups != remainder || std::isnan(scored.ssb[first]))
        continue;
      yield.insert(yield.end(), &scored.yield[first], &scored.yield[first] + scored.years);
      ssb.insert(ssb.end(), &scored.ssb[first], &scored.ssb[first] + scored.years);
    }
    const double count = count_of(ssb);
    curves.mean_yield.push_back(std::accumulate(yield.begin(), yield.end(), 0.0) / count);
    curves.risk.push_back(
        static_cast<double>(std::ranges::count_if(ssb, [&](double one) { return one < blim; })) /
        count);
    curves.yield.push_back(median_of(yield));
    curves.ssb.push_back(median_of(ssb));
  }
  return curves;
}

// Where a curve first passes a level, going along the grid from `from` by `step`.
double crossing(const std::vector<double>& f, const std::vector<double>& values, double level,
                int from, int step) {
  for (int k = from; k + step >= 0 && k + step < count_of(f); k += step) {
    if ((values[k] < level) != (values[k + step] < level))
      return f[k] + (f[k + step] - f[k]) * (level - values[k]) / (values[k + step] - values[k]);
  }
  return kMissing;
}

// Risk is nearly linear in F on the probit scale. There is none if no fishing is already too risky.
double f_at_risk(const Curves& curves, double risk) {
  std::vector<double> probits;
  probits.reserve(curves.risk.size());
  for (const double own : curves.risk)
    probits.push_back(normal_quantile(std::clamp(own, 1e-4, 1 - 1e-4)));
  return curves.risk[0] < risk ? crossing(curves.f, probits, normal_quantile(risk), 0, 1)
                               : kMissing;
}

// In the order of PointPlace. The peak is that of a parabola through the best three.
std::vector<double> points_on(const Curves& curves) {
  std::vector<double> points{kMissing, kMissing, kMissing, kMissing, kMissing};
  if (std::isnan(curves.risk[0])) return points;
  points[kFp05Place] = f_at_risk(curves, 0.05), points[kFLimPlace] = f_at_risk(curves, 0.5);
  const std::vector<double>& yield = curves.yield;
  const auto best = static_cast<int>(std::ranges::max_element(yield) - yield.begin());
  if (best == 0 || yield.back() > 0.999 * yield[best]) return points;
  const double rise = yield[best] - yield[best - 1], fall = yield[best] - yield[best + 1];
  points[kFMsyPlace] = curves.f[best] + 0.5 * curves.f[1] * (rise - fall) / (rise + fall);
  points[kLowerPlace] = crossing(curves.f, yield, 0.95 * yield[best], best, -1);
  points[kUpperPlace] = crossing(curves.f, yield, 0.95 * yield[best], best, 1);
  return points;
}

double value_at(const std::vector<double>& f, const std::vector<double>& values, double at) {
  if (std::isnan(at)) return kMissing;
  const int k = std::min(static_cast<int>(at / f[1]), count_of(f) - 2);
  return values[k] + (values[k + 1] - values[k]) * (at - f[k]) / f[1];
}

double error_of_mean(std::vector<double> values) {
  sort_present(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean(values)) * (value - mean(values));
  return values.size() < 2 ? kMissing
                           : std::sqrt(squares / (count_of(values) - 1) / count_of(values));
}

}  // namespace

Curves find_curves(const ScoredYears& scored, double blim) {
  Curves curves = curves_of(scored, blim, 1, 0);
  const std::vector<double> points = points_on(curves);
  const int groups = std::min(10, divide_up(scored.replicates, scored.futures_per_draw));
  std::vector<std::vector<double>> by_group(points.size());
  for (int group = 0; group < groups; ++group) {
    const std::vector<double> own = points_on(curves_of(scored, blim, groups, group));
    for (std::size_t i = 0; i < own.size(); ++i) by_group[i].push_back(own[i]);
  }
  for (int i = 0; const char* name : {"FMSY", "FMSY lower", "FMSY upper", "Fp05", "Flim"}) {
    const double f = points[i];
    curves.points.push_back({name,
                             {f, std::isnan(f) ? kMissing : error_of_mean(by_group[i])},
                             value_at(curves.f, curves.yield, f),
                             value_at(curves.f, curves.ssb, f)});
    ++i;
  }
  return curves;
}

}  // namespace shoal

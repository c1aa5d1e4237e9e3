#include "host/import/ices/recruit_fits.hpp"

#include "host/operating_model/state/draws.hpp"

namespace shoal {
namespace {

// With the best alpha for its beta.
RecruitFit completed(RecruitFit fit, std::span<const RecruitPair> pairs) {
  fit.alpha = 1;
  double total = 0, squares = 0;
  for (const RecruitPair& pair : pairs) {
    const double residual = fit.residual(pair);
    total += residual;
    squares += residual * residual;
  }
  const double centre = total / count_of(pairs);
  fit.alpha = std::exp(centre);
  fit.log_sd = std::sqrt(std::max(squares / count_of(pairs) - centre * centre, 0.0));
  return fit;
}

}  // namespace

double RecruitFit::residual(const RecruitPair& pair) const {
  return is_ricker ? std::log(pair.recruits / (alpha * pair.ssb)) + beta * pair.ssb
                   : std::log(pair.recruits / (alpha * std::min(pair.ssb, beta)));
}

double lowest_ssb(std::span<const RecruitPair> pairs) {
  return std::ranges::min(pairs, {}, &RecruitPair::ssb).ssb;
}

// Pairs that show no density dependence get a peak at ten times their mean SSB.
RecruitFit fit_ricker(std::span<const RecruitPair> pairs) {
  double centre = 0, products = 0, squares = 1e-300;
  for (const RecruitPair& pair : pairs) centre += pair.ssb / count_of(pairs);
  for (const RecruitPair& pair : pairs) {
    products += (pair.ssb - centre) * std::log(pair.recruits / pair.ssb);
    squares += (pair.ssb - centre) * (pair.ssb - centre);
  }
  return completed({true, 1, std::max(-products / squares, 0.1 / centre)}, pairs);
}

RecruitFit fit_segmented(std::span<const RecruitPair> pairs, double lowest_ssb) {
  constexpr int kSteps = 200;
  const double highest = std::ranges::max(pairs, {}, &RecruitPair::ssb).ssb;
  RecruitFit best = completed({false, 1, lowest_ssb}, pairs);
  for (int step = 1; step <= kSteps; ++step) {
    const RecruitFit fit = completed(
        {false, 1, lowest_ssb * std::pow(highest / lowest_ssb, 1.0 * step / kSteps)}, pairs);
    if (fit.log_sd < best.log_sd - 1e-9) best = fit;
  }
  return best;
}

RecruitFit fit_resampled(std::span<const RecruitPair> pairs, int draw) {
  std::vector<RecruitPair> sample(pairs.size());
  for (int i = 0; i < count_of(pairs); ++i)
    sample[i] = pairs[static_cast<std::size_t>(
        Draws{1, draw, draw, {}}.uniform(hash_of("stock-recruit pairs"), i) * count_of(pairs))];
  const RecruitFit ricker = fit_ricker(sample),
                   segmented = fit_segmented(sample, lowest_ssb(pairs));
  return ricker.log_sd < segmented.log_sd ? ricker : segmented;
}

}  // namespace shoal

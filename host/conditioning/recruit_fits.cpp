#include "host/conditioning/recruit_fits.hpp"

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

// The best on a geometric grid of beta.
RecruitFit search(RecruitFit::Form form, std::span<const RecruitPair> pairs, double least,
                  double most) {
  constexpr int kSteps = 200;
  RecruitFit best = completed({form, 1, least}, pairs);
  for (int step = 1; step <= kSteps; ++step) {
    const RecruitFit fit =
        completed({form, 1, least * std::pow(most / least, 1.0 * step / kSteps)}, pairs);
    if (fit.log_sd < best.log_sd - 1e-9) best = fit;
  }
  return best;
}

double highest_ssb(std::span<const RecruitPair> pairs) {
  return std::ranges::max(pairs, {}, &RecruitPair::ssb).ssb;
}

}  // namespace

double RecruitFit::residual(const RecruitPair& pair) const {
  if (form == Form::kSegmented) return std::log(pair.recruits / (alpha * std::min(pair.ssb, beta)));
  return std::log(pair.recruits / (alpha * pair.ssb)) +
         (form == Form::kRicker ? beta * pair.ssb : std::log1p(beta * pair.ssb));
}

double RecruitFit::autocorrelation(std::span<const RecruitPair> pairs) const {
  std::vector<double> residuals;
  residuals.reserve(pairs.size());
  for (const RecruitPair& pair : pairs) residuals.push_back(residual(pair));
  return std::clamp(autocorrelation_of(residuals), -0.99, 0.99);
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
  return completed({RecruitFit::Form::kRicker, 1, std::max(-products / squares, 0.1 / centre)},
                   pairs);
}

RecruitFit fit_segmented(std::span<const RecruitPair> pairs, double lowest_ssb) {
  return search(RecruitFit::Form::kSegmented, pairs, lowest_ssb, highest_ssb(pairs));
}

RecruitFit fit_segmented_at(std::span<const RecruitPair> pairs, double break_ssb) {
  return completed({RecruitFit::Form::kSegmented, 1, break_ssb}, pairs);
}

// Half the most recruits come from between a hundredth of the lowest SSB and ten times the highest.
RecruitFit fit_beverton_holt(std::span<const RecruitPair> pairs) {
  return search(RecruitFit::Form::kBevertonHolt, pairs, 0.1 / highest_ssb(pairs),
                100 / lowest_ssb(pairs));
}

std::vector<RecruitPair> resampled(std::span<const RecruitPair> pairs, std::uint64_t seed,
                                   int draw) {
  std::vector<RecruitPair> sample(pairs.size());
  for (int i = 0; i < count_of(pairs); ++i)
    sample[i] = pairs[static_cast<std::size_t>(
        Draws{seed, draw, draw, {}}.uniform(hash_of("stock-recruit pairs"), i) * count_of(pairs))];
  return sample;
}

RecruitFit fit_resampled(std::span<const RecruitPair> pairs, int draw) {
  const std::vector<RecruitPair> sample = resampled(pairs, 1, draw);
  const RecruitFit ricker = fit_ricker(sample),
                   segmented = fit_segmented(sample, lowest_ssb(pairs));
  return ricker.log_sd < segmented.log_sd ? ricker : segmented;
}

}  // namespace shoal

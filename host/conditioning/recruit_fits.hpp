// Stock-recruit curves, fitted on the log scale to resampled pairs, as in ICES's EqSim.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace shoal {

struct RecruitPair {
  double ssb, recruits;
};

// A median curve: alpha S exp(-beta S), alpha min(S, beta), or alpha S / (1 + beta S).
struct RecruitFit {
  enum class Form { kRicker, kSegmented, kBevertonHolt };

  Form form = Form::kRicker;
  double alpha = 0, beta = 0, log_sd = 0;

  double residual(const RecruitPair& pair) const;
  double autocorrelation(std::span<const RecruitPair> pairs) const;
};

RecruitFit fit_ricker(std::span<const RecruitPair> pairs);
// The likelihood is flat below the lowest SSB, so the break is sought from `lowest_ssb` up.
RecruitFit fit_segmented(std::span<const RecruitPair> pairs, double lowest_ssb);
RecruitFit fit_segmented_at(std::span<const RecruitPair> pairs, double break_ssb);
RecruitFit fit_beverton_holt(std::span<const RecruitPair> pairs);
double lowest_ssb(std::span<const RecruitPair> pairs);

// A draw's sample of the pairs, with replacement.
std::vector<RecruitPair> resampled(std::span<const RecruitPair> pairs, std::uint64_t seed,
                                   int draw);
// The better of Ricker and segmented, on such a sample.
RecruitFit fit_resampled(std::span<const RecruitPair> pairs, int draw);

}  // namespace shoal

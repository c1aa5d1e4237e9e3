// Stock-recruit curves, fitted on the log scale to resampled pairs, as in ICES's EqSim.
#pragma once

#include <span>
#include <vector>

namespace shoal {

struct RecruitPair {
  double ssb, recruits;
};

// A median curve: alpha S exp(-beta S), or alpha min(S, beta).
struct RecruitFit {
  bool is_ricker = false;
  double alpha = 0, beta = 0, log_sd = 0;

  double residual(const RecruitPair& pair) const;
};

RecruitFit fit_ricker(std::span<const RecruitPair> pairs);
// The likelihood is flat below the lowest SSB, so the break is sought from `lowest_ssb` up.
RecruitFit fit_segmented(std::span<const RecruitPair> pairs, double lowest_ssb);
double lowest_ssb(std::span<const RecruitPair> pairs);
// The better of the two, on this draw's sample of the pairs.
RecruitFit fit_resampled(std::span<const RecruitPair> pairs, int draw);

}  // namespace shoal

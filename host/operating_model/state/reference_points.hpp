// Puts the reference points into the rows, for every year.
#pragma once

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// What is learnt of a replicate while its rows are filled.
struct Findings {
  explicit Findings(const ModelSpec& spec)
      : q(spec.indices.size()),
        depletion(spec.stocks.size()),
        status(depletion),
        at_bound(depletion),
        adult_m(depletion) {}
  std::vector<double> q;
  std::vector<double> depletion, status, at_bound;  // by stock; the last is 1 if FMSY ever was
  std::vector<double> adult_m;
  Names warnings;
};

// The simulator must already hold the reference patterns and dynamic B0. Its state is overwritten.
void load_reference_points(Simulator& simulator, std::span<const Fit> fits,
                           std::span<Findings> findings);

}  // namespace shoal

// Stock reduction analysis: fits replicates to the data.
#pragma once

#include "host/conditioning/condition.hpp"
#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// Fills a blank fit for each of the draws from `first_draw` on.
void fit_by_sra(const History& history, int first_draw, std::vector<Fit>& fits);

namespace sra {

// Some draws, as a `Subject` needs them.
Simulator simulator_for(const History& history, int first_draw, int count);

}  // namespace sra
}  // namespace shoal

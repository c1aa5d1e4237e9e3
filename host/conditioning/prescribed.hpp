// The `depletion` and `given` methods. Both take the stock through its recorded catches or effort
// with the kernel, so they hold for any number of stocks, areas and seasons.
#pragma once

#include "host/operating_model/layout/layout.hpp"
#include "host/operating_model/state/fit.hpp"
#include "host/operating_model/state/simulator.hpp"

namespace shoal {

// With a blank fit for each of the simulator's replicates.
void condition_without_fitting(Simulator& simulator, std::vector<Fit>& fits);

}  // namespace shoal

// The `depletion` and `given` methods. Both take the stock through its recorded catches or effort
// with the kernel, so they hold for any number of stocks, areas and seasons.
#pragma once

#include "host/model/fit.hpp"
#include "host/study/model/layout.hpp"

namespace shoal {

// At most one block of worlds, with a blank fit for each.
void condition_by_prescription(const Layout& layout, const std::vector<World>& worlds,
                               std::vector<Fit>& fits);

}  // namespace shoal

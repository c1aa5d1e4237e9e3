// Puts into a deck how the fishery will be run: the sharing of TACs, and the errors in taking and
// in reporting them.
#pragma once

#include "host/model/block.hpp"
#include "host/model/equilibrium.hpp"

namespace shoal {

// Each unit's F in the last year that it fished. A unit that has no F in the modelled history is
// given the harvest rates that its last catches would take from the starting state.
FishingPattern reference_pattern(Lane rows, const Layout& layout, const World& world,
                                 const Fit& fit);

// That pattern, unless it leaves the stock unfished: then the last one that did fish it.
FishingPattern pattern_on_stock(Lane rows, const Layout& layout, const World& world, const Fit& fit,
                                int stock, FishingPattern pattern);

// `on_stocks` has each stock's own pattern.
void load_allocation(Lane rows, const Layout& layout, const World& world,
                     const FishingPattern& pattern, const std::vector<FishingPattern>& on_stocks);

// Past catches, the last TAC and the committed ones, and future errors (A.37).
void load_catches_and_tacs(Lane rows, const Layout& layout, const World& world);

}  // namespace shoal

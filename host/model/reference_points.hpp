// Puts the reference points into a deck, for every year.
#pragma once

#include "host/model/block.hpp"
#include "host/model/equilibrium.hpp"

namespace shoal {

// The deck must already hold the allocation and dynamic B0. Returns whether FMSY lay at the bound
// of its search in any year.
bool load_reference_points(Lane rows, const Layout& layout, const World& world, const Fit& fit,
                           int stock, const FishingPattern& pattern, Names& cautions);

// Adds up the stocks' reference points.
void load_reference_totals(Lane rows, const Layout& layout, const ModelSpec& spec);

}  // namespace shoal

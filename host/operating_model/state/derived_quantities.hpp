// The named numbers that a results file keeps of each replicate: what was drawn, and what
// conditioning found.
#pragma once

#include "host/operating_model/state/reference_points.hpp"

namespace shoal {

Names parameter_names(const ModelSpec& spec);
Names derived_quantity_names(const ModelSpec& spec);

// These append values in the order of those names. A rejected fit's values are missing.
void add_parameters(const ModelSpec& spec, const Draws& draws, std::vector<float>& values);
void add_derived_quantities(const ModelSpec& spec, const Fit& fit, const Findings& found,
                            std::vector<float>& values);

}  // namespace shoal

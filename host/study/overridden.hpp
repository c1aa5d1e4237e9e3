// Keys that a study states, but that its operating models replace with their own.
#pragma once

#include "host/study/grid.hpp"

namespace shoal {

// A line of --set, parsed, with a place that names it.
Node parse_setting(const std::string& setting);

// A --set that every reference model would replace is meant for those models. These are the lines
// that lay it over them.
Names settings_for_each_model(const Names& settings, const ModelGrid& grid);

// Notes each --set that some model replaces, and each key that no model keeps.
void note_overridden(const Node& document, const Names& settings, const ModelGrid& grid,
                     Problems& problems);

}  // namespace shoal

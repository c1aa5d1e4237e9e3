// Finds what a study's procedures need of a model, so that other studies do not pay for it.
#pragma once

#include "host/operating_model/spec/spec.hpp"
#include "host/procedure/procedures.hpp"

namespace shoal {

Needs needs_of(const Procedures& procedures, const ModelSpec& spec);

// Keys under an area's name are that area's alone. The rest hold for every area.
Node entry_for_unit(const Node& entry, const ModelSpec& spec, int unit);
// Whether a key that has a control's name sets it. A number that some formula mentions is a
// parameter instead.
bool sets_control(const Node& entry, const std::string& key);

}  // namespace shoal

// Everything that a conditioning depends on, as "key = value" lines. Operating models with the same
// signature share one conditioning, and a stored one is reused only if its signature still holds.
#pragma once

#include "host/input/inputs.hpp"
#include "host/input/library.hpp"
#include "host/operating_model/spec/spec.hpp"

namespace shoal {

std::string history_signature(const Node& model, const ModelSpec& spec, Library& library,
                              std::uint64_t seed);

}  // namespace shoal

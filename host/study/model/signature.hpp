// Everything that a conditioning depends on, as "key = value" lines. Operating models with the same
// signature share one conditioning, and a stored one is reused only if its signature still holds.
#pragma once

#include "host/study/files/inputs.hpp"
#include "host/study/files/library.hpp"
#include "host/study/model/spec.hpp"

namespace shoal {

std::string history_signature(const Node& model, const ModelSpec& spec, Library& library,
                              std::uint64_t seed);

}  // namespace shoal

// Finds what a study's procedures need of its models, so that other studies do not pay for it.
#pragma once

#include "host/study/files/document.hpp"
#include "host/study/model/spec.hpp"

namespace shoal {

Needs needs_of(const Node& study);

}  // namespace shoal

// Shoal's public interface, which can do all that the `shoal` program does.
//
// Functions throw shoal::InputError for bad input, shoal::Stopped for a run that the same call will
// resume, and std::runtime_error for anything else.
#pragma once

#include "shoal/errors.hpp"
#include "shoal/processes.hpp"
#include "shoal/results.hpp"
#include "shoal/study.hpp"

namespace shoal {

std::string version();

}  // namespace shoal

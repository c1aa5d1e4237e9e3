// Checks of the back ends that this machine has.
#pragma once

#include "host/study/study.hpp"
#include "shoal/findings.hpp"

namespace shoal {

// Small built-in studies that between them use every shape of population, every rule and every
// option.
std::vector<Study> selftest_studies();

// Every series, metric and event, and the summaries made from them.
std::vector<BackendCheck> compare_backends(const Study& study, const Names& backends, int threads);
// Every back end that is present.
SelfTest test_backends(std::span<const Study> studies, const RunOptions& options);

}  // namespace shoal

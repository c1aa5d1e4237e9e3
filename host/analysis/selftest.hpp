// Checks of the back ends that this machine has.
#pragma once

#include "host/study/study.hpp"

namespace shoal {

// Small built-in studies that between them use every shape of population, every rule and every
// option.
std::vector<Study> selftest_studies();

struct BackendCheck {
  std::string backend;
  bool identical = false;  // to the scalar back end, bit for bit
};

// Every series, metric and event, and the summaries made from them.
std::vector<BackendCheck> compare_backends(const Study& study, const Names& backends, int threads);

}  // namespace shoal

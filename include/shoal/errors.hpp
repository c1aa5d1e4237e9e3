// The errors that Shoal throws. Each message says what is wrong, where, and how to mend it.
#pragma once

#include <stdexcept>

namespace shoal {

// A study, table, option or results file that cannot be used.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A run that stopped early, and that the same call will resume.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace shoal

// The errors that Shoal throws. Each message says what is wrong, where, and how to mend it.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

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

// For the wording of messages. The first quotes a name, and cuts it short if it is long. The second
// gives "Did you mean 'x'?" for the nearest valid name, or some choices if none is near.
std::string quote(std::string_view text);
std::string suggest(std::string_view wrong, const std::vector<std::string>& valid);

}  // namespace shoal

#include "host/common/problems.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"

namespace shoal {

std::string Place::say(const std::string& message) const {
  if (!file) return message;
  return line > 0 ? fmt::format("{}:{}: {}", *file, line, message)
                  : fmt::format("{}: {}", *file, message);
}

void Problems::error(const std::string& message) {
  ++count_;
  if (position(errors_, message) >= 0) return;
  if (errors_.size() < size_caps::kProblemsShown) {
    errors_.push_back(message);
  } else {
    more_ = true;
  }
}

void Problems::note(const Place& place, const std::string& message) {
  const std::string text = place.say(message);
  if (latest_.size() < size_caps::kProblemsShown) add_once(latest_, text);
  if (position(notes_, text) >= 0) return;
  add_once(notes_,
           notes_.size() < size_caps::kProblemsShown ? text : "there are more notes than these.");
}

void Problems::throw_if_any() const {
  if (count_ > 0)
    throw InputError(join(errors_, "\n") + (more_ ? "\nThere are more problems than these." : ""));
}

}  // namespace shoal

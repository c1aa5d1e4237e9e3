// Errors and notes are gathered as a study is read, so that the user sees them all at once.
#pragma once

#include <memory>
#include <string>
#include <utility>

#include "host/common/text.hpp"
#include "shoal/errors.hpp"

namespace shoal {

struct Place {
  std::shared_ptr<const std::string> file;
  int line = 0;

  Place at(int other_line) const { return {file, other_line}; }
  // "file:line: message"
  std::string say(const std::string& message) const;
};

class Problems {
 public:
  void error(const Place& place, const std::string& message) { error(place.say(message)); }
  void error(const std::string& message);
  void note(const Place& place, const std::string& message);

  // Runs an action, and keeps its InputError as one more problem.
  template <class Action>
  void attempt(const Action& action) {
    try {
      action();
    } catch (const InputError& problem) {
      error(problem.what());
    }
  }

  // Counts repeats too, so it tells whether a stretch of reading went wrong.
  std::size_t count() const { return count_; }
  const Names& notes() const { return notes_; }
  // The notes since this was last called, even those that repeat earlier ones.
  Names take_latest_notes() { return std::exchange(latest_, {}); }
  void throw_if_any() const;

 private:
  Names errors_, notes_, latest_;
  std::size_t count_ = 0;
  bool more_ = false;
};

}  // namespace shoal

// What the study's procedures and metrics need of every model, beyond the usual.
#pragma once

#include <algorithm>
#include <array>

#include "host/common/text.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {

// The keys that set each kernel::Control, which are also the names of their series.
const Names& control_names();

struct Needs {
  int noises = 0;  // of kernel::Noise, for a procedure's own errors
  bool assessed = false, age_normals = false, estimates = false, closures = false;
  bool perception = false;  // a perceived stock
  int longest_lag = 1;      // of a procedure that has one
  bool banking = false;
  bool cycle = false;                       // for any other reason: see kernel::Model::has_cycle
  bool spr = false, ssb_if_closed = false;  // the series `spr` and `ssb_if_closed`
  bool true_catch = false;                  // at an F, for which a rule tries the year out
  int workings = 0;                         // rows for an assessment's own use
  // Each control is set for no fleet, for all of a unit's at once, or for some by themselves.
  enum class Use { kNone, kByUnit, kByFleet };
  std::array<Use, kernel::kFleetControls> controls{};

  bool sets(kernel::Control control) const { return controls[control] != Use::kNone; }
  // The controls after effort change what a fleet's F takes.
  bool changes_gear(Use least = Use::kByUnit) const {
    return *std::max_element(controls.begin() + 1, controls.end()) >= least;
  }
  bool limits_sizes() const { return sets(kernel::kSizeLimit) || sets(kernel::kMaxSize); }
  bool has_controls() const { return closures || sets(kernel::kEffort) || changes_gear(); }
};

}  // namespace shoal

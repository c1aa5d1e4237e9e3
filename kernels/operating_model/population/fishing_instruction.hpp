// What a management unit's fleets are told to do in one year.
#pragma once

#include "kernels/operating_model/model.hpp"

namespace shoal::kernel {

enum class Command { kTakeTac, kFishAtEffort, kFishAtReferenceF, kRepeatHistory };

template <class V>
struct FishingInstruction {
  Command kind = Command::kTakeTac;
  V multiple = V(0);            // of the reference pattern of F
  int stock = 0;                // whose pattern
  bool may_fall_short = false;  // of a TAC, by a closure or a limit on effort
  bool limits_effort = false;
  bool has_tac = true;  // in the record; otherwise the catch is recorded in its place
};

// The catch that the unit sets out to take: the available TAC times its implementation error.
template <class V>
SHOAL_INLINE V implemented_tac(const UnitModel& unit, const Memory<V>& memory, int year) {
  return memory.record[unit.available + year] * memory.om[unit.implementation.at(year)];
}

}  // namespace shoal::kernel

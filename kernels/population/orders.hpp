// What a management unit is told to do in one year.
#pragma once

#include "kernels/model.hpp"

namespace shoal::kernel {

struct Order {
  enum class Kind { kTakeTac, kFishAtReferenceF, kRepeatHistory };
  Kind kind = Kind::kTakeTac;
  float share = 0;   // of the reference F
  int stock = 0;     // whose reference pattern
  int multiple = 0;  // rows by year: the multiple of that pattern which is the reference F
};

// The catch that the unit sets out to take (A.37).
template <class V>
SHOAL_INLINE V implemented_tac(const UnitModel& unit, const Memory<V>& memory, int year) {
  return memory.record[unit.tac + year] * memory.om[unit.implementation.at(year)];
}

}  // namespace shoal::kernel

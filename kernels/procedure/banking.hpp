// Banking and borrowing: a share of a year's TAC moves to the next year, or is taken from it.
#pragma once

#include "kernels/operating_model/model.hpp"

namespace shoal::kernel {

// Sets the year's available TAC. What was carried in is paid in full, and a debt that the TAC
// cannot cover waits for the next year. So no tonne is made or lost.
template <class V, class Trace>
SHOAL_INLINE void bank_and_borrow(const Model& model, const UnitModel& unit,
                                  const Memory<V>& memory, int year, bool banks, Trace& trace) {
  const Rows<V> record = memory.record.from(year);
  const V tac = record[unit.tac];
  if (!banks || year < model.first_decision) {
    record.set(unit.available, tac), record.set(unit.banked, V(0));
    return;
  }
  const V carried_in = year == model.first_decision ? V(0) : record[unit.banked - 1];
  const V held = tac + carried_in, available = max(V(0), fma(-record[unit.transfer], tac, held));
  record.set(unit.available, available), record.set(unit.banked, held - available);
  trace.note("carried in", carried_in), trace.note("carried forward", held - available);
  trace.note("available TAC", available);
}

}  // namespace shoal::kernel

// The TAC constraints that may follow any harvest control rule. Those relative to the last TAC
// lapse when it is zero, so that a closed fishery can open again. If it is not known, they leave no
// TAC.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct ChangeConstraints {
  float damping = 1;                           // a power of the ratio to the last TAC
  float max_increase = -1, max_decrease = -1;  // shares of the last TAC; negative: no limit
};

// Those before the floor limit the change.
enum Constraint {
  kDamping,
  kSmoothing,
  kMinChange,
  kMinIncrease,
  kMaxIncrease,
  kMaxDecrease,
  kTacFloor,
  kTacCeiling,
  kConstraints
};

struct TacConstraints {
  ChangeConstraints usual, phase_in;
  int phase_in_end = 0;          // decisions before this year use `phase_in`
  float smoothing = 1;           // the weight on the new TAC, against the last
  float min_change = 0;          // tonnes
  float min_increase = 0;        // a share of the last TAC
  bool min_change_last = false;  // after the largest changes, as in ICCAT's BR
  float floor = 0, ceiling = INFINITY;
  float floor_share = 0;  // of the last historical catch
  // A bit for each that lapses where its condition, in the record from `conditions` on, is 0.
  unsigned conditional = 0;
  int conditions = 0;

  template <class V, class Trace>
  SHOAL_INLINE V where_it_holds(const ProcedureData<V, Trace>& data, Constraint which,
                                V constrained, V free) const {
    if (!data.reach.cycle || ((conditional >> which) & 1U) == 0) return constrained;
    return select(data.memory.record[conditions + which] == V(0), free, constrained);
  }

  template <class V, class Trace>
  SHOAL_INLINE V ignore_small(const ProcedureData<V, Trace>& data, V tac) const {
    const V last = data.last_tac, rise = where_it_holds(data, kMinIncrease, V(min_increase), V(0)),
            least = where_it_holds(data, kMinChange, V(min_change), V(0));
    const Mask<V> slight_rise = tac > last && tac < fma(rise, last, last);
    return data.note("after smallest change",
                     select(abs(tac - last) < least || slight_rise, last, tac));
  }

  template <class V, class Trace>
  SHOAL_INLINE V limit_change(const ProcedureData<V, Trace>& data, const ChangeConstraints& change,
                              V tac) const {
    const V last = data.last_tac;
    if (change.max_increase >= 0)
      tac = where_it_holds(
          data, kMaxIncrease,
          select(last > V(0), min(tac, fma(V(change.max_increase), last, last)), tac), tac);
    if (change.max_decrease >= 0)
      tac = where_it_holds(data, kMaxDecrease, max(tac, fma(V(-change.max_decrease), last, last)),
                           tac);
    return change.max_increase >= 0 || change.max_decrease >= 0
               ? data.note("after largest changes", tac)
               : tac;
  }

  template <class V, class Trace>
  SHOAL_INLINE V apply(const ProcedureData<V, Trace>& data, V tac) const {
    const ChangeConstraints& change = data.year + data.ahead < phase_in_end ? phase_in : usual;
    const V last = data.last_tac;
    const bool has_minimum = min_change > 0 || min_increase > 0;
    if (has_minimum || change.damping != 1 || change.max_increase >= 0 ||
        change.max_decrease >= 0 || smoothing != 1) {
      if (!any(is_present(last))) return last;
    }
    if (change.damping != 1) {
      const V damped = select(last > V(0), last * pow(tac / last, V(change.damping)), tac);
      tac = data.note("after damping", where_it_holds(data, kDamping, damped, tac));
    }
    if (smoothing != 1)
      tac = data.note("after smoothing",
                      where_it_holds(data, kSmoothing, fma(V(smoothing), tac - last, last), tac));
    if (has_minimum && !min_change_last) tac = ignore_small(data, tac);
    tac = limit_change(data, change, tac);
    if (has_minimum && min_change_last) tac = ignore_small(data, tac);
    if (floor_share > 0)
      tac =
          where_it_holds(data, kTacFloor, max(V(floor_share) * data.historical_catch(1), tac), tac);
    return clamp(tac, where_it_holds(data, kTacFloor, V(floor), V(0)),
                 where_it_holds(data, kTacCeiling, V(ceiling), V(INFINITY)));
  }
};

}  // namespace shoal::kernel

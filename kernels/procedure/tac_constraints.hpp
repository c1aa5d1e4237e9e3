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

struct TacConstraints {
  ChangeConstraints usual, phase_in;
  int phase_in_end = 0;          // decisions before this year use `phase_in`
  float smoothing = 1;           // the weight on the new TAC, against the last
  float min_change = 0;          // tonnes
  float min_increase = 0;        // a share of the last TAC
  bool min_change_last = false;  // after the largest changes, as in ICCAT's BR
  float floor = 0, ceiling = INFINITY;
  float floor_share = 0;  // of the last historical catch

  template <class V>
  SHOAL_INLINE V ignore_small(V tac, V last) const {
    const Mask<V> slight_rise = tac > last && tac < fma(V(min_increase), last, last);
    return select(abs(tac - last) < V(min_change) || slight_rise, last, tac);
  }

  template <class V, class Trace>
  SHOAL_INLINE V apply(const ProcedureData<V, Trace>& data, V tac) const {
    const ChangeConstraints& change = data.year < phase_in_end ? phase_in : usual;
    const V last = data.last_tac;
    const Mask<V> open = last > V(0);
    const bool has_minimum = min_change > 0 || min_increase > 0;
    if (has_minimum || change.damping != 1 || change.max_increase >= 0 ||
        change.max_decrease >= 0 || smoothing != 1) {
      if (!any(is_present(last))) return last;
    }
    if (change.damping != 1)
      tac =
          data.note("after damping", select(open, last * pow(tac / last, V(change.damping)), tac));
    if (smoothing != 1) tac = data.note("after smoothing", fma(V(smoothing), tac - last, last));
    if (has_minimum && !min_change_last)
      tac = data.note("after smallest change", ignore_small(tac, last));
    if (change.max_increase >= 0)
      tac = select(open, min(tac, fma(V(change.max_increase), last, last)), tac);
    if (change.max_decrease >= 0) tac = max(tac, fma(V(-change.max_decrease), last, last));
    if (change.max_increase >= 0 || change.max_decrease >= 0)
      data.note("after largest changes", tac);
    if (has_minimum && min_change_last)
      tac = data.note("after smallest change", ignore_small(tac, last));
    if (floor_share > 0) tac = max(V(floor_share) * data.historical_catch(1), tac);
    return clamp(tac, V(floor), V(ceiling));
  }
};

}  // namespace shoal::kernel

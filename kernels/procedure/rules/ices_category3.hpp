// ICES's rules for stocks with an index and no assessment: rfb, rb and chr.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IcesCategory3 {
  enum class Kind { kRfb, kRb, kChr };

  Kind kind = Kind::kRfb;
  int index = 0, lengths = kNoRow;
  int index_years = 1;
  float trigger = -1, w = 1.4F;  // with no trigger stated, it is w times the lowest index of...
  Years trigger_years{0, INT32_MAX};  // ...these years, as far as the first decision saw them
  float reference_length = 0;
  float multiplier = 0.5F;
  float harvest_rate = -1, harvest_scale = 1;  // with no rate stated, it is the mean of...
  Years harvest_years{0, INT32_MAX};  // ...these years, or with lengths of those where f > 1
  float dying = 1;                    // the share of the catch that does not survive
  float most_down = 0.7F, most_up = 1.2F;

  template <class V, class Trace>
  SHOAL_INLINE Years as_first_seen(const ProcedureData<V, Trace>& data, Years years) const {
    const int seen = data.first_seen(index).last;
    return {years.first, years.last < seen ? years.last : seen};
  }

  template <class V, class Trace>
  SHOAL_INLINE V past_harvest_rate(const ProcedureData<V, Trace>& data) const {
    const Years years = as_first_seen(data, harvest_years);
    const int last_catch = data.last_catch_year() - (data.year - data.model.first_decision);
    const Rows<V> record = data.memory.record;
    V total = V(0), count = V(0);
    for (int y = years.first > 0 ? years.first : 0; y <= years.last && y <= last_catch; ++y) {
      const V rate = record[data.unit.reported + y] / record[index + y];
      const Mask<V> counts =
          is_finite(rate) &&
          (lengths == kNoRow ? every_lane<V>(true) : record[lengths + y] > V(reference_length));
      total = total + select(counts, rate, V(0));
      count = count + count_if<V>(counts);
    }
    return total / count;
  }

  template <class V, class Trace>
  SHOAL_INLINE V trend(const ProcedureData<V, Trace>& data) const {
    const int t = data.last_year_of(index);
    return data.note(
        "r", mean_of(data.during(index, {t - 1, t})) / mean_of(data.during(index, {t - 4, t - 2})));
  }

  template <class V, class Trace>
  SHOAL_FUNCTION V advise(const ProcedureData<V, Trace>& data) const {
    const V level = data.note("index", mean_of_latest(data.all(index), 0, index_years));
    const V safe = data.note(
        "trigger", trigger >= 0
                       ? V(trigger)
                       : V(w) * min_of(data.during(index, as_first_seen(data, trigger_years))));
    const V b = data.note("b", select(level >= safe, V(1), level / safe));
    V advice = b * V(multiplier);
    if (kind == Kind::kChr) {
      const V rate = data.note(
          "harvest rate",
          V(harvest_scale) * (harvest_rate >= 0 ? V(harvest_rate) : past_harvest_rate(data)));
      advice = advice * level * rate;
      if (dying < 1) advice = data.note("dead catch", advice) / V(dying);
    } else {
      advice = advice * data.last_tac * trend(data);
    }
    if (kind == Kind::kRfb) {
      const V length = data.note(
          "mean length", mean_of_latest(data.during(lengths, {0, data.last_catch_year()}), 0, 1));
      advice = advice * data.note("f", length / V(reference_length));
    }
    data.note("before the limit", advice);
    const Mask<V> is_limited = b >= V(1) && data.last_tac > V(0) && is_finite(advice);
    const Mask<V> lacks_last = b >= V(1) && !is_present(data.last_tac);
    return select(is_limited,
                  clamp(advice, V(most_down) * data.last_tac, V(most_up) * data.last_tac),
                  select(lacks_last, data.last_tac, advice));
  }
};

}  // namespace shoal::kernel

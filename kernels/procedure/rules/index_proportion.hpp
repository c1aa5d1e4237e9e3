// ICCAT's BR procedure for Atlantic bluefin (2022 draft Recommendation, equations A1 to A4): the
// TAC is proportional to a weighted mean of standardised indices, and parabolic below a threshold.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IndexProportion {
  IndexTerms indices;  // each is divided by its mean over its reference years
  int years = 3;
  int base_year = 0;
  float base_catch = 0;
  float threshold = 1;
  float multiplier = 1, multiplier_step = 0;
  Years stepping;  // the multiplier steps once a year within these, counted by the last data year

  template <class V, class Trace>
  SHOAL_INLINE V combined(const ProcedureData<V, Trace>& data, int year) const {
    V sum = V(0), weights = V(0);
    for (int i = 0; i < indices.count; ++i) {
      const IndexTerm& term = indices.term[i];
      const V value = mean_of(data.during(term.series, {year, year})) /
                      mean_of(data.during(term.series, term.reference));
      sum = select(is_present(value), fma(V(term.weight), value, sum), sum);
      weights = select(is_present(value), weights + V(term.weight), weights);
    }
    return sum / weights;
  }

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    int last = data.last_year_of(indices.term[0].series);
    for (int i = 1; i < indices.count; ++i) {
      const int own = data.last_year_of(indices.term[i].series);
      last = own > last ? own : last;
    }
    V sum = V(0), seen = V(0);
    for (int year = last - years + 1; year <= last; ++year) {
      const V value = combined(data, year);
      sum = select(is_present(value), sum + value, sum);
      seen = seen + count_if<V>(is_present(value));
    }
    const V base = data.note("combined index in base year", combined(data, base_year));
    const V recent = data.note("recent combined index", sum / seen);
    const V steps = clamp(V(last), V(stepping.first), V(stepping.last)) - V(stepping.first);
    const V intensity = data.note("multiplier", fma(V(multiplier_step), steps, V(multiplier)));
    return V(base_catch) / base * intensity * recent * min(recent / V(threshold), V(1));
  }
};

}  // namespace shoal::kernel

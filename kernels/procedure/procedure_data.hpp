// What a procedure may know when it decides: observed data up to its lag, and its own past TACs.
#pragma once

#include "kernels/maths/formula.hpp"
#include "kernels/maths/reductions.hpp"
#include "kernels/operating_model/model.hpp"
#include "kernels/operating_model/population/fishing_instruction.hpp"

namespace shoal::kernel {

inline constexpr int kMaxRuleIndices = 16;

// One of several indices that a rule combines.
struct IndexTerm {
  int series = 0;
  float weight = 1;
  float scale = 1;
  float centre = 0;
  Years reference;
};

struct IndexTerms {
  int count = 0;
  IndexTerm term[kMaxRuleIndices];
};

// A stock's true reference points: rows by year. `multiple` is of its reference pattern, at FMSY.
struct TrueStock {
  int stock = 0;
  int ssb0 = 0, ssb_msy = 0, f_msy = 0, msy = 0, multiple = 0;
};

// An assessment's, for the start of the year after its last catch. All are missing if its fit
// failed.
template <class V>
struct Estimates {
  V ssb = missing<V>(), biomass = missing<V>();       // the second is what can be caught
  V depletion = missing<V>(), status = missing<V>();  // SSB over B0, and over BMSY
  V f_msy = missing<V>(), msy = missing<V>();
  V m = V(0);  // in its catch equation
  // In place of that equation, a shortcut may take the true stock's catch times `scale`.
  const TrueStock* truth = nullptr;
  V scale = missing<V>();

  SHOAL_INLINE V catch_at(V f) const {
    const V dying = (V(1) - exp(-(f + m))) * biomass;
    return select(m > V(0), dying * f / (f + m), dying);
  }
};

// The base of a rule that gives an `instruction` to fish at an F each year, and no TAC to `advise`.
struct SetsF {};

// `advise` and `replay` put a recorder in its place, to show a rule's steps.
struct NoTrace {
  SHOAL_INLINE void begin(int /*year*/, int /*unit*/) {}
  template <class V>
  SHOAL_INLINE void note(const char* /*name*/, V /*value*/) {}
  template <class V>
  SHOAL_INLINE void decided(V /*proposed*/, V /*tac*/) {}
  template <class V>
  SHOAL_INLINE void note_formula(const Rows<V>& /*record*/) {}
};

template <class V, class Trace>
struct ProcedureData {
  using Lane = V;

  const Model& model;
  const UnitModel& unit;
  Memory<V> memory;
  const Instruction* code;
  Trace& trace;
  int year;     // the first year of the TAC being set
  Shape shape;  // the model's, as a constant that lets a GPU's kernel drop the other shapes' code
  V last_tac;
  Estimates<V> estimates{};

  SHOAL_INLINE int last_data_year() const { return year - model.data_lag; }
  SHOAL_INLINE int last_catch_year() const {
    return model.data_lag > 0 ? last_data_year() : year - 1;
  }
  SHOAL_INLINE bool is_first_decision() const { return year <= model.first_decision; }

  // The part of these years that has been observed.
  SHOAL_INLINE Window<V> during(int series, Years years) const {
    const int first = years.first > 0 ? years.first : 0;
    const int last = years.last < last_data_year() ? years.last : last_data_year();
    return {memory.record.from(series + first).view(), last - first + 1};
  }
  SHOAL_INLINE Window<V> recent(int series, int count) const {
    return during(series, {last_data_year() - count + 1, last_data_year()});
  }
  // What the first decision saw of a series, for a value that is set once.
  SHOAL_INLINE Years first_seen() const { return {0, model.first_decision - model.data_lag}; }
  SHOAL_INLINE Window<V> all(int series) const { return during(series, {0, last_data_year()}); }

  // The mean catch of the `count` years before `end`.
  SHOAL_INLINE V catch_before(int end, int count) const {
    const int first = end > count ? end - count : 0;
    return mean_of<V>({memory.record.from(unit.reported + first).view(), end - first});
  }
  // Over the last historical years whose catches the first decision knows.
  SHOAL_INLINE V historical_catch(int count) const {
    const int known = last_catch_year() + 1 - (year - model.first_decision);
    return catch_before(known < model.history_years ? known : model.history_years, count);
  }
  SHOAL_INLINE V historical_index(int series, int count) const {
    return mean_of(during(series, {model.history_years - count, model.history_years - 1}));
  }
  SHOAL_INLINE V last_catch() const { return memory.record[unit.reported + last_catch_year()]; }

  // This year's, which all procedures share.
  SHOAL_INLINE V normal(Noise noise) const {
    return memory.om[unit.normals + noise * model.years + year];
  }
  // The next of a stationary autoregression, which it keeps in the rule's memory.
  SHOAL_INLINE V correlated_error(Noise noise, float innovation_sd, float correlation) const {
    const Rows<V> kept = memory.scratch.from(unit.rule_memory);
    const V fresh = V(innovation_sd) * normal(noise), phi = V(correlation);
    const V error =
        select(is_present(kept[0]), fma(phi, kept[0], fresh), fresh / sqrt(fma(-phi, phi, V(1))));
    kept.set(0, error);
    return error;
  }

  SHOAL_INLINE V note(const char* name, V value) const {
    trace.note(name, value);
    return value;
  }
};

}  // namespace shoal::kernel

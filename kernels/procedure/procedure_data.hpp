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
  // The steps that follow are of the year so far after the decision's, or before it.
  SHOAL_INLINE void look_ahead(int /*years*/) {}
  template <class V>
  SHOAL_INLINE void note_formulas(const Rows<V>& /*record*/, Program /*program*/) {}
};

struct UnitSettings;  // settings.hpp

// What a GPU's kernel knows of its models as constants, which lets it drop the others' code.
struct Reach {
  Shape shape;
  bool cycle;  // false if they cannot have Model::has_cycle
};

// A decision, as far as formulas and forecasts need it.
template <class V>
struct Occasion {
  const Model& model;
  const UnitModel& unit;
  const UnitSettings& settings;
  Memory<V> memory;
  const Instruction* code;
  int year;       // the first year of the TAC being set
  int lag;        // the procedure's data lag
  int ahead = 0;  // which year's TAC is being set, where a decision sets several

  SHOAL_INLINE int last_data_year() const { return year - lag; }
  SHOAL_INLINE int last_catch_year() const { return lag > 0 ? year - lag : year - 1; }
  SHOAL_INLINE Rows<V> estimate(EstimateRow row) const {
    return memory.record.from(unit.estimates + row * model.years + year);
  }
};

template <class V, class Trace>
struct ProcedureData : Occasion<V> {
  using Lane = V;
  using Occasion<V>::model, Occasion<V>::unit, Occasion<V>::memory, Occasion<V>::year,
      Occasion<V>::lag, Occasion<V>::last_catch_year;

  Trace& trace;
  Reach reach;
  V last_tac;
  Estimates<V> estimates{};

  SHOAL_INLINE bool is_first_decision() const { return year <= model.first_decision; }

  // The last year that has been seen of a series. A late index may be named by the row before its
  // first, to read it a year ahead.
  SHOAL_INLINE int last_year_of(int series) const {
    for (int i = 0; reach.cycle && model.has_index_lags && i < model.indices; ++i) {
      const IndexModel& index = model.index[i];
      if (index.data_lag != kNone && (series == index.series || series + 1 == index.series))
        return year - index.data_lag;
    }
    return year - lag;
  }

  // The part of these years that has been observed.
  SHOAL_INLINE Window<V> during(int series, Years years) const {
    const int first = years.first > 0 ? years.first : 0, seen = last_year_of(series);
    const int last = years.last < seen ? years.last : seen;
    return {memory.record.from(series + first).view(), last - first + 1};
  }
  SHOAL_INLINE Window<V> recent(int series, int count) const {
    return during(series, {last_year_of(series) - count + 1, year});
  }
  SHOAL_INLINE Window<V> all(int series) const { return during(series, {0, year}); }
  // What the first decision saw of a series, for a value that is set once.
  SHOAL_INLINE Years first_seen(int series) const {
    return {0, last_year_of(series) - (year - model.first_decision)};
  }
  // For a fitted model, whose years end with its catches.
  SHOAL_INLINE Window<V> up_to_catches(int series) const { return during(series, {0, year - lag}); }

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
    const Rows<V> kept = memory.scratch.from(unit.rule_memory + noise);
    const V fresh = V(innovation_sd) * normal(noise), phi = V(correlation);
    const V error =
        select(is_present(kept[0]), fma(phi, kept[0], fresh), fresh / sqrt(fma(-phi, phi, V(1))));
    kept.set(0, error);
    return error;
  }

  // The multiplier on an assessment's biomasses.
  SHOAL_INLINE V bias() const {
    if (model.perception.is_exact) return V(1);
    return model.assessment_bias.first == kNoRow ? V(this->settings.bias)
                                                 : memory.om[model.assessment_bias.at(year)];
  }

  SHOAL_INLINE V note(const char* name, V value) const {
    trace.note(name, value);
    return value;
  }
};

}  // namespace shoal::kernel

// The stock as an assessment hands it to a forecast: numbers at age, the last year's Fs, and the
// biology that is believed. The population's own code takes it through a year.
#pragma once

#include "kernels/operating_model/population.hpp"

namespace shoal::kernel {

template <class V>
class PerceivedStock {
 public:
  SHOAL_INLINE PerceivedStock(const Model& truth, const Memory<V>& memory)
      : model(*truth.perception.model), rows(memory.scratch.from(truth.perception.rows)) {}

  SHOAL_INLINE Rows<V> state() const { return rows.from(model.om_rows); }
  SHOAL_INLINE Scratch<V> scratch() const { return {state().data, state().bounds()}; }
  SHOAL_INLINE Memory<V> memory() const { return {rows.view(), rows, scratch()}; }

  // The state from which every try of a year starts.
  SHOAL_INLINE Rows<V> kept() const { return state().from(model.scratch_rows); }
  SHOAL_INLINE void keep() const { kept().copy(state().view(), model.state_rows); }
  SHOAL_INLINE void restore() const { state().copy(kept().view(), model.state_rows); }

  // A fleet's F, by season.
  SHOAL_INLINE Rows<V> pattern(Pattern which, int fleet) const {
    return rows.from(model.fleet[fleet].reference + which * model.seasons);
  }

  // Takes the Fs of a year of some model's record, times a multiple.
  SHOAL_INLINE void copy_pattern(Pattern which, const Model& from, ConstRows<V> year,
                                 V multiple) const {
    for (int i = 0; i < model.fleets; ++i) {
      const int f = from.shape == Shape::kGeneral ? from.fleet[i].f : from.stock[0].f;
      for (int season = 0; season < model.seasons; ++season)
        pattern(which, i).set(season, multiple * year[f + season * from.years]);
    }
  }

  const Model& model;
  Rows<V> rows;
};

}  // namespace shoal::kernel

// The shortcut for an assessment: the true biomasses times one autocorrelated error with a mean of
// 1, and the true reference points.
#pragma once

#include "kernels/operating_model/population/steps.hpp"
#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

// A stock as it is at the start of the year, under its reference pattern of fishing.
struct TrueStock {
  int stock = 0;
  int ssb0 = 0, ssb_msy = 0, f_msy = 0, msy = 0, multiple = 0;  // rows by year

  // What the unit's fleets take at this F by Baranov's equation in a year of one step or, with no
  // `deaths`, what they would take if the stock stayed as it is.
  template <class V, class Trace>
  SHOAL_FUNCTION V catch_at(const ProcedureData<V, Trace>& data, V f, bool deaths) const {
    const Model& model = data.model;
    const V effort = f / data.memory.om[f_msy + data.year] * data.memory.om[multiple + data.year];
    V total = V(0);
    for (int season = 0; season < model.seasons; ++season) {
      const Steps<V> steps(model, data.memory, {data.year, season});
      for (int p = model.stock[stock].patches.first; p < model.stock[stock].patches.end; ++p) {
        if (&model.unit[model.area[model.patches[p].area].unit] == &data.unit)
          total = total + catch_from(steps, model.patches[p], effort, deaths);
      }
    }
    return total;
  }

  template <class V>
  SHOAL_INLINE V catch_from(const Steps<V>& steps, const Patch& patch, V effort,
                            bool deaths) const {
    const Model& model = steps.model();
    const Cell& cell = model.cells[patch.cell];
    V total = V(0);
    for (int a = 0; a < patch.ages; ++a) {
      V z = steps.now(cell.mortality)[a], tonnes = V(0);
      for (int i = 0; i < model.fleets; ++i) {
        const FleetModel& fleet = model.fleet[i];
        if (fleet.area != patch.area) continue;
        const V f =
            effort *
            steps.memory().om[fleet.reference + stock * model.seasons + steps.when().season];
        z = fma(f, steps.usually_taken(patch, fleet.gear, kDeadNumbers)[a], z);
        tonnes = fma(f, steps.usually_taken(patch, fleet.gear, model.gear[fleet.gear].counts)[a],
                     tonnes);
      }
      const V fish = steps.numbers(cell)[a] * (patch.is_share ? steps.now(patch.share)[a] : V(1));
      total = fma(fish * tonnes, deaths ? decay(bounded_mortality(z)).mean : V(1), total);
    }
    return total;
  }
};

struct Shortcut {
  TrueStock truth;
  float log_sd = 0.3F;
  float correlation = 0.7F;  // from one decision to the next

  // With a longer lag than a year, the exploitable biomass moves back with the whole biomass.
  template <class V, class Trace>
  SHOAL_FUNCTION Estimates<V> assess(const ProcedureData<V, Trace>& data) const {
    const StockModel& stock = data.model.stock[truth.stock];
    const Steps<V> steps(data.model, data.memory, {data.year, 0});
    const ConstRows<V> om = data.memory.om.from(data.year),
                       past = data.memory.record.view().from(data.last_catch_year() + 1);
    const bool is_now = data.model.data_lag <= 1,
               spawns_first = stock.spawns_in(0) && stock.f_before_spawning == 0;
    const V error = exp(
        fma(V(log_sd),
            data.correlated_error(kStatusNoise, sqrt(1 - correlation * correlation), correlation),
            V(-0.5F * log_sd * log_sd)));
    const V ssb = error * (!spawns_first ? past[stock.series.ssb - 1]
                           : is_now      ? steps.unfished_spawners(stock)
                                         : past[stock.series.ssb]);
    const V scale = is_now ? error : error * past[stock.series.biomass] / steps.biomass(stock);
    return {ssb,
            scale * truth.catch_at(data, V(1), false),
            ssb / om[truth.ssb0],
            ssb / om[truth.ssb_msy],
            om[truth.f_msy],
            om[truth.msy]};
  }
};

}  // namespace shoal::kernel

// The shortcut for an assessment: the true biomasses times one autocorrelated error with a mean of
// 1, and the true reference points.
#pragma once

#include "kernels/procedure/true_catch.hpp"

namespace shoal::kernel {

struct Shortcut {
  TrueStock truth;
  float log_sd = 0.3F;
  float correlation = 0.7F;  // from one decision to the next
  bool catch_by_age = true;  // otherwise the catch at F is 1 - exp(-F) of the exploitable biomass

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
            scale * TrueCatch<V>(data, truth).exploitable_biomass(),
            ssb / om[truth.ssb0],
            ssb / om[truth.ssb_msy],
            om[truth.f_msy],
            om[truth.msy],
            V(0),
            catch_by_age ? &truth : nullptr,
            scale};
  }
};

}  // namespace shoal::kernel

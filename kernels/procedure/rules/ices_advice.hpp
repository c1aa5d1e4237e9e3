// ICES's advice rule, F = Fmsy x min(1, SSB / MSY Btrigger), as EqSim simulates it: on the latest
// SSB, with errors in place of an assessment. Neither error is corrected for bias.
#pragma once

#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct IcesAdvice : SetsF {
  float f_msy = -1;  // negative: the true one
  float b_trigger = 0;
  float f_cv = 0.212F, f_phi = 0.423F;  // the SD of the error's innovation, and its autocorrelation
  float ssb_cv = 0;
  int stock = 0;
  int true_f_msy = 0, multiple = 0;  // rows by year: FMSY, and as a multiple of the stock's pattern

  template <class V, class Trace>
  SHOAL_INLINE FishingInstruction<V> instruction(const ProcedureData<V, Trace>& data) const {
    const V ssb = data.memory.record[data.model.stock[stock].series.ssb + data.last_catch_year()] *
                  exp(V(ssb_cv) * data.normal(kStatusNoise));
    const Mask<V> is_low = data.note("SSB seen", ssb) < V(b_trigger);
    const V best = data.memory.om[true_f_msy + data.year];
    const V advised = data.note(
        "advised F", (f_msy < 0 ? best : V(f_msy)) * select(is_low, ssb / V(b_trigger), V(1)));
    const V f = data.note("realised F", advised * exp(data.correlated_error(kFNoise, f_cv, f_phi)));
    const Mask<V> known = best > V(0);
    count_event(data.model, data.memory, kKeptLastTac, !known || !is_present(ssb));
    return {Command::kFishAtReferenceF,
            select(known, f / best * data.memory.om[multiple + data.year], V(0)), stock};
  }
};

}  // namespace shoal::kernel

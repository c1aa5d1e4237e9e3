// ICES's advice rule, F = Fmsy x min(1, SSB / MSY Btrigger), as EqSim simulates it: on the latest
// SSB, with errors in place of an assessment. Neither error is corrected for bias.
#pragma once

#include "kernels/procedure/true_catch.hpp"

namespace shoal::kernel {

struct IcesAdvice : SetsF {
  float f_msy = -1;  // negative: the true one
  float b_trigger = 0;
  float f_cv = 0.212F, f_phi = 0.423F;  // the SD of the error's innovation, and its autocorrelation
  float ssb_cv = 0;
  TrueStock truth;
  bool has_implementation_error = false;

  template <class V, class Trace>
  SHOAL_INLINE FishingInstruction<V> instruction(const ProcedureData<V, Trace>& data) const {
    const V ssb =
        data.memory.record[data.model.stock[truth.stock].series.ssb + data.last_catch_year()] *
        exp(V(ssb_cv) * data.normal(kStatusNoise));
    const Mask<V> is_low = data.note("SSB seen", ssb) < V(b_trigger);
    const V best = data.memory.om[truth.f_msy + data.year];
    const V advised = data.note(
        "advised F", (f_msy < 0 ? best : V(f_msy)) * select(is_low, ssb / V(b_trigger), V(1)));
    const V f = data.note("realised F", advised * exp(data.correlated_error(kFNoise, f_cv, f_phi)));
    const Mask<V> known = best > V(0);
    count_event(data.model, data.memory, kKeptLastTac, !known || !is_present(ssb));
    const V multiple = select(known, TrueCatch<V>(data, truth).multiple_at(f), V(0));
    return {.kind = Command::kFishAtReferenceF,
            .multiple = has_implementation_error ? implement(data, multiple) : multiple,
            .stock = truth.stock,
            .has_tac = has_implementation_error};
  }

  // The advice is the catch at F, and the error is on that catch. It records the first as the TAC,
  // and returns the multiple that takes the second. Effort over catch is nearly linear in effort,
  // so each secant step solves that line.
  template <class V, class Trace>
  SHOAL_FUNCTION V implement(const ProcedureData<V, Trace>& data, V advised) const {
    constexpr int kSteps = 6;
    const TrueCatch<V> catches(data, truth);
    const V error = data.memory.om[data.unit.implementation.at(data.year)], least = V(1e-6),
            most = V(100) * data.memory.om[data.model.max_f];
    V multiple = max(advised, least), last = multiple, last_cost = V(0), slope = V(0),
      wanted = V(0);
    for (int i = 0; i < kSteps; ++i) {
      const V caught = max(catches.at(multiple), V(1e-30)), cost = multiple / caught;
      if (i == 0) {
        data.memory.record.set(data.unit.tac + data.year, select(advised > V(0), caught, V(0)));
        wanted = caught * error;
      }
      slope = select(abs(multiple - last) > V(1e-3) * last, (cost - last_cost) / (multiple - last),
                     slope);
      last = multiple, last_cost = cost;
      multiple = clamp(wanted * max(fma(-slope, last, cost), V(1e-3) * cost) /
                           max(fma(-wanted, slope, V(1)), V(1e-3)),
                       least, most);
    }
    return select(error == V(1), advised, select(advised * error > V(0), multiple, V(0)));
  }
};

}  // namespace shoal::kernel

// The hockey-stick harvest control rule on an assessment's estimates:
//   F = f_msy_share x FMSY x clamp((status - low) / (high - low), 0, 1),
// and the TAC is the catch at that F.
#pragma once

#include "kernels/procedure/forecast/forecast_steps.hpp"

namespace shoal::kernel {

struct Ramp {
  float low = 0.1F, high = 0.4F;  // if they are equal, it steps
  bool on_b0 = true;              // otherwise on BMSY
  float f_msy_share = 1;

  // Where a decision sets each year's TAC, the later ones follow the forecast's change in SSB.
  template <class V, class Trace>
  SHOAL_INLINE static V since_assessed(const ProcedureData<V, Trace>& data) {
    if (!data.reach.cycle || data.ahead == 0) return V(1);
    return data.estimate(kForecastSsb)[data.ahead] / data.estimate(kForecastSsb)[0];
  }

  template <class V, class Trace>
  SHOAL_INLINE V advise(const ProcedureData<V, Trace>& data) const {
    const Estimates<V>& found = data.estimates;
    if (!any(is_present(found.biomass))) return missing<V>();
    const V status = data.note("estimated status",
                               (on_b0 ? found.depletion : found.status) * since_assessed(data));
    const V ramp = high > low ? clamp((status - V(low)) / (V(high) - V(low)), V(0), V(1))
                              : count_if<V>(status >= V(low));
    const V f =
        data.note("F", select(is_present(status), ramp * V(f_msy_share) * found.f_msy, status));
    return data.reach.cycle && data.settings.forecast.is_made
               ? ask_forecast<V>(data, data.reach.shape, kCatchAtF, f)
               : found.catch_at(f);
  }
};

}  // namespace shoal::kernel

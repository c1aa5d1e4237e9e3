// D.14 to D.22: a production model, refitted at every decision, with a ramp on its FMSY.
#pragma once

#include "kernels/rules/evidence.hpp"
#include "kernels/rules/production_model.hpp"

namespace shoal::kernel {

struct SurplusProduction {
  int index = 0;
  ProductionShape shape = ProductionShape::kSchaefer;
  float ramp_low = 0.4F, ramp_high = 0.8F;
  bool ramp_on_b0 = false;  // otherwise on BMSY
  float f_msy_share = 1;
  float prior_mean = 0.4F, prior_sd = 0;

  static constexpr double kLeastKappa = 1e-4;  // K is at most 10,000 mean catches

  template <class V>
  struct Step {
    V x, kappa;
    Mask<V> convex;
    V variance;  // of log FMSY
  };

  template <class V>
  struct Estimate {
    V x, kappa, depletion;
    Mask<V> good;
  };

  // Newton's step, made to go downhill and kept to a distance that the curvature can speak for.
  template <class V>
  SHOAL_INLINE static Step<V> newton_step(const Jet<V>& j, V kappa) {
    const V determinant = fma(j.xx, j.kk, -j.xk * j.xk);
    const Mask<V> pinned = kappa <= V(kLeastKappa) && j.k > V(0);
    const Mask<V> coupled = !pinned && j.xx > V(0) && determinant > V(0);
    const V dx =
        select(coupled, fma(j.xk, j.k, -j.kk * j.x) / determinant, -j.x / (abs(j.xx) + V(1e-6)));
    const V dk = select(coupled, fma(j.xk, j.x, -j.xx * j.k) / determinant,
                        select(pinned, V(0), -j.k / (abs(j.kk) + V(1e-6))));
    const V reach = select(dk > V(0), fma(V(0.25), kappa, V(0.02)), fma(V(0.5), kappa, V(0.02)));
    const V shrink = V(1) / max(max(abs(dx) * V(2), abs(dk) / reach), V(1));
    return {dx * shrink, dk * shrink, coupled || (pinned && j.xx > V(0)),
            select(coupled, j.kk / determinant, V(1) / j.xx)};
  }

  // A lane stops at the first point from which Newton's step is tiny, and halves a step that fails.
  template <class V>
  SHOAL_INLINE Estimate<V> fit(const ProductionData<V>& data, V x, V kappa) const {
    constexpr int kMaxEvaluations = 40;
    const V tolerance = V(kIsSingle<V> ? 5e-4 : 1e-7);
    Estimate<V> best{x, kappa, V(1), every_lane<V>(false)};
    Mask<V> searching = every_lane<V>(true);
    V lowest = V(INFINITY);
    for (int i = 0; i < kMaxEvaluations && any(searching); ++i) {
      const ProductionFit<V> trial =
          shape == ProductionShape::kFox
              ? production_likelihood<ProductionShape::kFox>(data, x, kappa)
              : production_likelihood<ProductionShape::kSchaefer>(data, x, kappa);
      const Mask<V> better =
          searching && trial.objective.value < lowest + V(kIsSingle<V> ? 2e-4 : 1e-11);
      lowest = select(better, trial.objective.value, lowest);
      best.x = select(better, x, best.x);
      best.kappa = select(better, kappa, best.kappa);
      best.depletion = select(better, trial.depletion, best.depletion);
      const Step<V> step = newton_step(trial.objective, kappa);
      const Mask<V> arrived =
          better && step.convex && abs(step.x) < tolerance && abs(step.kappa) < tolerance * kappa;
      best.good = best.good || (arrived && step.variance <= V(1));
      x = select(better, clamp(x + step.x, V(-7), V(1)), V(0.5) * (x + best.x));
      kappa =
          select(better, max(kappa + step.kappa, V(kLeastKappa)), V(0.5) * (kappa + best.kappa));
      searching = searching && !arrived && is_finite(lowest);
    }
    return best;
  }

  template <class V, class Trace>
  SHOAL_FUNCTION V advise(const Evidence<V, Trace>& data) const {
    const bool fox = shape == ProductionShape::kFox;
    const V b_msy = V(fox ? 0.36787944117144233 : 0.5), f_per_r = V(fox ? 1 : 0.5);
    const V catch_scale = data.historical_catch(data.model.history_years);
    const Rows<V> record = data.memory.record,
                  previous = data.memory.scratch.from(data.unit.rule_memory);
    const ProductionData<V> series{record.from(data.unit.reported).view(),
                                   record.from(index).view(),
                                   data.last_catch_year() + 1,
                                   data.last_data_year() + 1,
                                   V(1) / catch_scale,
                                   V(1) / mean_of_latest(data.all(index), 0, 1),
                                   prior_mean,
                                   prior_sd};

    // Start from the last good fit, or else from the prior with MSY at three mean catches.
    const Mask<V> warm = is_seen(previous[0]);
    const Estimate<V> estimate =
        fit(series, select(warm, previous[0], log(V(prior_mean))),
            select(warm, previous[1], V(prior_mean) * f_per_r * b_msy / V(3)));
    previous.set(0, select(estimate.good, estimate.x, missing<V>()));
    previous.set(1, estimate.kappa);
    count_event(data.model, data.memory, kFitFailed, !estimate.good);

    const V f_msy = data.note("estimated FMSY", f_per_r * exp(estimate.x));
    const V k = catch_scale / estimate.kappa;
    data.note("estimated MSY", f_msy * b_msy * k);
    const V biomass = data.note("estimated biomass", estimate.depletion * k);
    const V status =
        data.note("estimated status", ramp_on_b0 ? estimate.depletion : estimate.depletion / b_msy);
    const V ramp = clamp((status - V(ramp_low)) / (V(ramp_high) - V(ramp_low)), V(0), V(1));
    return select(estimate.good, (V(1) - exp(-ramp * V(f_msy_share) * f_msy)) * biomass,
                  missing<V>());
  }
};

}  // namespace shoal::kernel

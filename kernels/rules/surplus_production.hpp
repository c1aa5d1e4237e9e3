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

  // A share t of it leads to x + t dx and kappa + t dk + t^2 bend.
  template <class V>
  struct Step {
    V dx, dk, bend;
    V promised;   // the fall in the objective
    V precision;  // of log FMSY; not positive where the objective is not convex
  };

  template <class V>
  struct Estimate {
    V x, kappa, depletion;
    Mask<V> good;
  };

  // Newton's step, made to go downhill and kept to a distance that the curvature can speak for.
  // The optimum lies in a narrow curved valley, along which the level of the fitted biomass hardly
  // changes, so the step bends as that level's contour does.
  template <class V>
  SHOAL_INLINE static Step<V> newton_step(const ProductionFit<V>& at, V kappa) {
    const Jet<V>&j = at.objective, &level = at.level;
    const Mask<V> pinned = kappa <= V(kLeastKappa) && j.k > V(0);
    const V inverse_k = select(pinned || level.k == V(0), V(0), V(1) / level.k);
    const V tilt = j.k * inverse_k;  // the objective's slope by the level
    const V xx = fma(-tilt, level.xx, j.xx), xk = fma(-tilt, level.xk, j.xk),
            kk = fma(-tilt, level.kk, j.kk);
    const V inverse = select(pinned, V(0), V(1) / (abs(kk) + V(1e-9)));
    const V follow = select(kk > V(0), -xk * inverse, -level.x * inverse_k);
    const V precision = fma(fma(follow, kk, xk + xk), follow, xx);
    V dx = -fma(follow, j.k, j.x) / (abs(precision) + V(1e-6));
    dx = clamp(dx, V(-0.07), V(0.07));
    V dk = fma(follow, dx, -j.k * inverse);
    const V promised = V(-0.5) * fma(dx, j.x, dk * j.k);
    const V reach = fma(select(dk > V(0), V(0.25), V(0.5)), kappa, V(0.02));
    const V shrink = reach / max(abs(dk), reach);
    dx = dx * shrink;
    dk = dk * shrink;
    const V bend = V(-0.5) * inverse_k *
                   fma(fma(level.xx, dx, (level.xk + level.xk) * dk), dx, level.kk * dk * dk);
    const V most = V(0.5) * (abs(dk) + abs(dx) * kappa);
    return {dx, dk, clamp(bend, -most, most), promised,
            select(pinned || kk > V(0), precision, V(0))};
  }

  // A lane stops at a step that promises next to nothing, which it takes unchecked. The stop is the
  // same in both precisions, so that they differ only by rounding.
  template <class V>
  SHOAL_INLINE Estimate<V> fit(const ProductionData<V>& data, V x, V kappa) const {
    constexpr int kMaxEvaluations = 30;
    const V enough = V(3e-3), retreat = V(0.3);
    Estimate<V> best{x, kappa, V(1), every_lane<V>(false)};
    Mask<V> searching = every_lane<V>(true);
    V lowest = V(INFINITY), dx = V(0), dk = V(0), bend = V(0), promised = V(0);
    for (int i = 0; i < kMaxEvaluations && any(searching); ++i) {
      const ProductionFit<V> trial =
          shape == ProductionShape::kFox
              ? production_likelihood<ProductionShape::kFox>(data, x, kappa)
              : production_likelihood<ProductionShape::kSchaefer>(data, x, kappa);
      const Mask<V> better = searching && trial.objective.value < lowest;
      const Step<V> step = newton_step(trial, kappa);
      lowest = select(better, trial.objective.value, lowest);
      best.x = select(better, x, best.x);
      best.kappa = select(better, kappa, best.kappa);
      dx = select(better, step.dx, retreat * dx);
      dk = select(better, step.dk, retreat * dk);
      bend = select(better, step.bend, retreat * retreat * bend);
      promised = select(better, step.promised, retreat * promised);
      x = clamp(best.x + dx, V(-7), V(1));
      kappa = max(best.kappa + dk + bend, V(kLeastKappa));

      const Mask<V> stopped = searching && !(promised >= enough);
      const Mask<V> arrived = stopped && better && step.precision >= V(1);
      best.depletion = select(arrived, extrapolate(trial.depletion, x - best.x, kappa - best.kappa),
                              best.depletion);
      best.x = select(arrived, x, best.x);
      best.kappa = select(arrived, kappa, best.kappa);
      best.good = best.good || arrived;
      searching = searching && !stopped;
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

// A surplus production model, refitted at every decision. production_model.hpp has its equations.
#pragma once

#include "kernels/procedure/assessments/fitted_indices.hpp"
#include "kernels/procedure/assessments/production_model.hpp"
#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

struct Production {
  FittedIndices indices;
  ProductionShape shape = ProductionShape::kSchaefer;
  float prior_mean = 0.4F, prior_sd = 0;
  // An index from late in the year starts a row early, and so stands for the start of the next. If
  // all do, they have one more year.
  int more_index_years = 0;

  static constexpr double kLeastKappa = 1e-4;  // K is at most 10,000 mean catches
  static constexpr double kLeastX = -7, kMostX = 1;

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
    Mask<V> converged, on_bound;
    SHOAL_INLINE Mask<V> good() const { return converged && !on_bound; }
  };

  // Its `index` is the start of the record.
  template <class V>
  SHOAL_INLINE ProductionFit<V> likelihood_of(int i, ProductionData<V> data, V x, V kappa) const {
    data.index = data.index.from(indices.index[i].series);
    if (i > 0)
      data.inverse_index_scale = V(1) / mean_of_latest<V>({data.index, data.index_years}, 0, 1);
    data.prior_sd = 0;
    return shape == ProductionShape::kFox
               ? production_likelihood<ProductionShape::kFox>(data, x, kappa)
               : production_likelihood<ProductionShape::kSchaefer>(data, x, kappa);
  }

  // Each index has its own q and error. One with too few observations is left out. Their sums are
  // kept in memory, since a GPU has no registers to spare here.
  template <class V>
  SHOAL_INLINE ProductionFit<V> likelihood(const ProductionData<V>& data, V x, V kappa) const {
    if (indices.count > 1) data.sums.fill(2 * kJetRows + 1, V(0));
    for (int i = 0;; ++i) {
      ProductionFit<V> fit = likelihood_of(i, data, x, kappa);
      if (indices.count > 1) {
        const Mask<V> counts = is_present(fit.objective.value);
        data.sums.add(2 * kJetRows, count_if<V>(counts));
        fit.objective = add_jet(data.sums, counts, V(indices.index[i].weight), fit.objective);
        fit.level =
            add_jet(data.sums.from(kJetRows), counts, V(indices.index[i].weight), fit.level);
        fit.objective.value =
            select(data.sums[2 * kJetRows] > V(0), fit.objective.value, missing<V>());
      }
      if (i + 1 < indices.count) continue;
      add_prior(data, x, exponential(x).value(), fit.objective);
      return fit;
    }
  }

  SHOAL_INLINE bool has_firm_prior() const { return prior_sd > 0 && prior_sd < 0.3F * prior_mean; }

  // Moves the `lost` lanes to the best point of a coarse search. At each r it halves its way to the
  // best size of stock among those that survive the catches.
  template <class V>
  SHOAL_INLINE void grid_search(const ProductionData<V>& data, Mask<V> lost, V& x, V& kappa) const {
    constexpr int kHalvings = 9;
    const int rates = has_firm_prior() ? 3 : 12;
    const V spread = V(has_firm_prior() ? 1.5 : 3) * V(prior_sd);
    const V first =
        log(prior_sd > 0 ? max(V(prior_mean) - spread, V(0.2) * V(prior_mean)) : V(0.01));
    const V last = min(log(prior_sd > 0 ? V(prior_mean) + spread : V(1.5)), V(kMostX));
    V lowest = V(INFINITY);
    for (int i = 0; i < rates; ++i) {
      const V rate = fma(V(i) / V(rates - 1), last - first, first);
      V safe = V(0), step = fma(V(0.3), exp(rate), V(1) / V(data.catch_years));
      for (int j = 0; j < kHalvings; ++j, step = V(0.5) * step) {
        const ProductionFit<V> trial = likelihood(data, rate, safe + step);
        const Mask<V> better = lost && trial.objective.value < lowest;
        lowest = select(better, trial.objective.value, lowest);
        x = select(better, rate, x);
        kappa = select(better, safe + step, kappa);
        const Mask<V> too_small = !(trial.least > V(0.02)) || trial.objective.k > V(0);
        safe = select(too_small, safe, safe + step);
      }
    }
  }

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
  SHOAL_INLINE Estimate<V> descend(const ProductionData<V>& data, V x, V kappa) const {
    constexpr int kMaxEvaluations = 30;
    const V enough = V(3e-3), retreat = V(0.3);
    Estimate<V> best{x, kappa, V(1), every_lane<V>(false), every_lane<V>(false)};
    Mask<V> searching = every_lane<V>(true);
    V lowest = V(INFINITY), dx = V(0), dk = V(0), bend = V(0), promised = V(0);
    for (int i = 0; i < kMaxEvaluations && any(searching); ++i) {
      const ProductionFit<V> trial = likelihood(data, x, kappa);
      const Mask<V> better = searching && trial.objective.value < lowest;
      const Step<V> step = newton_step(trial, kappa);
      lowest = select(better, trial.objective.value, lowest);
      best.x = select(better, x, best.x);
      best.kappa = select(better, kappa, best.kappa);
      dx = select(better, step.dx, retreat * dx);
      dk = select(better, step.dk, retreat * dk);
      bend = select(better, step.bend, retreat * retreat * bend);
      promised = select(better, step.promised, retreat * promised);
      x = clamp(best.x + dx, V(kLeastX), V(kMostX));
      kappa = max(best.kappa + dk + bend, V(kLeastKappa));

      const Mask<V> stopped = searching && !(promised >= enough);
      const Mask<V> arrived = stopped && better && step.precision >= V(1);
      best.depletion = select(arrived, extrapolate(trial.depletion, x - best.x, kappa - best.kappa),
                              best.depletion);
      best.x = select(arrived, x, best.x);
      best.kappa = select(arrived, kappa, best.kappa);
      best.converged = best.converged || arrived;
      searching = searching && !stopped;
    }
    best.on_bound = best.kappa <= V(kLeastKappa) || best.x <= V(kLeastX) || best.x >= V(kMostX);

    return best;
  }

  // Without a firm prior to hold r, it looks around before a cold start and after a failure. With
  // one, it does so only if its first fit ends on a bound.
  template <class V>
  SHOAL_INLINE Estimate<V> fit(const ProductionData<V>& data, Mask<V> first, Mask<V> warm, V x,
                               V kappa) const {
    const Mask<V> loose = every_lane<V>(!has_firm_prior());
    Mask<V> lost = loose && !warm, looked = lost;
    for (;;) {
      if (any(lost)) grid_search(data, lost, x, kappa);
      const Estimate<V> estimate = descend(data, x, kappa);
      lost = !looked && !estimate.good() && (loose || (first && estimate.on_bound));
      if (!any(lost)) return estimate;
      looked = looked || lost;
    }
  }

  template <class V, class Trace>
  SHOAL_FUNCTION Estimates<V> assess(const ProcedureData<V, Trace>& data) const {
    const bool fox = shape == ProductionShape::kFox;
    const V b_msy = V(fox ? 0.36787944117144233 : 0.5), f_per_r = V(fox ? 1 : 0.5);
    const V catch_scale = data.historical_catch(data.model.history_years);
    const Rows<V> record = data.memory.record,
                  previous = data.memory.scratch.from(data.unit.rule_memory);
    const Window<V> first_index = data.up_to_catches(indices.index[0].series);
    const ProductionData<V> series{record.from(data.unit.reported).view(),
                                   record.view(),
                                   data.last_catch_year() + 1,
                                   first_index.count + more_index_years,
                                   V(1) / catch_scale,
                                   V(1) / mean_of_latest(first_index, 0, 1),
                                   prior_mean,
                                   prior_sd,
                                   record.from(indices.count > 1 ? data.unit.workings : 0)};

    // The search starts from the last fit that converged. A cold start has MSY at three mean
    // catches.
    const Mask<V> warm = is_present(previous[0]);
    const Estimate<V> estimate =
        fit(series, !is_present(previous[1]), warm, select(warm, previous[0], log(V(prior_mean))),
            select(warm, previous[1], V(prior_mean) * f_per_r * b_msy / V(3)));
    previous.set(0, select(estimate.converged, estimate.x, missing<V>()));
    previous.set(1, estimate.kappa);
    count_event(data.model, data.memory, kFitFailed, !estimate.good());

    const V known = select(estimate.good(), V(1), missing<V>());
    const V f_msy = known * f_per_r * exp(estimate.x), k = catch_scale / estimate.kappa,
            depletion = known * estimate.depletion;
    return {depletion * k, depletion * k, depletion, depletion / b_msy, f_msy, f_msy * b_msy * k};
  }
};

}  // namespace shoal::kernel

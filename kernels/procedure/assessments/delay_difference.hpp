// A delay-difference model with given M, steepness and growth, fitted to the catches and indices at
// every decision. It starts unfished, and has no recruitment deviations.
//
// Biomass and numbers are carried over their unfished values, with their slopes by the log of the
// one parameter, kappa = mean catch / B0.
#pragma once

#include "kernels/procedure/assessments/fitted_indices.hpp"

namespace shoal::kernel {

// A year's rows among the workings. Each is followed by its slope. The first three are in the order
// of Abundance.
enum DelayRow {
  kDelayBiomass = 0,
  kDelayNumbers = 2,
  kDelayRecruits = 4,
  kDelaySurvival = 6,
  kDelayRows = 8
};

struct DelayDifference {
  static constexpr int kTerms = 12;
  static constexpr double kLeastKappa = 1e-4;  // B0 is at most 10,000 mean catches

  FittedIndices indices;
  bool keeps_every_row = false;  // for an index of recruits, or one within the year
  int delay = 1;                 // the age at recruitment
  float m = 0.2F, steepness = 0.7F, rho = 0;
  float from_numbers = 0, from_recruits = 0;       // alpha N0 / B0, and w(k) R0 / B0
  float recruit_share = 0;                         // R0 / N0
  float f_msy = 0, depletion_at_msy = 0, msy = 0;  // the last over B0
  // M is given, so the survival that a harvest rate leaves is one curve, and no F need be solved
  // for. It is a polynomial in t, which runs from -1 with no catch to 1 at `most_harvest`.
  float most_harvest = 0;
  float survival[kTerms] = {};
  float slope[kTerms] = {};  // by t

  // Estrin's order, since each year waits for the one before.
  template <class V>
  SHOAL_INLINE static V polynomial(const float* terms, V t) {
    const V t2 = t * t, t4 = t2 * t2;
    const auto four = [&](int i) SHOAL_BODY {
      return fma(fma(V(terms[i + 3]), t, V(terms[i + 2])), t2,
                 fma(V(terms[i + 1]), t, V(terms[i])));
    };
    return fma(four(8), t4 * t4, fma(four(4), t4, four(0)));
  }

  // Fills the workings, and returns where a catch could not be taken.
  template <class V>
  SHOAL_INLINE Mask<V> run(ConstRows<V> catches, int years, V per_tonne, Rows<V> workings) const {
    const V top = V(4 * steepness), flat = V(1 - steepness), steep = V(5 * steepness - 1);
    const V to_t = V(2) * per_tonne / V(most_harvest);
    V b = V(1), db = V(0), n = V(1), dn = V(0), least = V(1);
    workings.set(kDelayRecruits, V(1)), workings.set(kDelayRecruits + 1, V(0));
    for (int year = 0;; ++year) {
      const Rows<V> own = workings.from(kDelayRows * year);
      own.set(kDelayBiomass, b), own.set(kDelayBiomass + 1, db), own.set(kDelayNumbers, n),
          own.set(kDelayNumbers + 1, dn);
      if (year == years) return least < V(0);
      const Rows<V> parents = workings.from(kDelayRows * (year + 1 < delay ? 0 : year + 1 - delay));
      const V crowding = V(1) / fma(steep, parents[kDelayBiomass], flat);
      const V r = top * parents[kDelayBiomass] * crowding,
              dr = top * flat * crowding * crowding * parents[kDelayBiomass + 1];
      const V inverse = V(1) / b, wanted = catches[year] * to_t * inverse,
              reach = min(wanted, V(2));
      least = min(least, V(2) - wanted);
      const V s = polynomial(survival, reach - V(1));
      const V ds = polynomial(slope, reach - V(1)) * reach * fma(-db, inverse, V(1));
      if (keeps_every_row) {
        own.set(kDelaySurvival, s), own.set(kDelaySurvival + 1, ds);
        own.set(kDelayRows + kDelayRecruits, r), own.set(kDelayRows + kDelayRecruits + 1, dr);
      }
      const V grown = fma(V(rho), b, V(from_numbers) * n),
              dgrown = fma(V(rho), db, V(from_numbers) * dn);
      db = fma(ds, grown, fma(s, dgrown, V(from_recruits) * dr));
      dn = fma(ds, n, fma(s, dn, V(recruit_share) * dr));
      b = max(fma(s, grown, V(from_recruits) * r), V(1e-9));
      n = fma(s, n, V(recruit_share) * r);
      db = clamp(db, V(-1e9), V(1e9));
    }
  }

  template <class V>
  struct Misfit {
    V slope = V(0), curvature = V(0);  // of half the weighted squares, by log kappa
    V squares = V(0), spare = V(0);    // and the observations left over once each q is fitted
  };

  template <class V, class Trace>
  SHOAL_INLINE Misfit<V> misfit(const ProcedureData<V, Trace>& data, Rows<V> workings) const {
    Misfit<V> all;
    for (int i = 0; i < indices.count; ++i) {
      const FittedIndices::Index& index = indices.index[i];
      const Window<V> seen = data.up_to_catches(index.series);
      const Rows<V> modelled =
          workings.from(2 * static_cast<int>(index.measures) + (index.at_end ? kDelayRows : 0));
      const V unit = V(1) / mean_of_latest(seen, 0, 1);
      V n = V(0), e = V(0), g = V(0), ee = V(0), eg = V(0), gg = V(0);
      for (int year = 0; year < seen.count; ++year) {
        const Mask<V> counts = seen.values[year] > V(0);
        if (!any(counts)) continue;
        const V inverse = select(counts, V(1) / modelled[kDelayRows * year], V(0));
        V residual = log_of_positive(select(counts, seen.values[year] * unit * inverse, V(1)));
        V slope = modelled[kDelayRows * year + 1] * inverse;
        if (index.time > 0) {  // it sees the survivors of that share of the year's mortality
          const Rows<V> survived = workings.from(kDelayRows * year + kDelaySurvival);
          const V share = select(counts, V(index.time), V(0));
          residual = fma(-share, log_of_positive(survived[0]), residual);
          slope = fma(share, survived[1] / survived[0], slope);
        }
        n = n + count_if<V>(counts), e = e + residual, g = g + slope;
        ee = fma(residual, residual, ee), eg = fma(residual, slope, eg), gg = fma(slope, slope, gg);
      }
      const V weight = V(index.weight), each = V(1) / max(n, V(1));
      all = {fma(weight, fma(e * each, g, -eg), all.slope),
             fma(weight, fma(-g * each, g, gg), all.curvature), all.squares + fma(-e * each, e, ee),
             all.spare + max(n - V(1), V(0))};
    }
    return all;
  }

  // For a zero of the slope: Gauss-Newton and then secant steps, kept within a bracket. They are
  // taken in kappa, which has no plateau where the data ask for a very large stock.
  template <class V>
  struct Search {
    V kappa, light;  // the second leaves any stock little fished, so a step may go that far at once
    V low = V(kLeastKappa), high = V(INFINITY);
    V edge = V(INFINITY);  // the least that could not take the catches
    V last_kappa = missing<V>(), last_slope = missing<V>();
    Mask<V> is_pressed = every_lane<V>(false);  // against that edge, with the optimum beyond it

    SHOAL_INLINE V step(const Misfit<V>& at, Mask<V> too_small) {
      const V slope = at.slope / kappa, expected = at.curvature / (kappa * kappa);
      const Mask<V> back = too_small || slope > V(0);
      high = select(back, kappa, high);
      low = select(back, low, kappa);
      const V secant = (slope - last_slope) / (kappa - last_kappa);
      const V curvature = select(secant > V(0.1) * expected, secant, expected);
      const V to =
          select(too_small, V(0.75) * kappa,
                 clamp(kappa - slope / curvature, V(kLeastKappa), max(V(1.35) * kappa, light)));
      edge = select(too_small, kappa, edge);
      is_pressed = !too_small && edge < V(1.05) * kappa && to - edge > edge - kappa;
      last_kappa = kappa;
      last_slope = select(too_small, missing<V>(), slope);
      return select(to >= low && to <= high, to, V(0.5) * (low + min(high, V(2) * kappa))) - kappa;
    }
  };

  template <class V, class Trace>
  SHOAL_FUNCTION Estimates<V> assess(const ProcedureData<V, Trace>& data) const {
    const int most_evaluations = data.is_first_decision() ? 30 : 12;
    const Rows<V> workings = data.memory.record.from(data.unit.workings),
                  previous = data.memory.scratch.from(data.unit.rule_memory);
    const int years = data.last_catch_year() + 1;
    const V scale = data.historical_catch(data.model.history_years);
    // The search goes on from where the last ended. A cold start has MSY at two mean catches.
    Search<V> search{select(is_present(previous[0]), previous[0], V(0.5F * msy)), V(0.25F * msy)};
    V found = missing<V>(), depletion = missing<V>(), squares = missing<V>();
    Mask<V> searching = scale > V(0);
    // The last step is taken unchecked. A cold start has no earlier fit to have come close.
    const V last_step = select(is_present(previous[0]), V(0.02), V(0.004));
    for (int i = 0; i < most_evaluations && any(searching); ++i) {
      const Mask<V> too_small = run(data.memory.record.from(data.unit.reported).view(), years,
                                    search.kappa / scale, workings);
      const Misfit<V> at = misfit(data, workings);
      const V step = search.step(at, too_small), share = step / search.kappa;
      const V b = workings[kDelayRows * years], change = share * workings[kDelayRows * years + 1];
      const Mask<V> settled = !too_small && abs(share) < last_step && abs(change) < last_step * b;
      const Mask<V> is_optimum = abs(at.slope) < V(0.2) * at.curvature && at.spare >= V(2) &&
                                 search.kappa > V(1.1 * kLeastKappa);
      searching = searching && !search.is_pressed;
      const Mask<V> arrived = searching && settled && is_optimum;
      search.kappa = select(searching, search.kappa + step, search.kappa);
      found = select(arrived, search.kappa, found);
      depletion = select(arrived, b + change, depletion);
      squares = select(arrived, at.squares / (at.spare + V(indices.count)), squares);
      searching = searching && !arrived && abs(share) > V(1e-4);
    }
    previous.set(0, search.kappa);
    count_event(data.model, data.memory, kFitFailed, !is_present(found));
    const V b0 = scale / found, known = select(is_present(found), V(1), found);
    if (any(is_present(found))) data.note("SD of the residuals", sqrt(max(V(0), squares)));
    return {
        known * depletion * b0, known * depletion * b0, depletion, depletion / V(depletion_at_msy),
        known * V(f_msy),       known * V(msy) * b0,    V(m)};
  }
};

}  // namespace shoal::kernel

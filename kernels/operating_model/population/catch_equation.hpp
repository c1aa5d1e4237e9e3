// Finds the Fs that take given catches, for any number of fleets, stocks and areas, in one step.
//
// A gear's catch is its F times A, the mean biomass available to it, and 1 / A is nearly linear in
// the Fs of its area. So Newton's method on F = catch / A leaves an error of the second order in
// the change that it makes to A. It starts from the last step's line, moved by the change in
// biomass, and a small last change is applied as a correction. Most steps take one pass.
#pragma once

#include "kernels/operating_model/population/steps.hpp"

namespace shoal::kernel {

// Scratch rows for each fleet: a catch to take, or missing if its F is given; its F; and the most F
// with which it may take that catch.
enum FleetRow { kFleetTarget, kFleetF, kFleetCap, kFleetRows };
// For each unit, over a year: how often its fleets fell short, and what they killed.
enum UnitRow { kUnitShortfalls, kUnitDead, kUnitRows };

template <class V>
class CatchEquation {
 public:
  SHOAL_INLINE explicit CatchEquation(const Steps<V>& steps)
      : steps_(steps), model_(steps.model()), scratch_(steps.memory().scratch) {}

  SHOAL_INLINE Rows<V> fleets(FleetRow row) const {
    return scratch_.from(model_.fleet_rows + row * model_.fleets);
  }
  SHOAL_INLINE Rows<V> units(UnitRow row) const {
    return scratch_.from(model_.unit_rows + row * model_.units);
  }

  // Before a trajectory, so that it owes nothing to the one before.
  SHOAL_INLINE void forget() const {
    gears(kGearF).fill(model_.gears, V(0));
    gears(kGearMeanShare).fill(model_.gears, V(1));

    for (int area = 0; area < model_.areas; ++area) {
      const int count = model_.area[area].gears.count();
      scratch_.from(model_.area[area].slopes).fill(count * count, V(0));
    }
  }

  // For an area all of whose fleets' Fs are given.
  SHOAL_FUNCTION void apply(int area) const {
    const Span own = model_.area[area].gears;
    gears(kGearF).from(own.first).fill(own.count(), V(0));
    for (int i = 0; i < model_.fleets; ++i) {
      if (model_.fleet[i].area == area) gears(kGearF).add(model_.fleet[i].gear, fleets(kFleetF)[i]);
    }
    for (int p = 0; p < model_.patches.count; ++p) {
      if (model_.patches[p].area == area) steps_.apply_mortality(model_.patches[p]);
    }
  }

  // What a fleet takes at its F, once that has been solved for.
  SHOAL_INLINE V catch_of(int fleet) const {
    return fleets(kFleetF)[fleet] * available(model_.fleet[fleet].gear);
  }

  // `in_ratio`, the areas of a unit take `target` together. Otherwise one area's fleets each take
  // their own. A finished lane keeps its Fs, so it owes nothing to its neighbours.
  SHOAL_FUNCTION void solve(unsigned areas, int unit, bool in_ratio, V target) const {
    constexpr int kMaxPasses = 40;
    sum_vulnerable_biomass(areas);
    for (int pass = 0;; ++pass) {
      if (pass > 0) apply_mortality_and_measure(areas);
      const Convergence convergence =
          in_ratio ? step_in_ratio(areas, target) : step_by_fleet(lowest(areas));
      const Mask<V> done = convergence.converged && every_lane<V>(pass > 0);
      if (!any(!done) || pass == kMaxPasses) {
        units(kUnitShortfalls).add(unit, count_if<V>(convergence.capped || !done));
        return finish(areas, done);
      }
      for (int g = 0; g < model_.gears; ++g) {
        if (!holds(areas, model_.gear[g].area)) continue;
        const V f = gears(kGearF)[g];
        gears(kGearF).set(
            g, select(done, f,
                      clamp(f + gears(kGearChange)[g], gears(kGearLeast)[g], gears(kGearMost)[g])));
      }
    }
  }

 private:
  struct Convergence {
    Mask<V> converged, capped;
  };

  SHOAL_INLINE Rows<V> gears(GearRow row) const { return steps_.gears(row); }
  SHOAL_INLINE V max_f() const { return steps_.memory().om[model_.max_f]; }
  SHOAL_INLINE static bool holds(unsigned areas, int area) { return ((areas >> area) & 1U) != 0; }
  SHOAL_INLINE static int lowest(unsigned areas) {
    int area = 0;
    while (!holds(areas, area)) ++area;
    return area;
  }
  // By the gear h, counted from 0 over all areas: the fall in log A of gear g for a unit of h's F.
  SHOAL_INLINE Rows<V> slopes(int g) const {
    const AreaModel& area = model_.area[model_.gear[g].area];
    return scratch_.from(area.slopes + (g - area.gears.first) * area.gears.count() -
                         area.gears.first);
  }
  SHOAL_INLINE V available(int g) const {
    return gears(kGearMeanShare)[g] * gears(kGearBiomass)[g];
  }

  SHOAL_INLINE void sum_vulnerable_biomass(unsigned areas) const {
    for (int g = 0; g < model_.gears; ++g) {
      if (!holds(areas, model_.gear[g].area)) continue;
      V biomass = V(1e-25);
      for (int p = 0; p < model_.patches.count; ++p) {
        const Patch& patch = model_.patches[p];
        if (patch.area == model_.gear[g].area)
          biomass = biomass + dot(steps_.fish(patch), steps_.taken(patch, g, model_.gear[g].counts),
                                  patch.ages);
      }
      gears(kGearBiomass).set(g, biomass);
    }
  }

  // Adds a patch's part of the slopes of gear g by N gears. Returns its part of A.
  template <int N>
  SHOAL_INLINE V add_slopes(const Patch& patch, int g, int first) const {
    const GearCurves<V, N> others = steps_.template curves<N>(patch, first, kGearF);
    const ConstRows<V> counted = steps_.taken(patch, g, model_.gear[g].counts);
    const ConstRows<V> mean = steps_.work(patch, kPatchMean).view(),
                       slope = steps_.work(patch, kPatchSlope).view();
    const int ages = patch.ages;
    V total = V(0), sums[N];
    SHOAL_UNROLL_FEW
    for (int h = 0; h < N; ++h) sums[h] = V(0);
    SHOAL_NO_UNROLL
    for (int a = 0; a < ages; ++a) {
      const V weighted = slope[a] * counted[a];
      total = fma(mean[a], counted[a], total);
      SHOAL_UNROLL_FEW
      for (int h = 0; h < N; ++h) sums[h] = fma(weighted, others.killed[h][a], sums[h]);
    }
    SHOAL_UNROLL_FEW
    for (int h = 0; h < N; ++h) slopes(g).add(first + h, sums[h]);
    return total;
  }

  SHOAL_FUNCTION void measure(int g) const {
    const Span own = model_.area[model_.gear[g].area].gears;
    slopes(g).from(own.first).fill(own.count(), V(0));
    V total = V(1e-25);
    for (int p = 0; p < model_.patches.count; ++p) {
      const Patch& patch = model_.patches[p];
      if (patch.area != model_.gear[g].area) continue;
      V part = V(0);
      for (int h = own.first; h < own.end; h += kGearsAtOnce) {
        part = own.end - h == 1   ? add_slopes<1>(patch, g, h)
               : own.end - h == 2 ? add_slopes<2>(patch, g, h)
                                  : add_slopes<3>(patch, g, h);
      }
      total = total + part;
    }
    gears(kGearMeanShare).set(g, total / gears(kGearBiomass)[g]);
    const V scale = V(-1) / total;
    for (int h = own.first; h < own.end; ++h) slopes(g).set(h, slopes(g)[h] * scale);
  }

  SHOAL_INLINE void apply_mortality_and_measure(unsigned areas) const {
    for (int p = 0; p < model_.patches.count; ++p) {
      if (holds(areas, model_.patches[p].area)) steps_.apply_mortality(model_.patches[p]);
    }
    for (int g = 0; g < model_.gears; ++g) {
      if (holds(areas, model_.gear[g].area)) measure(g);
    }
  }

  // Whether the line and the correction both hold over the gears' changes. `fall` is that of log A.
  // In single precision a catch is left at most 5 parts in a million out.
  SHOAL_INLINE Mask<V> is_small(V fall, V all_changes) const {
    const V z = all_changes / V(model_.seasons);
    return fall * z <= V(kIsSingle<V> ? 3e-5 : 1e-11) && z <= V(kIsSingle<V> ? 0.05 : 1e-3);
  }

  SHOAL_FUNCTION Convergence step_in_ratio(unsigned areas, V target) const {
    const Rows<V> ratio = gears(kGearMost);
    for (int g = 0; g < model_.gears; ++g) {
      if (holds(areas, model_.gear[g].area)) ratio.set(g, V(0));
    }
    for (int i = 0; i < model_.fleets; ++i) {
      if (holds(areas, model_.fleet[i].area)) ratio.add(model_.fleet[i].gear, ratio_of(i));
    }
    // On the last line, with its Fs F: 1 / A rises by slope x effort - offset.
    V total = V(1e-25), slope = V(0), offset = V(0);
    for (int g = 0; g < model_.gears; ++g) {
      if (!holds(areas, model_.gear[g].area)) continue;
      const V part = ratio[g] * available(g);
      const Span own = model_.area[model_.gear[g].area].gears;
      total = total + part;
      for (int h = own.first; h < own.end; ++h) {
        slope = fma(part * slopes(g)[h], ratio[h], slope);
        offset = fma(part * slopes(g)[h], gears(kGearF)[h], offset);
      }
    }
    const V inverse = V(1) / total, needed = min(target * inverse, V(1e9));
    slope = slope * inverse;
    const V room = fma(-needed, slope, V(1));
    const V wanted = needed * max(fma(-offset, inverse, V(1)), V(1e-3)) / max(room, V(1e-6));
    const V effort = min(wanted, max_f());
    V changes = V(0);
    for (int g = 0; g < model_.gears; ++g) {
      if (!holds(areas, model_.gear[g].area)) continue;
      const V f = ratio[g] * effort, change = f - gears(kGearF)[g];
      gears(kGearChange).set(g, change);
      gears(kGearLeast).set(g, f);
      gears(kGearMost).set(g, f);
      changes = changes + abs(change);
    }
    for (int i = 0; i < model_.fleets; ++i) {
      if (holds(areas, model_.fleet[i].area)) fleets(kFleetF).set(i, ratio_of(i) * effort);
    }
    const V fall = abs(fma(slope, effort, -offset * inverse));
    return {is_small(fall, changes), wanted > max_f()};
  }

  SHOAL_INLINE V ratio_of(int fleet) const {
    const V ratio = steps_.memory().om[model_.fleet[fleet].ratio + steps_.when().season];
    if (model_.area_controls.count == 0) return ratio;
    return ratio * scratch_[model_.area_controls[model_.fleet[fleet].area].rows + kAreaOpen];
  }
  SHOAL_INLINE Rows<V> matrix(int row, int count) const {
    return scratch_.from(model_.matrix + row * count);
  }

  SHOAL_INLINE Convergence step_by_fleet(int area) const {
    const Span own = model_.area[area].gears;
    return own.count() == 1   ? newton_step<1>(own)
           : own.count() == 2 ? newton_step<2>(own)
           : own.count() == 3 ? newton_step<3>(own)
                              : newton_step<0>(own);
  }

  // For N gears, or any number if N is 0.
  template <int N>
  SHOAL_FUNCTION Convergence newton_step(Span own) const {
    const int count = N > 0 ? N : own.count();
    Few<V, N> change(gears(kGearChange).from(own.first)), inverse(matrix(count, count));
    Few<V, N * N> jacobian(matrix(0, count));
    const Rows<V> by_gear = slopes(own.first).from(own.first);
    SHOAL_UNROLL_FEW
    for (int k = 0; k < count; ++k) {
      const int g = own.first + k;
      inverse.set(k, V(1) / available(g));
      const Wanted f = wanted_f(g, inverse[k]);
      change.set(k, (f.fixed + f.free) - gears(kGearF)[g]);
      SHOAL_UNROLL_FEW
      for (int h = 0; h < count; ++h)
        jacobian.set(k * count + h, fma(-f.free, by_gear[k * count + h], V(k == h ? 1 : 0)));
    }
    eliminate(jacobian, change, count);

    V changes = V(0), largest_fall = V(0);
    Convergence convergence{every_lane<V>(true), every_lane<V>(false)};
    SHOAL_UNROLL_FEW
    for (int k = 0; k < count; ++k) {
      V fall = V(0), size = V(0);
      SHOAL_UNROLL_FEW
      for (int h = 0; h < count; ++h) {
        fall = fma(by_gear[k * count + h], change[h], fall);
        size = fma(by_gear[k * count + h], abs(change[h]), size);
      }
      give_f(own.first + k, change[k], fma(inverse[k], fall, inverse[k]), convergence);
      changes = changes + abs(change[k]);
      largest_fall = max(largest_fall, size);
    }
    return {convergence.converged && is_small(largest_fall, changes), convergence.capped};
  }

  // A gear's F at the present 1 / A: the part that is given or capped, and the part that is free.
  struct Wanted {
    V fixed, free;
  };

  SHOAL_INLINE Wanted wanted_f(int g, V inverse) const {
    const Rows<V> targets = fleets(kFleetTarget), given_f = fleets(kFleetF);
    V fixed = V(0), free = V(0), most = V(0);
    SHOAL_NO_UNROLL
    for (int i = model_.gear[g].first_fleet; i != kNone; i = model_.fleet[i].next_of_gear) {
      const V target = targets[i], needed = target * inverse, cap = fleets(kFleetCap)[i];
      const Mask<V> is_free = needed > V(0) && needed <= cap;
      fixed = fixed + select(is_present(target), select(needed > cap, cap, V(0)), given_f[i]);
      free = free + select(is_free, needed, V(0));
      most = most + select(is_free, cap, V(0));
    }
    gears(kGearLeast).set(g, fma(free, gears(kGearMeanShare)[g], fixed));
    gears(kGearMost).set(g, fixed + most);
    return {fixed, free};
  }

  // Gauss-Jordan elimination. A pivot near zero means that the targets cannot all be taken; its
  // floor then gives a long step toward the cap. The rest of its row is dropped, or with many gears
  // the long steps would multiply one another until they overflowed.
  template <class Matrix, class Step>
  SHOAL_INLINE static void eliminate(Matrix& matrix, Step& step, int count) {
    SHOAL_UNROLL_FEW
    for (int g = 0; g < count; ++g) {
      const V pivot = matrix[g * count + g], inverse = V(1) / max(pivot, V(0.01));
      const V coupling = select(pivot < V(0.01), V(0), inverse);
      SHOAL_UNROLL_FEW
      for (int k = g + 1; k < count; ++k)
        matrix.set(g * count + k, matrix[g * count + k] * coupling);
      step.set(g, step[g] * inverse);
      SHOAL_UNROLL_FEW
      for (int h = 0; h < count; ++h) {
        if (h == g) continue;
        const V factor = -matrix[h * count + g];
        SHOAL_UNROLL_FEW
        for (int k = g + 1; k < count; ++k)
          matrix.set(h * count + k, fma(factor, matrix[g * count + k], matrix[h * count + k]));
        step.set(h, fma(factor, step[g], step[h]));
      }
    }
  }

  // Gives a gear's fleets the Fs that follow from its new 1 / A. They must add up to the gear's,
  // which they do not if a fleet has just met or left the cap.
  SHOAL_INLINE void give_f(int g, V change, V inverse, Convergence& convergence) const {
    const Rows<V> targets = fleets(kFleetTarget), given_f = fleets(kFleetF);
    V total = V(0);
    SHOAL_NO_UNROLL
    for (int i = model_.gear[g].first_fleet; i != kNone; i = model_.fleet[i].next_of_gear) {
      const V needed = targets[i] * inverse, cap = fleets(kFleetCap)[i];
      const V f = select(is_present(targets[i]), clamp(needed, V(0), cap), given_f[i]);
      given_f.set(i, f);
      total = total + f;
      convergence.capped = convergence.capped || (needed > cap && cap >= max_f());
    }
    gears(kGearChange).set(g, change);
    convergence.converged = convergence.converged && abs(total - (gears(kGearF)[g] + change)) <=
                                                         V(kIsSingle<V> ? 1e-5 : 1e-10) * total;
  }

  // A lane that never converged stays at the Fs that were last applied.
  SHOAL_INLINE void finish(unsigned areas, Mask<V> done) const {
    for (int g = 0; g < model_.gears; ++g) {
      if (!holds(areas, model_.gear[g].area)) continue;
      gears(kGearChange).set(g, select(done, gears(kGearChange)[g], V(0)));
      const V f = gears(kGearF)[g] + gears(kGearChange)[g];
      gears(kGearF).set(g, f);
      if (any(!done)) share_out(g, f, done);
      V fall = V(1);  // the next step's line starts from here
      const Span own = model_.area[model_.gear[g].area].gears;
      SHOAL_NO_UNROLL
      for (int h = own.first; h < own.end; ++h)
        fall = fma(slopes(g)[h], select(done, gears(kGearChange)[h], V(0)), fall);
      gears(kGearMeanShare).set(g, gears(kGearMeanShare)[g] / fall);
    }
    for (int p = 0; p < model_.patches.count; ++p) {
      if (holds(areas, model_.patches[p].area)) steps_.correct(model_.patches[p]);
    }
  }

  SHOAL_INLINE void share_out(int g, V f, Mask<V> done) const {
    V total = V(1e-25);
    for (int i = 0; i < model_.fleets; ++i)
      total = model_.fleet[i].gear == g ? total + fleets(kFleetF)[i] : total;
    for (int i = 0; i < model_.fleets; ++i) {
      if (model_.fleet[i].gear == g)
        fleets(kFleetF).set(i, fleets(kFleetF)[i] * select(done, V(1), f / total));
    }
  }

  const Steps<V>& steps_;
  const Model& model_;
  Scratch<V> scratch_;
};

}  // namespace shoal::kernel

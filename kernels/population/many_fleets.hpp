// Baranov's catch equation for any number of fleets, stocks and areas, in one step of a year.
//
// A gear's catch is its effort times A, the mean biomass available to it, which falls as any gear
// fishes harder. Newton's method solves effort = target / A, which is nearly linear in the efforts.
#pragma once

#include "kernels/population/cohorts.hpp"

namespace shoal::kernel {

// Scratch rows at age for the fish of one stock in one area.
enum PatchRow { kPatchF, kPatchSurvivors, kPatchMean, kPatchSlope, kPatchRows };
// Scratch rows for each gear. The Jacobian follows them.
enum GearRow { kGearTarget, kGearEffort, kGearAvailable, kGearStep, kGearRows };

template <class V>
class ManyFleets {
 public:
  SHOAL_INLINE ManyFleets(const Model& model, const Memory<V>& memory, int year, int season)
      : model_(model), memory_(memory), year_(year), season_(season) {}

  SHOAL_INLINE Rows<V> gears(int row) const {
    return memory_.scratch.from(model_.solver + row * model_.gears);
  }
  SHOAL_INLINE Rows<V> patch(const StockModel& stock, int area, PatchRow row) const {
    return memory_.scratch.from(stock.patches + (area * kPatchRows + row) * stock.ages);
  }
  SHOAL_INLINE ConstRows<V> distribution(const StockModel& stock, int area) const {
    return memory_.deck.from(stock.distribution + (season_ * model_.areas + area) * stock.ages);
  }
  SHOAL_INLINE static bool occurs(const StockModel& stock, int area) {
    return ((stock.areas >> area) & 1U) != 0;
  }
  SHOAL_INLINE V ratio(const FleetModel& fleet) const {
    return memory_.deck[fleet.ratio + season_];
  }
  SHOAL_INLINE V f_of(const FleetModel& fleet) const {
    return gears(kGearEffort)[fleet.gear] * ratio(fleet);
  }

  // The fleet's catch from one stock for a unit of F.
  SHOAL_INLINE V available(const FleetModel& fleet, int s) const {
    const StockModel& stock = model_.stock[s];
    if (!occurs(stock, fleet.area)) return V(0);
    return dot(patch(stock, fleet.area, kPatchMean).view(),
               memory_.deck.from(fleet.landed[s].at(year_)), stock.ages);
  }

  // On entry each gear has a target and no effort, or a missing target and its given effort.
  SHOAL_FUNCTION void solve() const {
    constexpr int kMaxPasses = 40;
    for (int pass = 1;; ++pass) {
      expose();
      const Mask<V> open = measure_gaps();
      if (!any(open) || pass == kMaxPasses) return;
      fill_jacobian();
      eliminate();
      for (int g = 0; g < model_.gears; ++g) {
        const V effort = gears(kGearEffort)[g];
        const V stepped = clamp(effort + gears(kGearStep)[g], V(0.25) * effort, max_f());
        gears(kGearEffort).set(g, select(open, stepped, effort));
      }
    }
  }

 private:
  SHOAL_INLINE V max_f() const { return memory_.deck[model_.max_f]; }
  SHOAL_INLINE Rows<V> jacobian(int g) const { return gears(kGearRows + g); }

  SHOAL_INLINE void expose() const {
    for (int s = 0; s < model_.stocks; ++s) {
      for (int area = 0; area < model_.areas; ++area) {
        if (occurs(model_.stock[s], area)) expose_patch(s, area);
      }
    }
  }

  SHOAL_INLINE void expose_patch(int s, int area) const {
    const StockModel& stock = model_.stock[s];
    const int ages = stock.ages;
    const Rows<V> f_at_age = patch(stock, area, kPatchF);
    f_at_age.fill(ages, V(0));
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetModel& fleet = model_.fleet[i];
      if (fleet.area != area) continue;
      const V f = f_of(fleet);
      const ConstRows<V> killed = memory_.deck.from(fleet.killed[s].at(year_));
      for (int a = 0; a < ages; ++a) f_at_age.set(a, fma(f, killed[a], f_at_age[a]));
    }
    const ConstRows<V> mortality = memory_.deck.from(stock.mortality.at(year_));
    const ConstRows<V> share = distribution(stock, area);
    const Rows<V> numbers = memory_.scratch.from(stock.state);
    const Rows<V> survivors = patch(stock, area, kPatchSurvivors);
    const Rows<V> mean = patch(stock, area, kPatchMean), slope = patch(stock, area, kPatchSlope);
    for (int a = 0; a < ages; ++a) {
      const Decay<V> d = decay(min(mortality[a] + f_at_age[a], V(30)));
      const V here = numbers[a] * share[a];
      survivors.set(a, share[a] * d.survival);
      mean.set(a, here * d.mean);
      slope.set(a, here * d.slope);
    }
  }

  // The effort that would take the target from the biomass now available.
  SHOAL_INLINE V needed(int g) const {
    const V target = gears(kGearTarget)[g];
    return select(target > V(0), target / gears(kGearAvailable)[g], gears(kGearEffort)[g]);
  }

  // Leaves each gear's gap in kGearStep. Returns the lanes that have not converged.
  SHOAL_INLINE Mask<V> measure_gaps() const {
    gears(kGearAvailable).fill(model_.gears, V(0));
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetModel& fleet = model_.fleet[i];
      for (int s = 0; s < model_.stocks; ++s)
        gears(kGearAvailable).add(fleet.gear, ratio(fleet) * available(fleet, s));
    }
    Mask<V> open = every_lane<V>(false);
    for (int g = 0; g < model_.gears; ++g) {
      const V effort = gears(kGearEffort)[g];
      const V gap = min(needed(g), max_f()) - effort;
      gears(kGearStep).set(g, gap);
      open = open || abs(gap) > V(kIsSingle<V> ? 2e-6 : 1e-11) * effort;
    }
    return open;
  }

  // How the biomass available to one fleet changes with the F of another in its area.
  SHOAL_INLINE V interference(const FleetModel& fleet, const FleetModel& other) const {
    V sum = V(0);
    for (int s = 0; s < model_.stocks; ++s) {
      const StockModel& stock = model_.stock[s];
      if (!occurs(stock, fleet.area)) continue;
      const Rows<V> slope = patch(stock, fleet.area, kPatchSlope);
      const ConstRows<V> landed = memory_.deck.from(fleet.landed[s].at(year_));
      const ConstRows<V> killed = memory_.deck.from(other.killed[s].at(year_));
      for (int a = 0; a < stock.ages; ++a) sum = fma(slope[a] * landed[a], killed[a], sum);
    }
    return sum;
  }

  SHOAL_INLINE void fill_jacobian() const {
    for (int g = 0; g < model_.gears; ++g) {
      jacobian(g).fill(model_.gears, V(0));
      jacobian(g).set(g, V(1));
    }
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetModel& fleet = model_.fleet[i];
      const V effort = needed(fleet.gear);
      const Mask<V> free = gears(kGearTarget)[fleet.gear] > V(0) && effort < max_f();
      const V scale = select(free, ratio(fleet) * effort / gears(kGearAvailable)[fleet.gear], V(0));
      for (int j = 0; j < model_.fleets; ++j) {
        const FleetModel& other = model_.fleet[j];
        if (other.area != fleet.area) continue;
        jacobian(fleet.gear).add(other.gear, scale * ratio(other) * interference(fleet, other));
      }
    }
  }

  // Gauss-Jordan elimination. A pivot near zero means that the targets cannot all be taken; its
  // floor then gives a long step toward the cap.
  SHOAL_INLINE void eliminate() const {
    const Rows<V> step = gears(kGearStep);
    for (int g = 0; g < model_.gears; ++g) {
      const V inverse = V(1) / max(jacobian(g)[g], V(0.01));
      for (int k = g + 1; k < model_.gears; ++k) jacobian(g).set(k, jacobian(g)[k] * inverse);
      step.set(g, step[g] * inverse);
      for (int h = 0; h < model_.gears; ++h) {
        if (h == g) continue;
        const V factor = -jacobian(h)[g];
        for (int k = g + 1; k < model_.gears; ++k) jacobian(h).add(k, factor * jacobian(g)[k]);
        step.add(h, factor * step[g]);
      }
    }
  }

  const Model& model_;
  Memory<V> memory_;
  int year_, season_;
};

}  // namespace shoal::kernel

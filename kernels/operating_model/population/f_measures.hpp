// The one F by which a stock's year is reported.
#pragma once

#include "kernels/operating_model/population/steps.hpp"

namespace shoal::kernel {

// Adds a step's F at age to the year's. Each sex's is the mean over its fish, wherever
// they are.
template <class V>
SHOAL_FUNCTION void add_f_at_age(const Steps<V>& steps, const StockModel& stock) {
  const Model& model = steps.model();
  const int ages = stock.ages, each = stock.patches.count() / stock.sexes;
  for (int sex = 0; sex < stock.sexes; ++sex) {
    const Rows<V> total = steps.memory().scratch.from(stock.f_at_age + sex * ages);
    const Span own{stock.patches.first + sex * each, stock.patches.first + (sex + 1) * each};
    if (steps.when().season == 0) total.fill(ages, V(0));
    if (stock.cells.count() == stock.sexes) {
      for (int p = own.first; p < own.end; ++p) {
        const Patch& patch = model.patches[p];
        const ConstRows<V> f = steps.work(patch, kPatchF).view(), share = steps.now(patch.share);
        if (patch.is_share) {
          for (int a = 0; a < ages; ++a) total.set(a, fma(share[a], f[a], total[a]));
        } else {
          for (int a = 0; a < ages; ++a) total.add(a, f[a]);
        }
      }
      continue;
    }
    for (int a = 0; a < ages; ++a) {
      V fish = V(1e-30), deaths = V(0);
      for (int p = own.first; p < own.end; ++p) {
        const V here = steps.fish(model.patches[p])[a];
        fish = fish + here;
        deaths = fma(here, steps.work(model.patches[p], kPatchF)[a], deaths);
      }
      total.add(a, deaths / fish);
    }
  }
}

// The stock's reported F, at the end of a year.
template <class V>
SHOAL_FUNCTION V yearly_f(const StockModel& stock, const Memory<V>& memory) {
  const Rows<V> f = memory.scratch.from(stock.f_at_age),
                annual_totals = memory.scratch.from(stock.annual_totals);
  if (stock.f_measure == FMeasure::kExploitationRate)
    return annual_totals[kAnnualDeadCatch] / annual_totals[kAnnualBiomass];
  if (stock.f_measure == FMeasure::kApical) {
    const int count = stock.sexes * stock.ages;
    V young = V(0), old = V(0);
    for (int a = 0; 2 * a < count; ++a) {
      young = max(young, f[a]);
      old = max(old, f[count - 1 - a]);
    }
    return max(young, old);
  }
  V sum = V(0);
  for (int sex = 0; sex < stock.sexes; ++sex) {
    for (int a = stock.f_ages.first; a < stock.f_ages.end; ++a) sum = sum + f[sex * stock.ages + a];
  }
  return sum / V(stock.sexes * stock.f_ages.count());
}

}  // namespace shoal::kernel

// Observed numbers at age: of a fleet's catch, with lognormal errors or as a multinomial sample,
// and of a survey as a multinomial sample. A sample is raised to the observed total.
#pragma once

#include "kernels/operating_model/observation.hpp"

namespace shoal::kernel {

// Adds what the sample's fleet takes in the step at its F.
template <class V>
SHOAL_FUNCTION void count_catch_at_age(const Steps<V>& steps, const AgeSample& sample, V f) {
  const Model& model = steps.model();
  const FleetModel& fleet = model.fleet[sample.fleet];
  const Rows<V> numbers = steps.memory().scratch.from(sample.numbers);
  if (steps.when().season == 0) numbers.fill(sample.ages, V(0));
  const Span patches = model.stock[sample.stock].patches;
  for (int p = patches.first; p < patches.end; ++p) {
    const Patch& patch = model.patches[p];
    if (patch.area != fleet.area) continue;
    const ConstRows<V> taken = steps.taken(patch, fleet.gear, sample.counts);
    for (int a = 0; a < sample.ages; ++a)
      numbers.add(a, f * taken[a] * steps.work(patch, kPatchMean)[a]);
  }
}

// At the end of a projected year.
template <class V>
SHOAL_FUNCTION void observe_ages(const Model& model, const AgeSample& sample,
                                 const Memory<V>& memory, int year) {
  const int projected = year - model.history_years;
  const Rows<V> numbers = memory.scratch.from(sample.numbers),
                seen = memory.record.from(sample.series + year);
  V total = V(0);
  for (int a = 0; a < sample.ages; ++a) {
    if (sample.fleet != kNone) {
      const V error = memory.om[sample.errors + projected * sample.ages + a];
      if (any(is_present(error))) seen.set(a * sample.stride, numbers[a] * error);
    }
    numbers.set(a, seen[a * sample.stride]);
    total = total + numbers[a];
  }
  const ConstRows<V> uniforms = memory.om.from(sample.uniforms + projected * sample.draws);
  if (sample.draws == 0 || !any(is_present(uniforms[0]))) return;
  draw_multinomial<V>(numbers.view(), sample.ages, uniforms, sample.draws,
                      [&](int a, V drawn, Mask<V> any_fish) SHOAL_BODY {
                        seen.set(a * sample.stride,
                                 select(any_fish, total * drawn / V(sample.draws), V(0)));
                      });
}

}  // namespace shoal::kernel

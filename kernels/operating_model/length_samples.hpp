// Multinomial samples of lengths, which are normal at each age. Rules see the mean above some size.
#pragma once

#include "kernels/operating_model/observation.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal::kernel {

// Adds a step's fish to the classes, once its mortality has been applied. A catch includes its dead
// discards.
template <class V>
SHOAL_FUNCTION void count_lengths(const Steps<V>& steps, const LengthSample& sample) {
  const Model& model = steps.model();
  const Rows<V> counts = steps.memory().scratch.from(sample.counts),
                caught = steps.memory().scratch.from(model.spare);
  const When when = steps.when();
  if (when.season == 0) counts.fill(sample.classes, V(0));
  if (sample.fleet == kNone && when.season != sample.season) return;
  for (int i = sample.parts.first; i < sample.parts.end; ++i) {
    const LengthPart& part = model.length_parts[i];
    const Patch& patch = model.patches[part.patch];
    if (sample.fleet != kNone) {
      const FleetModel& fleet = model.fleet[sample.fleet];
      const V f = steps.memory().record[fleet.f + when.season * model.years + when.year];
      const ConstRows<V> killed = steps.taken(patch, fleet.gear, kDeadNumbers);
      for (int a = 0; a < patch.ages; ++a)
        caught.set(a, f * killed[a] * steps.work(patch, kPatchMean)[a]);
    }
    const ConstRows<V> fish = sample.fleet == kNone ? steps.fish(patch) : caught.view();
    for (int c = 0; c < sample.classes; ++c)
      counts.add(c, dot(fish, steps.now(part.shares).from(c * patch.ages), patch.ages));
  }
}

// A multinomial sample, from uniforms that all procedures share. A real one takes its place.
template <class V>
SHOAL_FUNCTION void sample_lengths(const Model& model, const LengthSample& sample,
                                   const Memory<V>& memory, int year) {
  V counted = V(0), lengths = V(0);
  draw_multinomial<V>(memory.scratch.from(sample.counts).view(), sample.classes,
                      memory.om.from(sample.uniforms + (year - model.history_years) * sample.draws),
                      sample.draws, [&](int c, V drawn, Mask<V> /*any_fish*/) SHOAL_BODY {
                        if (c == 0) return;  // too short to count
                        counted = counted + drawn;
                        lengths = fma(drawn, memory.om[sample.lengths + c], lengths);
                      });
  const V real = memory.om[sample.series + year];
  memory.record.set(
      sample.series + year,
      select(is_present(real), real, select(counted > V(0), lengths / counted, missing<V>())));
}

}  // namespace shoal::kernel

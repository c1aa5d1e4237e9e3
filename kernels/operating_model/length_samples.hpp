// Multinomial samples of lengths, which are normal at each age. Rules see the mean above some size.
#pragma once

#include "kernels/operating_model/observation.hpp"
#include "kernels/operating_model/population/size_limits.hpp"

namespace shoal::kernel {

// Where a procedure limits the sizes that are landed, it adds those fish to their classes by its
// own curve, and takes them out of `fish`.
template <class V>
SHOAL_INLINE void count_legal_sizes(const Steps<V>& steps, const LengthSample& sample,
                                    const Patch& patch, Rows<V> fish) {
  const int gear = steps.model().fleet[sample.fleet].gear;
  const LegalSizes<V> legal(steps, patch, gear);
  if (!any(legal.are_set())) return;
  const Rows<V> counts = steps.memory().scratch.from(sample.counts);
  for (int a = 0; a < patch.ages; ++a) {
    const auto kept = legal.over(steps.now(steps.parts(patch, gear).length)[a], false);
    const V all = kept.below(legal.longest()), scale = fish[a] / max(all, V(1e-12));
    V shorter = V(0);
    for (int c = 0; c < sample.classes; ++c) {
      const V edge = fma(V(c), V(sample.width), V(sample.first_edge));
      const V below = c + 1 == sample.classes ? all : kept.below(min(edge, legal.longest()));
      counts.add(c, select(legal.are_set() && below > shorter, scale * (below - shorter), V(0)));
      shorter = max(below, shorter);
    }
    fish.set(a, select(legal.are_set(), V(0), fish[a]));
  }
}

// The numbers at age that a fleet lands from a patch in the step, or that a survey meets there.
template <class V>
SHOAL_INLINE void find_sampled_fish(const Steps<V>& steps, const LengthSample& sample,
                                    const Patch& patch, Rows<V> fish) {
  const Model& model = steps.model();
  if (sample.fleet != kNone) {
    const FleetModel& fleet = model.fleet[sample.fleet];
    const V f =
        steps.memory().record[fleet.f + steps.when().season * model.years + steps.when().year];
    const ConstRows<V> landed = steps.taken(patch, fleet.gear, kLandedNumbers);
    for (int a = 0; a < patch.ages; ++a)
      fish.set(a, f * landed[a] * steps.work(patch, kPatchMean)[a]);
    return;
  }
  steps.spread(patch);
  fish.copy(steps.fish(patch), patch.ages);
  const ConstRows<V> mortality = steps.now(model.cells[patch.cell].mortality);
  for (int a = 0; a < patch.ages && sample.time > 0; ++a)
    fish.set(a, fish[a] * exp(V(-sample.time) * (steps.work(patch, kPatchF)[a] + mortality[a])));
}

// Adds a season's fish to the classes, once its mortality has been applied. `model.seasons` stands
// for the end of the year. The SRA fits samples of the same fish.
template <class V>
SHOAL_FUNCTION void count_lengths(const Steps<V>& steps, const LengthSample& sample, int season) {
  const Model& model = steps.model();
  if (season < sample.first_season || season > sample.last_season) return;
  const Rows<V> counts = steps.memory().scratch.from(sample.counts),
                fish = steps.memory().scratch.from(model.spare);
  if (season == sample.first_season) counts.fill(sample.classes, V(0));
  for (int i = sample.parts.first; i < sample.parts.end; ++i) {
    const LengthPart& part = model.length_parts[i];
    const Patch& patch = model.patches[part.patch];
    find_sampled_fish(steps, sample, patch, fish);
    if (sample.fleet != kNone && model.vulnerability_parts.count > 0)
      count_legal_sizes(steps, sample, patch, fish);
    for (int c = 0; c < sample.classes; ++c)
      counts.add(c, dot(fish.view(), steps.now(part.shares).from(c * patch.ages), patch.ages));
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

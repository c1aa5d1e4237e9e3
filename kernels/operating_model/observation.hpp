// The observation model: abundance indices and sampled ages (DFO Research Document 2021/007, A.29
// to A.35). An index is q x (selected biomass or numbers)^power x a lognormal observation error,
// and a sample is multinomial.
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/operating_model/model.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal::kernel {

// What a part adds to an index that is taken at the start of a step.
template <class V>
struct AtStart {
  const Memory<V>& memory;
  When when;
  SHOAL_INLINE static bool takes(const IndexModel& index) { return index.time == 0; }
  SHOAL_INLINE V operator()(const IndexModel& /*index*/, const IndexPart& part) const {
    return dot(memory.scratch.from(part.numbers).view(), memory.om.from(part.weights.at(when)),
               part.ages);
  }
};

template <class V>
struct WithinStep {
  const Steps<V>& steps;
  SHOAL_INLINE static bool takes(const IndexModel& index) { return index.time > 0; }
  SHOAL_INLINE V operator()(const IndexModel& index, const IndexPart& part) const {
    return steps.weigh_within_step(steps.model().patches[part.patch], steps.now(part.weights),
                                   index.time, index.time);
  }
};

// Takes the part of each index that falls in this season.
template <class V, class Weigh>
SHOAL_INLINE void take_indices(const Model& model, const Memory<V>& memory, int year, int season,
                               const Weigh& weigh) {
  for (int i = 0; i < model.indices; ++i) {
    const IndexModel& index = model.index[i];
    if (!index.simulated || season < index.first_season || season > index.last_season ||
        !Weigh::takes(index))
      continue;
    const V multiplier = memory.om[index.multiplier.at(year)];
    const int row = index.series + year;
    if (!any(is_present(multiplier))) continue;  // the year keeps its real value, or stays missing
    V value = season == index.first_season ? V(0) : memory.record[row];
    for (int p = index.parts.first; p < index.parts.end; ++p)
      value = value + weigh(index, model.index_parts[p]);
    if (season == index.last_season)
      value = index.curved ? exp(fma(memory.om[index.power], log(value), multiplier))
                           : value * multiplier;
    memory.record.set(row, value);
  }
}

template <class V>
SHOAL_FUNCTION void observe_at_start(const Model& model, const Memory<V>& memory, int year,
                                     int season) {
  take_indices(model, memory, year, season,
               AtStart<V>{memory, {year, season == model.seasons ? 0 : season}});
}

// At the start of a season, or with `model.seasons` at the end of the year.
template <class V>
SHOAL_INLINE void observe_indices(const Model& model, const Memory<V>& memory, int year,
                                  int season) {
  if (((model.observed_seasons >> season) & 1U) != 0) observe_at_start(model, memory, year, season);
}

// Takes the indices that fall within the step, once its mortality has been applied.
template <class V>
SHOAL_FUNCTION void observe_within_step(const Steps<V>& steps) {
  take_indices(steps.model(), steps.memory(), steps.when().year, steps.when().season,
               WithinStep<V>{steps});
}

// Visits each class with the number of uniforms that fall in it. Returns whether there are any
// fish.
template <class V, class Visit>
SHOAL_INLINE Mask<V> draw_multinomial(ConstRows<V> fish, int classes, ConstRows<V> uniforms,
                                      int draws, const Visit& visit) {
  V total = V(0), cumulative = V(0), earlier = V(0);
  for (int c = 0; c < classes; ++c) total = total + fish[c];
  for (int c = 0; c < classes; ++c) {
    cumulative = cumulative + fish[c];
    const V share = cumulative / total;
    V so_far = V(0);
    for (int draw = 0; draw < draws; ++draw) so_far = so_far + count_if<V>(uniforms[draw] <= share);
    visit(c, so_far - earlier, total > V(0));
    earlier = so_far;
  }
  return total > V(0);
}

// A multinomial sample of the year's landings in numbers, from uniforms that all procedures share.
// A real one takes its place.
template <class V>
SHOAL_FUNCTION void sample_ages(const Model& model, const StockModel& stock,
                                const Memory<V>& memory, int year) {
  const Mask<V> is_real = is_present(memory.om[stock.mean_age + year]);
  const auto observe = [&](int row, Mask<V> any_fish, V value) SHOAL_BODY {
    memory.record.set(row, select(is_real, memory.om[row], select(any_fish, value, missing<V>())));
  };
  V age_sum = V(0);
  const Mask<V> fished =
      draw_multinomial<V>(memory.scratch.from(stock.catch_numbers).view(), stock.ages,
                          memory.om.from(stock.age_uniforms + year * stock.age_draws),
                          stock.age_draws, [&](int a, V drawn, Mask<V> any_fish) SHOAL_BODY {
                            age_sum = fma(drawn, V(stock.first_age + a), age_sum);
                            observe(stock.catch_at_age + a * model.years + year, any_fish,
                                    round(drawn * V(stock.aged_fish) / V(stock.age_draws)));
                          });
  observe(stock.mean_age + year, fished, age_sum / V(stock.age_draws));
}

}  // namespace shoal::kernel

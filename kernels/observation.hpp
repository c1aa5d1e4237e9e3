// What the rules get to see: abundance indices (A.29 to A.33) and sampled ages (A.34, A.35).
// Equation numbers in the kernel are those of DFO Research Document 2021/007.
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/model.hpp"

namespace shoal::kernel {

// Takes the part of each index that falls at the start of this season.
template <class V>
SHOAL_FUNCTION void observe_indices(const Model& model, const Memory<V>& memory, int year,
                                    int season) {
  for (int i = 0; i < model.indices; ++i) {
    const IndexModel& index = model.index[i];
    if (!index.simulated || season < index.first_season || season > index.last_season) continue;
    const V multiplier = memory.deck[index.multiplier.at(year)];
    const int row = index.series + year;
    if (!any(is_seen(multiplier))) continue;  // the year keeps its real value, or stays missing
    V value = season == index.first_season ? V(0) : memory.record[row];
    for (int s = 0; s < model.stocks; ++s) {
      const StockModel& stock = model.stock[s];
      const int weights = index.weights[s].at(year) + (season - index.first_season) * stock.ages;
      value = value +
              dot(memory.scratch.from(stock.state).view(), memory.deck.from(weights), stock.ages);
    }
    if (season == index.last_season) {
      value = index.curved ? exp(fma(memory.deck[index.power], log(value), multiplier))
                           : value * multiplier;
    }
    memory.record.set(row, value);
  }
}

// A multinomial sample of the year's catch in numbers, from uniforms that all procedures share.
template <class V>
SHOAL_FUNCTION void sample_ages(const Model& model, const StockModel& stock,
                                const Memory<V>& memory, int year) {
  const Rows<V> numbers = memory.scratch.from(stock.catch_numbers);
  const ConstRows<V> uniforms = memory.deck.from(stock.age_uniforms + year * stock.age_draws);
  V total = V(0);
  for (int a = 0; a < stock.ages; ++a) total = total + numbers[a];
  const Mask<V> fished = total > V(0);
  V cumulative = V(0), younger = V(0), age_sum = V(0);
  for (int a = 0; a < stock.ages; ++a) {
    cumulative = cumulative + numbers[a];
    const V share = cumulative / total;
    V this_age_or_younger = V(0);
    for (int draw = 0; draw < stock.age_draws; ++draw) {
      this_age_or_younger = this_age_or_younger + count_if<V>(uniforms[draw] <= share);
    }
    const V drawn = this_age_or_younger - younger;
    younger = this_age_or_younger;
    age_sum = fma(drawn, V(stock.first_age + a), age_sum);
    const V fish = round(drawn * V(stock.aged_fish) / V(stock.age_draws));
    memory.record.set(stock.catch_at_age + a * model.years + year,
                      select(fished, fish, missing<V>()));
  }
  memory.record.set(stock.mean_age + year,
                    select(fished, age_sum / V(stock.age_draws), missing<V>()));
}

}  // namespace shoal::kernel

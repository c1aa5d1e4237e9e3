// The population dynamics for each shape of operating model, and its prescribed years.
#pragma once

#include "kernels/operating_model/observation.hpp"
#include "kernels/operating_model/population/general.hpp"
#include "kernels/operating_model/population/pooled.hpp"
#include "kernels/operating_model/population/simple.hpp"

namespace shoal::kernel {

template <class V, Shape kShape>
using PopulationOf = std::conditional_t<
    kShape == Shape::kSimple, SimplePopulation<V>,
    std::conditional_t<kShape == Shape::kGeneral, GeneralPopulation<V>, PooledPopulation<V>>>;

// Runs some years with the catches or the F that `om` prescribes, or with its TACs. The state is in
// `scratch`.
template <Shape kShape, class V>
SHOAL_FUNCTION void repeat_history(const Model& model, const Memory<V>& memory, Years years,
                                   Command command) {
  const PopulationOf<V, kShape> population(model, memory);
  FishingInstruction<V> instructions[kMaxAreas];
  for (FishingInstruction<V>& instruction : instructions) instruction.kind = command;
  for (int year = years.first; year <= years.last; ++year) {
    observe_indices(model, memory, year, 0);
    population.advance(year, instructions);
    observe_indices(model, memory, year, model.seasons);
  }
}

}  // namespace shoal::kernel

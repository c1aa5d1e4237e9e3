// A stock with no ages, as in DFO Science Advisory Report 2014/007 for snow crab:
//   residual = biomass x (1 - loss) - catch,   next biomass = residual + recruitment.
// The residual is recorded as `ssb` and the exploitation rate as `f`.
#pragma once

#include "kernels/operating_model/population/fishing_instruction.hpp"

namespace shoal::kernel {

enum PooledState { kPooledBiomass, kPooledRecruitment };

template <class V>
class PooledPopulation {
 public:
  static constexpr int kMaxUnits = 1;

  SHOAL_INLINE PooledPopulation(const Model& model, const Memory<V>& memory)
      : model_(model), memory_(memory) {}

  SHOAL_INLINE void advance(int year, const FishingInstruction<V>* instructions) const {
    const StockModel& stock = model_.stock[0];
    const Rows<V> state = memory_.scratch.from(model_.cells[0].numbers);
    const V biomass = state[kPooledBiomass];
    const V survivors = biomass * (V(1) - memory_.om[model_.cells[0].mortality.at(year)]);
    const V target = instructions[0].kind == Command::kTakeTac
                         ? implemented_tac(model_.unit[0], memory_, year)
                         : memory_.om[model_.fleet[0].history + year];
    const V caught = min(target, survivors);
    const V residual = survivors - caught;
    count_event(model_, memory_, kFAtCap, target > survivors);

    const Rows<V> record = memory_.record.from(year);
    record.set(stock.series.ssb, residual);
    record.set(stock.series.biomass, biomass);
    record.set(stock.series.recruits, state[kPooledRecruitment]);
    record.set(stock.series.caught, caught);
    record.set(stock.f, select(biomass > V(0), caught / biomass, V(0)));

    const V recruitment = memory_.om[stock.recruitment.rows.at(year + 1) + kAlpha] *
                          memory_.om[stock.recruitment.multiplier.at(year + 1)];
    state.set(kPooledRecruitment, recruitment);
    state.set(kPooledBiomass, residual + recruitment);
  }

 private:
  const Model& model_;
  Memory<V> memory_;
};

}  // namespace shoal::kernel

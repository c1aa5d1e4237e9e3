// The common case: one cell in one area, one fleet that lands all it catches, and one step a year
// that starts with spawning. A test holds it to the general steps.
#pragma once

#include "kernels/operating_model/population/controls.hpp"
#include "kernels/operating_model/population/fishing_instruction.hpp"
#include "kernels/operating_model/population/one_fleet.hpp"
#include "kernels/operating_model/population/recruitment.hpp"

namespace shoal::kernel {

template <class V>
class SimplePopulation {
 public:
  static constexpr int kMaxUnits = 1;

  SHOAL_INLINE SimplePopulation(const Model& model, const Memory<V>& memory)
      : model_(model), memory_(memory) {}

  SHOAL_INLINE void advance(int year, const FishingInstruction<V>* instructions) const {
    const StockModel& stock = model_.stock[0];
    const Cell& cell = model_.cells[0];
    const Vulnerability& vulnerability = model_.vulnerabilities[0];
    const ConstRows<V> om = memory_.om;
    const Rows<V> numbers = memory_.scratch.from(0);  // the first cell's come first
    const FleetOnStock<V> fishery{numbers.view(),
                                  om.from(cell.mortality.at(year)),
                                  om.from(vulnerability.taken[kDeadNumbers].at(year)),
                                  om.from(vulnerability.taken[kLandedWeight].at(year)),
                                  memory_.scratch.from(model_.spare),
                                  stock.ages};
    const Biomasses biomasses = sum_biomasses(fishery, year);
    const Fishing<V> fishing = fish(fishery, biomasses.vulnerable, year, instructions[0]);

    const Rows<V> record = memory_.record.from(year);
    record.set(stock.series.ssb, biomasses.ssb);
    record.set(stock.series.biomass, biomasses.biomass);
    record.set(stock.series.recruits, fishery.numbers[0]);
    record.set(stock.series.caught, fishing.caught);
    record.set(stock.f, fishing.f);
    count_event(model_, memory_, kFAtCap, fishing.capped);

    age_by_one_step(stock, numbers, om[stock.least_numbers],
                    CorrectedSurvival{fishery, -fishing.correction});
    if (stock.first_age > 0) memory_.scratch.set(stock.recruit_queue + kParentSsb, biomasses.ssb);
    const V parents = stock.first_age > 0
                          ? take_parent_ssb(stock, memory_)
                          : dot(numbers.view(), om.from(cell.fecundity.at(year + 1)), stock.ages);
    numbers.add(0, recruitment(stock, memory_, year + 1, parents));
  }

 private:
  struct Biomasses {
    V ssb, biomass;
    Vulnerable<V> vulnerable;
  };

  struct CorrectedSurvival {
    FleetOnStock<V> fishery;
    V less_f;
    SHOAL_INLINE V operator()(int a) const {
      return survival_with_less(fishery.survival[a], less_f * fishery.selectivity[a]);
    }
  };

  SHOAL_INLINE Biomasses sum_biomasses(const FleetOnStock<V>& fishery, int year) const {
    const ConstRows<V> weight = memory_.om.from(model_.cells[0].weight.at(year));
    const ConstRows<V> spawning = memory_.om.from(model_.cells[0].fecundity.at(year));
    V ssb = V(0), biomass = V(0), vulnerable = V(0), by_selectivity = V(0), by_mortality = V(0);
    for (int a = 0; a < fishery.ages; ++a) {
      const V n = fishery.numbers[a];
      const V available = n * fishery.landed[a];
      ssb = fma(n, spawning[a], ssb);
      biomass = fma(n, weight[a], biomass);
      vulnerable = vulnerable + available;
      by_selectivity = fma(available, fishery.selectivity[a], by_selectivity);
      by_mortality = fma(available, fishery.mortality[a], by_mortality);
    }
    return {ssb, biomass, {vulnerable, by_selectivity, by_mortality}};
  }

  SHOAL_INLINE Fishing<V> fish(const FleetOnStock<V>& fishery, const Vulnerable<V>& vulnerable,
                               int year, const FishingInstruction<V>& instruction) const {
    const V max_f = memory_.om[model_.max_f];
    const Controls<V> controls(model_, memory_, year);
    if (instruction.kind == Command::kTakeTac) {
      const V most =
          instruction.limits_effort ? controls.f_at_effort(0, 0, max_f * V(1e20)) : max_f;
      Fishing<V> fishing = take_catch(
          fishery, vulnerable, implemented_tac(model_.unit[0], memory_, year), min(most, max_f));
      fishing.capped = fishing.capped && most >= max_f;
      return fishing;
    }
    const V wanted = instruction.kind == Command::kFishAtEffort ? controls.f_at_effort(0, 0, V(1))
                                                                : instruction.multiple;
    const V f = min(wanted, max_f);
    return {f, V(0), catch_curve(fishery, f).value, wanted > max_f};
  }

  const Model& model_;
  Memory<V> memory_;
};

}  // namespace shoal::kernel

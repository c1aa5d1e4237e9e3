// The catch at an F, from the true stock as it is at the start of a year. The fleets fish in the
// stock's reference pattern, with the gear that the procedure has set.
#pragma once

#include "kernels/operating_model/population/size_limits.hpp"
#include "kernels/procedure/procedure_data.hpp"

namespace shoal::kernel {

template <class V>
class TrueCatch {
 public:
  template <class Trace>
  SHOAL_INLINE TrueCatch(const ProcedureData<V, Trace>& data, const TrueStock& truth)
      : TrueCatch(data, truth, data.memory, data.year) {}
  // For the state in another scratch, at the start of some year.
  template <class Trace>
  SHOAL_INLINE TrueCatch(const ProcedureData<V, Trace>& data, const TrueStock& truth,
                         const Memory<V>& memory, int year)
      : model_(data.model),
        unit_(data.unit),
        memory_(memory),
        truth_(truth),
        year_(year),
        shape_(data.reach.shape) {}

  // The multiple of the pattern that stands for this F.
  SHOAL_INLINE V multiple_at(V f) const {
    return f / memory_.om[truth_.f_msy + year_] * memory_.om[truth_.multiple + year_];
  }

  // What the unit's TAC counts, by Baranov's equation.
  SHOAL_FUNCTION V at(V multiple) const {
    return shape_ == Shape::kGeneral ? try_year(multiple) : of_one_fleet(multiple);
  }

  // What the unit's fleets would take of the stock at an F of 1, if it stayed as it is.
  SHOAL_FUNCTION V exploitable_biomass() const {
    const V multiple = multiple_at(V(1));
    const Span patches = model_.stock[truth_.stock].patches;
    V total = V(0);
    for (int season = 0; season < model_.seasons; ++season) {
      for (int p = patches.first; p < patches.end; ++p) {
        if (is_in_unit(model_.patches[p]))
          total = total + exploitable(step(season), model_.patches[p], multiple);
      }
    }
    return total;
  }

 private:
  SHOAL_INLINE Steps<V> step(int season) const { return {model_, memory_, {year_, season}}; }
  SHOAL_INLINE bool is_in_unit(const Patch& patch) const {
    return &model_.unit[model_.area[patch.area].unit] == &unit_;
  }
  SHOAL_INLINE V f_of(int fleet, int season, V multiple) const {
    return multiple *
           memory_.om[model_.fleet[fleet].reference + truth_.stock * model_.seasons + season];
  }

  SHOAL_INLINE V exploitable(const Steps<V>& steps, const Patch& patch, V multiple) const {
    V total = V(0);
    for (int a = 0; a < patch.ages; ++a) {
      V tonnes = V(0);
      for (int i = 0; i < model_.fleets; ++i) {
        const int gear = model_.fleet[i].gear;
        if (model_.fleet[i].area == patch.area)
          tonnes = fma(f_of(i, steps.when().season, multiple),
                       steps.usually_taken(patch, gear, model_.gear[gear].counts)[a], tonnes);
      }
      const V fish = steps.numbers(model_.cells[patch.cell])[a] *
                     (patch.is_share ? steps.now(patch.share)[a] : V(1));
      total = total + fish * tonnes;
    }
    return total;
  }

  SHOAL_INLINE V of_one_fleet(V multiple) const {
    const Steps<V> steps = step(0);
    const Patch& patch = model_.patches[0];
    const Cell& cell = model_.cells[0];
    V total = V(0);
    for (int a = 0; a < patch.ages; ++a) {
      const V z = fma(multiple, steps.usually_taken(patch, 0, kDeadNumbers)[a],
                      steps.now(cell.mortality)[a]);
      const V tonnes = multiple * steps.usually_taken(patch, 0, kLandedWeight)[a];
      total = fma(steps.numbers(cell)[a] * tonnes, decay(z).mean, total);
    }
    return total;
  }

  // Runs the model's own steps through the year, so that fish die, grow, move and recruit between
  // its seasons, and then puts the state back.
  SHOAL_INLINE V try_year(V multiple) const {
    const Rows<V> state = memory_.scratch.from(0), gear_f = step(0).gears(kGearF),
                  saved = memory_.scratch.from(model_.saved_state);
    saved.copy(state.view(), model_.state_rows);
    saved.from(model_.state_rows).copy(gear_f.view(), model_.gears);
    V total = V(0);
    for (int season = 0; season < model_.seasons; ++season) {
      const Steps<V> steps = step(season);
      if (model_.vulnerability_parts.count > 0) fit_gears(steps);
      gear_f.fill(model_.gears, V(0));
      for (int i = 0; i < model_.fleets; ++i)
        gear_f.add(model_.fleet[i].gear, f_of(i, season, multiple));
      for (int s = 0; s < model_.stocks; ++s) total = total + try_step(steps, model_.stock[s]);
    }
    state.copy(saved.view(), model_.state_rows);
    gear_f.copy(saved.from(model_.state_rows).view(), model_.gears);
    return total;
  }

  SHOAL_INLINE V try_step(const Steps<V>& steps, const StockModel& stock) const {
    const int season = steps.when().season;
    const int rounds = stock.recruits_depend_on_f() && stock.spawns_in(season) ? 2 : 1;
    for (int round = 0; round < rounds; ++round) {
      if (round > 0) steps.recompute_age0_recruits(stock);
      steps.apply_mortality_to_stock(stock);
    }
    V total = V(0);
    for (int p = stock.patches.first; p < stock.patches.end; ++p) {
      const Patch& patch = model_.patches[p];
      const Span gears = model_.area[patch.area].gears;
      for (int g = gears.first; g < gears.end && is_in_unit(patch); ++g)
        total = fma(steps.gears(kGearF)[g], steps.caught(patch, g, model_.gear[g].counts), total);
    }
    if (season + 1 < model_.seasons) steps.finish(stock);
    return total;
  }

  const Model& model_;
  const UnitModel& unit_;
  Memory<V> memory_;
  const TrueStock& truth_;
  int year_;
  Shape shape_;
};

}  // namespace shoal::kernel

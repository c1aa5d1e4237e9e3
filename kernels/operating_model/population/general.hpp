// Age-structured stocks in any number of areas, fished by any number of fleets, season by season.
#pragma once

#include "kernels/operating_model/age_samples.hpp"
#include "kernels/operating_model/length_samples.hpp"
#include "kernels/operating_model/observation.hpp"
#include "kernels/operating_model/population/catch_equation.hpp"
#include "kernels/operating_model/population/f_measures.hpp"
#include "kernels/operating_model/population/fishing_instruction.hpp"
#include "kernels/operating_model/population/size_limits.hpp"
#include "kernels/operating_model/population/spawning_potential.hpp"

namespace shoal::kernel {

template <class V>
class GeneralPopulation {
 public:
  static constexpr int kMaxUnits = kMaxAreas;

  SHOAL_INLINE GeneralPopulation(const Model& model, const Memory<V>& memory)
      : model_(model), memory_(memory) {
    const Steps<V> steps(model, memory, {});
    CatchEquation<V>(steps).forget();
  }

  SHOAL_FUNCTION void advance(int year, const FishingInstruction<V>* instructions) const {
    for (int season = 0; season < model_.seasons; ++season) {
      const Steps<V> steps(model_, memory_, {year, season});
      const CatchEquation<V> equation(steps);
      if (season == 0) open_year(steps, equation);
      if (model_.vulnerability_parts.count > 0) fit_gears(steps);
      if (season > 0) observe_indices(model_, memory_, year, season);
      for (int i = 0; i < model_.fleets; ++i)
        instruct(equation, i, steps.when(), instructions[unit_of(i)]);
      fish(steps, equation, instructions);
      observe_within_step(steps);
      land(steps, equation);
      for (int i = 0; i < model_.length_samples.count; ++i)
        count_lengths(steps, model_.length_samples[i], season);
      for (int s = 0; s < model_.stocks; ++s) {
        add_f_at_age(steps, model_.stock[s]);
        if (model_.stock[s].spr != kNoRow) follow_spr(steps.when(), model_.stock[s]);
        steps.finish(model_.stock[s]);
      }
    }
    close_year(year, instructions);
    for (int i = 0; i < model_.length_samples.count; ++i) {
      count_lengths(Steps<V>(model_, memory_, {year, 0}), model_.length_samples[i], model_.seasons);
      sample_lengths(model_, model_.length_samples[i], memory_, year);
    }
    for (int i = 0; i < model_.age_samples.count; ++i)
      observe_ages(model_, model_.age_samples[i], memory_, year);
  }

 private:
  SHOAL_INLINE int unit_of(int fleet) const { return model_.area[model_.fleet[fleet].area].unit; }

  SHOAL_INLINE Controls<V> controls(When when) const { return {model_, memory_, when.year}; }

  SHOAL_INLINE void follow_spr(When when, const StockModel& stock) const {
    const SpawningPotential<V> potential(model_, memory_, stock, when.year);
    potential.take_step(when.season);
    if (when.season + 1 == model_.seasons) potential.close_year();
  }

  SHOAL_INLINE void open_year(const Steps<V>& steps, const CatchEquation<V>& equation) const {
    for (int s = 0; s < model_.stocks; ++s) {
      const StockModel& stock = model_.stock[s];
      steps.open_year(stock);
      if (stock.age_draws > 0) memory_.scratch.from(stock.catch_numbers).fill(stock.ages, V(0));
    }
    for (int i = 0; i < model_.fleets; ++i)
      memory_.record.set(model_.fleet[i].caught + steps.when().year, V(0));
    equation.units(kUnitShortfalls).fill(kUnitRows * model_.units, V(0));
    for (int u = 0; u < model_.units && model_.area_controls.count > 0; ++u)
      controls(steps.when()).spread_effort(steps, u);
  }

  // A fleet's part of the TAC. Fixed amounts come first, and shrink together if the TAC does not
  // cover them.
  SHOAL_INLINE V allocation(int i, When when) const {
    const FleetModel& fleet = model_.fleet[i];
    const UnitModel& unit = model_.unit[unit_of(i)];
    const V tac = implemented_tac(unit, memory_, when.year), all_fixed = memory_.om[unit.fixed];
    const V fixed = memory_.om[fleet.fixed] * controls(when).of_area(fleet.area, kAreaFixed),
            share = memory_.om[fleet.share] * controls(when).of_area(fleet.area, kAreaShare);
    return select(tac < all_fixed, fixed * (tac / all_fixed), fma(share, tac - all_fixed, fixed)) *
           memory_.om[fleet.season_share + when.season];
  }

  // The F of a fleet's limit on effort, if that is lower than `most`.
  SHOAL_INLINE V within_effort(int i, When when, V most) const {
    return min(controls(when).f_at_effort(i, when.season, missing<V>()), most);
  }

  SHOAL_INLINE bool has_target(int i, const FishingInstruction<V>& instruction) const {
    return instruction.kind == Command::kTakeTac ||
           (instruction.kind == Command::kRepeatHistory && !model_.fleet[i].history_is_f);
  }

  SHOAL_INLINE void instruct(const CatchEquation<V>& equation, int i, When when,
                             const FishingInstruction<V>& instruction) const {
    const FleetModel& fleet = model_.fleet[i];
    const ConstRows<V> om = memory_.om;
    equation.fleets(kFleetCap).set(
        i, instruction.limits_effort ? within_effort(i, when, om[model_.max_f]) : om[model_.max_f]);
    if (instruction.kind == Command::kTakeTac) {
      if (!model_.keeps_f_ratio) equation.fleets(kFleetTarget).set(i, allocation(i, when));
      return;
    }
    if (instruction.kind == Command::kFishAtEffort)
      return give_f(equation, i, controls(when).f_at_effort(i, when.season, V(1)),
                    om[model_.max_f]);
    const bool repeating = instruction.kind == Command::kRepeatHistory;
    const int pattern = instruction.stock * model_.seasons + when.season;
    const V amount = repeating ? om[fleet.history + when.year * model_.seasons + when.season]
                               : instruction.multiple * om[fleet.reference + pattern];
    if (has_target(i, instruction)) return equation.fleets(kFleetTarget).set(i, amount);
    give_f(equation, i, amount, om[repeating ? model_.max_f : fleet.ceiling + pattern]);
  }

  SHOAL_INLINE void give_f(const CatchEquation<V>& equation, int i, V f, V ceiling) const {
    equation.fleets(kFleetTarget).set(i, missing<V>());
    equation.fleets(kFleetF).set(i, min(f, ceiling));
    equation.units(kUnitShortfalls).add(unit_of(i), count_if<V>(f > ceiling * V(1 + 1e-6)));
  }

  // Once a unit's fleets have taken its TAC in their ratio of F, what each took is its part. It may
  // then use no more F than it did, or than its effort gives. Returns where any is held back.
  SHOAL_INLINE Mask<V> fix_parts(const CatchEquation<V>& equation, When when, int unit) const {
    Mask<V> held = every_lane<V>(false);
    for (int i = 0; i < model_.fleets; ++i) {
      if (unit_of(i) != unit) continue;
      const V f = equation.fleets(kFleetF)[i], most = within_effort(i, when, f);
      equation.fleets(kFleetTarget).set(i, equation.catch_of(i));
      equation.fleets(kFleetCap).set(i, most);
      held = held || most < f;
    }
    return held;
  }

  // A bit for each area of the unit in which some fleet has a catch to take.
  SHOAL_INLINE unsigned areas_with_targets(int unit,
                                           const FishingInstruction<V>& instruction) const {
    unsigned areas = 0;
    for (int i = 0; i < model_.fleets; ++i) {
      if (unit_of(i) == unit && has_target(i, instruction)) areas |= 1U << model_.fleet[i].area;
    }
    return areas;
  }

  // Fleets that keep a ratio of F are solved all together. Otherwise each area is solved apart, as
  // it is afterwards under a limit on effort. There is one call of the solver, since a GPU inlines
  // it.
  SHOAL_INLINE void find_f(const CatchEquation<V>& equation, When when, int u,
                           const FishingInstruction<V>& instruction) const {
    const UnitModel& unit = model_.unit[u];
    const Rows<V> shortfalls = equation.units(kUnitShortfalls);
    const unsigned with_targets = areas_with_targets(u, instruction);
    for (int area = 0; area < model_.areas; ++area) {
      if (model_.area[area].unit == u && ((with_targets >> area) & 1U) == 0) equation.apply(area);
    }
    bool in_ratio = model_.keeps_f_ratio;
    for (unsigned left = with_targets; left != 0; in_ratio = false) {
      const unsigned areas = in_ratio ? left : left & ~(left - 1);
      const V before = shortfalls[u];
      equation.solve(areas, u, in_ratio,
                     in_ratio ? implemented_tac(unit, memory_, when.year) *
                                    memory_.om[unit.season_share + when.season]
                              : V(0));
      if (in_ratio && instruction.limits_effort) {
        shortfalls.set(u, select(fix_parts(equation, when, u), before, shortfalls[u]));
      } else {
        left &= ~areas;
      }
    }
  }

  SHOAL_INLINE void fish(const Steps<V>& steps, const CatchEquation<V>& equation,
                         const FishingInstruction<V>* instructions) const {
    for (bool again = true, first = true; again; first = false) {
      for (int p = 0; p < model_.patches.count; ++p) steps.spread(model_.patches[p]);
      for (int u = 0; u < model_.units; ++u) find_f(equation, steps.when(), u, instructions[u]);
      again = false;
      for (int s = 0; s < model_.stocks && first; ++s) {
        const StockModel& stock = model_.stock[s];
        if (!stock.recruits_depend_on_f() || !stock.spawns_in(steps.when().season)) continue;
        steps.recompute_age0_recruits(stock);
        again = true;
      }
    }
  }

  SHOAL_INLINE void land(const Steps<V>& steps, const CatchEquation<V>& equation) const {
    steps.gears(kGearLanded).fill(2 * model_.gears, V(0));
    for (int s = 0; s < model_.stocks; ++s) {
      steps.land(model_.stock[s]);
      if (model_.stock[s].age_draws > 0) count_ages(steps, model_.stock[s]);
    }
    const Rows<V> record = memory_.record.from(steps.when().year);
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetModel& fleet = model_.fleet[i];
      const V f = equation.fleets(kFleetF)[i];
      record.set(fleet.f + steps.when().season * model_.years, f);
      record.add(fleet.caught, f * steps.gears(kGearLanded)[fleet.gear]);
      equation.units(kUnitDead).add(unit_of(i), f * steps.gears(kGearDead)[fleet.gear]);
    }
    for (int i = 0; i < model_.age_samples.count; ++i) {
      const AgeSample& sample = model_.age_samples[i];
      if (sample.fleet != kNone)
        count_catch_at_age(steps, sample, equation.fleets(kFleetF)[sample.fleet]);
    }
  }

  SHOAL_INLINE void count_ages(const Steps<V>& steps, const StockModel& stock) const {
    for (int p = stock.patches.first; p < stock.patches.end; ++p) {
      const Patch& patch = model_.patches[p];
      const Span own = model_.area[patch.area].gears;
      for (int g = own.first; g < own.end; ++g) {
        const ConstRows<V> retained = steps.taken(patch, g, kLandedNumbers);
        for (int a = 0; a < stock.ages; ++a)
          memory_.scratch.add(stock.catch_numbers + a, steps.gears(kGearF)[g] * retained[a] *
                                                           steps.work(patch, kPatchMean)[a]);
      }
    }
  }

  SHOAL_INLINE void close_year(int year, const FishingInstruction<V>* instructions) const {
    const Rows<V> record = memory_.record.from(year),
                  units = memory_.scratch.from(model_.unit_rows);
    V shortfalls = V(0);
    for (int u = 0; u < model_.units; ++u) {
      const UnitModel& unit = model_.unit[u];
      V caught = V(0);
      for (int i = 0; i < model_.fleets; ++i) {
        if (unit_of(i) == u) caught = caught + record[model_.fleet[i].caught];
      }
      record.set(unit.caught, caught);
      if (unit.counted != unit.caught) caught = units[kUnitDead * model_.units + u];
      // When the TAC can be taken, it is the catch.
      if (instructions[u].kind == Command::kTakeTac && !instructions[u].may_fall_short)
        caught = select(units[u] > V(0), caught, implemented_tac(unit, memory_, year));
      record.set(unit.counted, caught);
      shortfalls = shortfalls + units[u];
    }
    count_event(model_, memory_, kFAtCap, shortfalls > V(0));
    record_stocks(record, year);
  }

  SHOAL_INLINE void record_stocks(const Rows<V>& record, int year) const {
    V ssb = V(0), biomass = V(0), recruits = V(0), discards = V(0), caught = V(0);
    for (int u = 0; u < model_.units; ++u) caught = caught + record[model_.unit[u].caught];
    for (int s = 0; s < model_.stocks; ++s) {
      const StockModel& stock = model_.stock[s];
      const Rows<V> annual_totals = memory_.scratch.from(stock.annual_totals);
      const V discarded =
          max(annual_totals[kAnnualDeadCatch] - annual_totals[kAnnualLandings], V(0));
      record.set(stock.series.ssb, annual_totals[kAnnualSsb]);
      record.set(stock.series.biomass, annual_totals[kAnnualBiomass]);
      record.set(stock.series.recruits, annual_totals[kAnnualRecruits]);
      record.set(stock.series.caught, annual_totals[kAnnualLandings]);
      record.set(stock.series.discards, discarded);
      record.set(stock.f, yearly_f(stock, memory_));
      if (stock.recruitment.stated != kNoRow)
        record.set(stock.curve_recruits, annual_totals[kAnnualCurveRecruits]);
      if (stock.age_draws > 0) sample_ages(model_, stock, memory_, year);
      ssb = ssb + annual_totals[kAnnualSsb];
      biomass = biomass + annual_totals[kAnnualBiomass];
      recruits = recruits + annual_totals[kAnnualRecruits];
      discards = discards + discarded;
    }
    record.set(model_.total.ssb, ssb);
    record.set(model_.total.biomass, biomass);
    record.set(model_.total.recruits, recruits);
    record.set(model_.total.discards, discards);
    record.set(model_.total.caught, caught);
  }

  const Model& model_;
  Memory<V> memory_;
};

}  // namespace shoal::kernel

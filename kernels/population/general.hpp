// Age-structured stocks in any number of areas, fished by any number of fleets, season by season.
#pragma once

#include "kernels/maths/reductions.hpp"
#include "kernels/observation.hpp"
#include "kernels/population/many_fleets.hpp"
#include "kernels/population/orders.hpp"

namespace shoal::kernel {

template <class V>
class GeneralPopulation {
 public:
  static constexpr int kMaxUnits = kMaxAreas;

  SHOAL_INLINE GeneralPopulation(const Model& model, const Memory<V>& memory)
      : model_(model), memory_(memory) {}

  SHOAL_FUNCTION void advance(int year, const Order* orders) const {
    open_year(year);
    shortfalls_.fill(model_.units, V(0));
    for (int season = 0; season < model_.seasons; ++season) {
      if (season > 0) observe_indices(model_, memory_, year, season);
      const ManyFleets<V> fishery(model_, memory_, year, season);
      for (int g = 0; g < model_.gears; ++g)
        instruct(fishery, g, year, season, orders[model_.gear[g].unit]);
      fishery.solve();
      note_shortfalls(fishery);
      for (int i = 0; i < model_.fleets; ++i) land(fishery, model_.fleet[i], year, season);
      for (int s = 0; s < model_.stocks; ++s) end_step(fishery, model_.stock[s], year, season);
    }
    close_year(year, orders);
  }

 private:
  struct StoredSurvival {
    Rows<V> survival;
    SHOAL_INLINE V operator()(int a) const { return survival[a]; }
  };

  SHOAL_INLINE void open_year(int year) const {
    const Rows<V> record = memory_.record.from(year);
    for (int s = 0; s < model_.stocks; ++s) {
      const StockModel& stock = model_.stock[s];
      const ConstRows<V> numbers = memory_.scratch.from(stock.state).view();
      record.set(stock.series.ssb, spawning_biomass(stock, memory_, year));
      record.set(stock.series.biomass,
                 dot(numbers, memory_.deck.from(stock.weight.at(year)), stock.ages));
      record.set(stock.series.recruits, V(0));
      record.set(stock.series.caught, V(0));
      record.set(stock.series.discards, V(0));
      memory_.scratch.from(stock.f_at_age).fill(stock.ages, V(0));
      if (stock.age_draws > 0) memory_.scratch.from(stock.catch_numbers).fill(stock.ages, V(0));
    }
    for (int i = 0; i < model_.fleets; ++i) record.set(model_.fleet[i].caught, V(0));
  }

  // Fixed amounts come first, and shrink together if the TAC does not cover them.
  SHOAL_INLINE V allocation(const GearModel& gear, int year) const {
    const UnitModel& unit = model_.unit[gear.unit];
    const V tac = implemented_tac(unit, memory_, year);
    const V all_fixed = memory_.deck[unit.fixed], fixed = memory_.deck[gear.fixed];
    return select(tac < all_fixed, fixed * (tac / all_fixed),
                  fma(memory_.deck[gear.share], tac - all_fixed, fixed));
  }

  SHOAL_INLINE void instruct(const ManyFleets<V>& fishery, int g, int year, int season,
                             const Order& order) const {
    const GearModel& gear = model_.gear[g];
    V target = missing<V>(), effort = V(0);
    if (order.kind == Order::Kind::kTakeTac) {
      target = allocation(gear, year) * memory_.deck[gear.season_share + season];
    } else if (order.kind == Order::Kind::kFishAtShareOfFmsy) {
      effort = V(order.share) * memory_.deck[model_.stock[order.stock].msy_effort.at(year)] *
               memory_.deck[gear.reference + order.stock * model_.seasons + season];
    } else {
      (gear.history_is_f ? effort : target) =
          memory_.deck[gear.history + year * model_.seasons + season];
    }
    const V max_f = memory_.deck[model_.max_f];
    shortfalls_.add(gear.unit, count_if<V>(effort > max_f));
    fishery.gears(kGearTarget).set(g, target);
    fishery.gears(kGearEffort).set(g, min(effort, max_f));
  }

  SHOAL_INLINE void note_shortfalls(const ManyFleets<V>& fishery) const {
    for (int g = 0; g < model_.gears; ++g) {
      const V caught = fishery.gears(kGearEffort)[g] * fishery.gears(kGearAvailable)[g];
      const V nearly_all = fishery.gears(kGearTarget)[g] * V(kIsSingle<V> ? 1 - 1e-5 : 1 - 1e-9);
      shortfalls_.add(model_.gear[g].unit, count_if<V>(caught < nearly_all));
    }
  }

  SHOAL_INLINE void land(const ManyFleets<V>& fishery, const FleetModel& fleet, int year,
                         int season) const {
    const Rows<V> record = memory_.record.from(year);
    const V f = fishery.f_of(fleet);
    record.set(fleet.f + season * model_.years, f);
    for (int s = 0; s < model_.stocks; ++s) {
      const StockModel& stock = model_.stock[s];
      if (!fishery.occurs(stock, fleet.area)) continue;
      const V caught = f * fishery.available(fleet, s);
      record.add(fleet.caught, caught);
      record.add(stock.series.caught, caught);
      const Rows<V> mean = fishery.patch(stock, fleet.area, kPatchMean);
      const ConstRows<V> retained = memory_.deck.from(fleet.retained[s].at(year));
      if (fleet.retained[s].first != fleet.killed[s].first) {
        const ConstRows<V> killed = memory_.deck.from(fleet.killed[s].at(year));
        const ConstRows<V> weight = memory_.deck.from(stock.weight.at(year));
        V dead = V(0);
        for (int a = 0; a < stock.ages; ++a)
          dead = fma(mean[a] * weight[a], killed[a] - retained[a], dead);
        record.add(stock.series.discards, f * dead);
      }
      if (stock.age_draws == 0) continue;
      for (int a = 0; a < stock.ages; ++a)
        memory_.scratch.add(stock.catch_numbers + a, f * retained[a] * mean[a]);
    }
  }

  // Pools the survivors of all areas, ages them, and adds the next step's recruits.
  SHOAL_INLINE void end_step(const ManyFleets<V>& fishery, const StockModel& stock, int year,
                             int season) const {
    const Rows<V> f_at_age = memory_.scratch.from(stock.f_at_age);
    Rows<V> pooled{nullptr};
    for (int area = 0; area < model_.areas; ++area) {
      if (!fishery.occurs(stock, area)) continue;
      const ConstRows<V> share = fishery.distribution(stock, area);
      const Rows<V> f = fishery.patch(stock, area, kPatchF);
      const Rows<V> survivors = fishery.patch(stock, area, kPatchSurvivors);
      for (int a = 0; a < stock.ages; ++a) f_at_age.add(a, share[a] * f[a]);
      if (pooled.data == nullptr) {
        pooled = survivors;
      } else {
        for (int a = 0; a < stock.ages; ++a) pooled.add(a, survivors[a]);
      }
    }
    memory_.record.add(stock.series.recruits + year, memory_.scratch[stock.state]);
    const V ssb = spawning_biomass(stock, memory_, year);
    grow_older(stock, memory_, StoredSurvival{pooled});
    recruit(stock, memory_, season + 1 == model_.seasons ? year + 1 : year, ssb);
  }

  SHOAL_INLINE void close_year(int year, const Order* orders) const {
    const Rows<V> record = memory_.record.from(year);
    V shortfalls = V(0);
    for (int u = 0; u < model_.units; ++u) {
      V caught = V(0);
      for (int i = 0; i < model_.fleets; ++i) {
        if (model_.gear[model_.fleet[i].gear].unit == u)
          caught = caught + record[model_.fleet[i].caught];
      }
      if (orders[u].kind == Order::Kind::kTakeTac) {  // when the TAC can be taken, it is the catch
        const V tac = implemented_tac(model_.unit[u], memory_, year);
        caught = select(shortfalls_[u] > V(0), min(caught, tac), tac);
      }
      record.set(model_.unit[u].caught, caught);
      shortfalls = shortfalls + shortfalls_[u];
    }
    count_event(model_, memory_, kFAtCap, shortfalls > V(0));
    for (int s = 0; s < model_.stocks; ++s) {
      const StockModel& stock = model_.stock[s];
      record.set(stock.f, max_of<V>({memory_.scratch.from(stock.f_at_age).view(), stock.ages}));
      if (stock.age_draws > 0) sample_ages(model_, stock, memory_, year);
    }
    add_up(record);
  }

  SHOAL_INLINE void add_up(const Rows<V>& record) const {
    V ssb = V(0), biomass = V(0), recruits = V(0), discards = V(0), caught = V(0);
    for (int s = 0; s < model_.stocks; ++s) {
      const StockSeries& series = model_.stock[s].series;
      ssb = ssb + record[series.ssb];
      biomass = biomass + record[series.biomass];
      recruits = recruits + record[series.recruits];
      discards = discards + record[series.discards];
    }
    for (int u = 0; u < model_.units; ++u) caught = caught + record[model_.unit[u].caught];
    record.set(model_.total.ssb, ssb);
    record.set(model_.total.biomass, biomass);
    record.set(model_.total.recruits, recruits);
    record.set(model_.total.discards, discards);
    record.set(model_.total.caught, caught);
  }

  const Model& model_;
  Memory<V> memory_;
  // For each unit, how often this year one of its gears met the cap on F.
  Rows<V> shortfalls_ = memory_.scratch.from(model_.shortfalls);
};

}  // namespace shoal::kernel

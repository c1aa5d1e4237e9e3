// The parts of one step of the population model, for any number type. The closed loop, the
// equilibrium and the conditioning all take their dynamics from here.
//
// Between steps the state holds the numbers with which the next one starts, its recruits included.
// A step then runs: spread, apply mortality (under the Fs that were given or found), land, spawn,
// survive, move, settle.
#pragma once

#include "kernels/operating_model/population/cohorts.hpp"
#include "kernels/operating_model/population/recruitment.hpp"

namespace shoal::kernel {

// Scratch rows for each gear. The steps read its F, a yearly rate, and leave what a unit of that
// lands and kills. The rest are the catch equation's.
enum GearRow {
  kGearF,
  kGearLanded,
  kGearDead,
  kGearChange,
  kGearBiomass,
  kGearMeanShare,
  kGearLeast,
  kGearMost,
  kGearRows
};

// A stock's sums over a year. Spawning is the SSB of all its spawnings together.
enum AnnualTotalRow {
  kAnnualSsb,
  kAnnualSpawning,
  kAnnualBiomass,
  kAnnualRecruits,
  kAnnualCurveRecruits,
  kAnnualLandings,
  kAnnualDeadCatch,
  kAnnualF,
  kAnnualTotalRows
};

// The rows at age of N gears, which a loop over the ages can hold in registers.
template <class V, int N>
struct GearCurves {
  ConstRows<V> killed[N];
  V weight[N];

  SHOAL_INLINE V add_to(V sum, int a) const {
    SHOAL_UNROLL_FEW
    for (int g = 0; g < N; ++g) sum = fma(weight[g], killed[g][a], sum);
    return sum;
  }
};
inline constexpr int kGearsAtOnce = 3;

template <class V>
class Steps {
 public:
  SHOAL_INLINE Steps(const Model& model, const Memory<V>& memory, When when)
      : model_(model), memory_(memory), when_(when) {}

  SHOAL_INLINE Rows<V> gears(GearRow row) const {
    return memory_.scratch.from(model_.gear_rows + row * model_.gears);
  }
  SHOAL_INLINE Rows<V> annual_totals(const StockModel& stock) const {
    return memory_.scratch.from(stock.annual_totals);
  }
  SHOAL_INLINE Rows<V> work(const Patch& patch, PatchRow row) const {
    return memory_.scratch.from(patch.work[row]);
  }
  SHOAL_INLINE ConstRows<V> fish(const Patch& patch) const {
    return memory_.scratch.from(patch.numbers).view();
  }
  SHOAL_INLINE ConstRows<V> now(ByYear rows) const { return memory_.om.from(rows.at(when_)); }

  // `gear` is one of the patch's area.
  SHOAL_INLINE ConstRows<V> usually_taken(const Patch& patch, int gear, CatchKind kind) const {
    return now(model_.vulnerabilities[model_.vulnerability_of(patch, gear)].taken[kind]);
  }
  SHOAL_INLINE const VulnerabilityParts& parts(const Patch& patch, int gear) const {
    return model_.vulnerability_parts[model_.vulnerability_of(patch, gear)];
  }
  SHOAL_INLINE Rows<V> own_taken(const Patch& patch, int gear, CatchKind kind) const {
    return memory_.record.from(model_.own_vulnerabilities +
                               (model_.vulnerability_of(patch, gear) * kCatchKinds + kind) *
                                   model_.most_ages);
  }
  SHOAL_INLINE ConstRows<V> taken(const Patch& patch, int gear, CatchKind kind) const {
    return model_.vulnerability_parts.count > 0 ? own_taken(patch, gear, kind).view()
                                                : usually_taken(patch, gear, kind);
  }
  template <int N>
  SHOAL_INLINE GearCurves<V, N> curves(const Patch& patch, int first_gear, GearRow weights) const {
    GearCurves<V, N> curves;
    SHOAL_UNROLL_FEW
    for (int g = 0; g < N; ++g) {
      curves.killed[g] = taken(patch, first_gear + g, kDeadNumbers);
      curves.weight[g] = gears(weights)[first_gear + g];
    }
    return curves;
  }

  SHOAL_INLINE V biomass(const StockModel& stock) const {
    V total = V(0);
    for (int c = stock.cells.first; c < stock.cells.end; ++c)
      total = total + dot(numbers(model_.cells[c]).view(), now(model_.cells[c].weight), stock.ages);
    return total;
  }

  SHOAL_INLINE void open_year(const StockModel& stock) const {
    annual_totals(stock).fill(kAnnualTotalRows, V(0));
    annual_totals(stock).set(kAnnualBiomass, biomass(stock));
  }

  SHOAL_INLINE void spread(const Patch& patch) const {
    if (!patch.is_share) return;
    const Rows<V> all = numbers(model_.cells[patch.cell]),
                  here = memory_.scratch.from(patch.numbers);
    const ConstRows<V> share = now(patch.share);
    for (int a = 0; a < patch.ages; ++a) here.set(a, all[a] * share[a]);
  }

  // Baranov's equation under the gears' Fs. With Z = M + F, the survival is exp(-Z), and the mean
  // numbers during the step are N (1 - exp(-Z)) / Z.
  SHOAL_FUNCTION void apply_mortality(const Patch& patch) const {
    const Rows<V> f = work(patch, kPatchF), survival = work(patch, kPatchSurvival);
    const Rows<V> mean = work(patch, kPatchMean), slope = work(patch, kPatchSlope);
    const ConstRows<V> here = fish(patch), mortality = now(model_.cells[patch.cell].mortality);
    sum_over_gears(patch, kGearF, f);
    each_decay<V, true>(
        patch.ages, [&](int a) SHOAL_BODY { return mortality[a] + f[a]; },
        [&](int a, const Decay<V>& d) SHOAL_BODY {
          const V n = here[a];
          survival.set(a, d.survival);
          mean.set(a, n * d.mean);
          slope.set(a, n * d.slope);
        });
  }

  SHOAL_INLINE void apply_mortality_to_stock(const StockModel& stock) const {
    for (int p = stock.patches.first; p < stock.patches.end; ++p) {
      spread(model_.patches[p]);
      apply_mortality(model_.patches[p]);
    }
  }

  // Brings a patch's mortality up to date with small changes in the gears' Fs.
  SHOAL_FUNCTION void correct(const Patch& patch) const {
    const Span own = model_.area[patch.area].gears;
    if (own.count() == 1) return apply_changes(patch, curves<1>(patch, own.first, kGearChange));
    if (own.count() == 2) return apply_changes(patch, curves<2>(patch, own.first, kGearChange));
    if (own.count() == 3) return apply_changes(patch, curves<3>(patch, own.first, kGearChange));
    const Rows<V> changes = memory_.scratch.from(model_.spare);
    sum_over_gears(patch, kGearChange, changes);
    apply_changes(patch, GearCurves<V, 1>{{changes.view()}, {V(1)}});
  }

  // The catch for a unit of the gear's F.
  SHOAL_INLINE V caught(const Patch& patch, int gear, CatchKind kind) const {
    return dot(work(patch, kPatchMean).view(), taken(patch, gear, kind), patch.ages);
  }

  // Adds the stock's catch to its annual totals and to the gears' rows.
  SHOAL_FUNCTION void land(const StockModel& stock) const {
    for (int p = stock.patches.first; p < stock.patches.end; ++p) {
      const Patch& patch = model_.patches[p];
      const Span own = model_.area[patch.area].gears;
      for (int g = own.first; g < own.end; ++g) {
        const V landed = caught(patch, g, kLandedWeight);
        const V dead = model_.gear[g].discards ? caught(patch, g, kDeadWeight) : landed;
        gears(kGearLanded).add(g, landed);
        gears(kGearDead).add(g, dead);
        annual_totals(stock).add(kAnnualLandings, gears(kGearF)[g] * landed);
        annual_totals(stock).add(kAnnualDeadCatch, gears(kGearF)[g] * dead);
      }
    }
  }

  // A weighted sum of a patch's fish, once these shares of the step's F and M have acted.
  SHOAL_FUNCTION V weigh_within_step(const Patch& patch, ConstRows<V> weights, float f_share,
                                     float m_share) const {
    const ConstRows<V> here = fish(patch), mortality = now(model_.cells[patch.cell].mortality);
    const Rows<V> f = work(patch, kPatchF);
    V sum = V(0);
    for (int a = 0; a < patch.ages; ++a)
      sum = fma(here[a] * weights[a], exp(fma(V(-f_share), f[a], V(-m_share) * mortality[a])), sum);
    return sum;
  }

  // The SSB at spawning time, once the step's mortality has been applied.
  SHOAL_INLINE V spawners(const StockModel& stock) const {
    if (stock.f_before_spawning == 0) return unfished_spawners(stock);
    V ssb = V(0);
    for (int p = stock.patches.first; p < stock.patches.end; ++p) {
      const Cell& cell = model_.cells[model_.patches[p].cell];
      if (cell.spawns)
        ssb = ssb + weigh_within_step(model_.patches[p], now(cell.fecundity),
                                      stock.f_before_spawning, stock.m_before_spawning);
    }
    return ssb;
  }

  // The SSB at spawning time, were there no fishing before it.
  SHOAL_FUNCTION V unfished_spawners(const StockModel& stock) const {
    V ssb = V(0);
    for (int c = stock.cells.first; c < stock.cells.end; ++c) {
      const Cell& cell = model_.cells[c];
      if (!cell.spawns) continue;
      const ConstRows<V> fish = numbers(cell).view(), fecundity = now(cell.fecundity),
                         mortality = now(cell.mortality);
      if (stock.m_before_spawning == 0) ssb = ssb + dot(fish, fecundity, stock.ages);
      for (int a = 0; stock.m_before_spawning > 0 && a < stock.ages; ++a)
        ssb = fma(fish[a] * fecundity[a], exp(V(-stock.m_before_spawning) * mortality[a]), ssb);
    }
    return ssb;
  }

  // Adds the step's recruits, and its spawning if it has one, to the annual totals.
  SHOAL_INLINE void spawn(const StockModel& stock) const {
    const Rows<V> sums = annual_totals(stock),
                  recruit_queue = memory_.scratch.from(stock.recruit_queue);
    for (int c = stock.cells.first; c < stock.cells.end; ++c) {
      const Cell& cell = model_.cells[c];
      if (!settles(cell)) continue;
      sums.add(kAnnualRecruits, numbers(cell)[0]);
      sums.add(kAnnualCurveRecruits, recruit_queue[kCurveRecruits] * now(cell.recruit_share)[0]);
    }
    if (!stock.spawns_in(when_.season)) return;
    const V ssb = spawners(stock);
    if (when_.season == stock.spawning_season) sums.set(kAnnualSsb, ssb);
    sums.add(kAnnualSpawning, ssb);
    if (stock.first_age > 0) recruit_queue.set(kParentSsb, ssb);
  }

  // The share of a cell that survives, over all its areas. Its first patch's row holds it.
  SHOAL_INLINE ConstRows<V> pool_survival(const Cell& cell) const {
    const Patch& first = model_.patches[cell.patches.first];
    const Rows<V> pooled = work(first, kPatchSurvival);
    for (int p = cell.patches.first; first.is_share && p < cell.patches.end; ++p) {
      const ConstRows<V> share = now(model_.patches[p].share),
                         own = work(model_.patches[p], kPatchSurvival).view();
      const bool adding = p > cell.patches.first;
      for (int a = 0; a < first.ages; ++a)
        pooled.set(a, fma(share[a], own[a], adding ? pooled[a] : V(0)));
    }
    return pooled.view();
  }

  SHOAL_INLINE bool ages_after(const StockModel& stock) const {
    return !stock.ages_yearly || when_.season + 1 == model_.seasons;
  }

  // Removes the dead, and ages the living if it is time to. `least` is added to every class.
  SHOAL_FUNCTION void survive(const StockModel& stock, V least) const {
    for (int c = stock.cells.first; c < stock.cells.end; ++c) {
      const Rows<V> fish = numbers(model_.cells[c]);
      const StoredSurvival survival{pool_survival(model_.cells[c])};
      if (ages_after(stock)) {
        age_by_one_step(stock, fish, least, survival);
      } else {
        for (int a = 0; a < stock.ages; ++a) fish.set(a, fma(fish[a], survival(a), least));
      }
    }
  }

  SHOAL_FUNCTION void move(const StockModel& stock) const {
    if (stock.routes.count() == 0) return;
    const Rows<V> all = numbers(model_.cells[stock.cells.first]),
                  before = memory_.scratch.from(model_.spare);
    const int ages = stock.ages;
    before.copy(all.view(), stock.cells.count() * ages);
    all.fill(stock.cells.count() * ages, V(0));
    for (int r = stock.routes.first; r < stock.routes.end; ++r) {
      const Route& route = model_.routes[r];
      const Rows<V> from = before.from((route.from - stock.cells.first) * ages),
                    to = numbers(model_.cells[route.to]);
      const ConstRows<V> rate = now(route.rate);
      for (int a = 0; a < ages; ++a) to.set(a, fma(rate[a], from[a], to[a]));
    }
  }

  // At the start of the step: works out the recruits that are now due, if a new year class is.
  SHOAL_INLINE void compute_recruits(const StockModel& stock) const {
    const bool due = stock.first_age == 0 ? stock.spawns_in(when_.season)
                                          : !stock.ages_yearly || when_.season == 0;
    if (due)
      recruitment(
          stock, memory_, when_.year,
          stock.first_age == 0 ? unfished_spawners(stock) : take_parent_ssb(stock, memory_));
  }

  // Adds their shares of these recruits to the cells that settle in this step.
  SHOAL_INLINE void settle(const StockModel& stock, V recruits) const {
    for (int c = stock.cells.first; c < stock.cells.end; ++c) {
      const Cell& cell = model_.cells[c];
      if (settles(cell)) numbers(cell).add(0, recruits * now(cell.recruit_share)[0]);
    }
  }

  // Where recruits depend on this step's F, puts them right once it has been applied.
  SHOAL_INLINE void recompute_age0_recruits(const StockModel& stock) const {
    const V before = memory_.scratch[stock.recruit_queue + kRecruitsDue];
    settle(stock, recruitment(stock, memory_, when_.year, spawners(stock)) - before);
  }

  // Once mortality has been applied, takes a stock to the start of the next step.
  SHOAL_INLINE void finish(const StockModel& stock) const {
    spawn(stock);
    survive(stock, memory_.om[stock.least_numbers]);
    move(stock);
    const bool new_year = when_.season + 1 == model_.seasons;
    const Steps next(model_, memory_,
                     new_year ? When{when_.year + 1, 0} : When{when_.year, when_.season + 1});
    next.compute_recruits(stock);
    next.settle(stock, memory_.scratch[stock.recruit_queue + kRecruitsDue]);
  }

  SHOAL_INLINE bool settles(const Cell& cell) const {
    return cell.settles == kNone || cell.settles == when_.season;
  }
  SHOAL_INLINE Rows<V> numbers(const Cell& cell) const {
    return memory_.scratch.from(cell.numbers);
  }
  SHOAL_INLINE const Model& model() const { return model_; }
  SHOAL_INLINE const Memory<V>& memory() const { return memory_; }
  SHOAL_INLINE When when() const { return when_; }

 private:
  struct StoredSurvival {
    ConstRows<V> survival;
    SHOAL_INLINE V operator()(int a) const { return survival[a]; }
  };

  template <int N>
  SHOAL_INLINE void apply_changes(const Patch& patch, const GearCurves<V, N>& changes) const {
    const Rows<V> f = work(patch, kPatchF), survival = work(patch, kPatchSurvival);
    const Rows<V> mean = work(patch, kPatchMean), slope = work(patch, kPatchSlope);
    const int ages = patch.ages;
    SHOAL_NO_UNROLL
    for (int a = 0; a < ages; ++a) {
      const V change = changes.add_to(V(0), a);
      f.add(a, change);
      survival.set(a, survival_with_less(survival[a], -change));
      mean.set(a, fma(slope[a], change, mean[a]));
    }
  }

  template <int N>
  SHOAL_INLINE void add_gears(const Patch& patch, int first_gear, GearRow weights,
                              Rows<V> sum) const {
    const GearCurves<V, N> some = curves<N>(patch, first_gear, weights);
    const int ages = patch.ages;
    if (first_gear == model_.area[patch.area].gears.first) {
      for (int a = 0; a < ages; ++a) sum.set(a, some.add_to(V(0), a));
    } else {
      for (int a = 0; a < ages; ++a) sum.set(a, some.add_to(sum[a], a));
    }
  }

  // The deaths at age for each gear's value in a row.
  SHOAL_FUNCTION void sum_over_gears(const Patch& patch, GearRow weights, Rows<V> sum) const {
    const Span own = model_.area[patch.area].gears;
    if (own.count() == 0) sum.fill(patch.ages, V(0));
    for (int g = own.first; g < own.end; g += kGearsAtOnce) {
      if (own.end - g == 1) add_gears<1>(patch, g, weights, sum);
      if (own.end - g == 2) add_gears<2>(patch, g, weights, sum);
      if (own.end - g >= 3) add_gears<3>(patch, g, weights, sum);
    }
  }

  const Model& model_;
  Memory<V> memory_;
  When when_;
};

}  // namespace shoal::kernel

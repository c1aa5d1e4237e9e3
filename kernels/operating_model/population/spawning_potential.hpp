// The spawning potential ratio (SPR): the SSB that one recruit would give if every year had this
// year's biology and Fs, over what it would give with no fishing.
#pragma once

#include "kernels/operating_model/population/equilibrium.hpp"

namespace shoal::kernel {

// Scratch rows that it needs, from `StockModel::spr_rows` on.
SHOAL_INLINE int spawning_potential_rows(const StockModel& stock, int seasons) {
  return per_recruit_rows(stock, seasons) + seasons * stock.cells.count() * stock.ages;
}

template <class V>
class SpawningPotential {
 public:
  SHOAL_INLINE SpawningPotential(const Model& model, const Memory<V>& memory,
                                 const StockModel& stock, int year)
      : model_(model),
        memory_(memory),
        stock_(stock),
        year_(year),
        per_recruit_(model, memory, stock, year, stock.spr_rows) {}

  // Once the step's mortality has been applied.
  SHOAL_FUNCTION void take_step(int season) const {
    const Steps<V> steps(model_, memory_, {year_, season});
    for (int c = 0; c < stock_.cells.count(); ++c) {
      const Cell& cell = model_.cells[stock_.cells.first + c];
      const Rows<V> survival = per_recruit_.survival(season, c), spawn = spawning(season, c);
      survival.fill(stock_.ages, V(0)), spawn.fill(stock_.ages, V(0));
      for (int p = cell.patches.first; p < cell.patches.end; ++p) {
        const Patch& patch = model_.patches[p];
        for (int a = 0; a < stock_.ages; ++a) {
          const V share = patch.is_share ? steps.now(patch.share)[a] : V(1);
          survival.add(a, share * steps.work(patch, kPatchSurvival)[a]);
          if (cell.spawns && stock_.spawns_in(season))
            spawn.add(a, share * steps.now(cell.fecundity)[a] * until_spawning(steps, patch, a));
        }
      }
    }
  }

  SHOAL_FUNCTION void close_year() const {
    per_recruit_.follow_recruit();
    per_recruit_.follow_plus_group();
    V ssb = V(0);
    for (int season = 0; season < model_.seasons; ++season) {
      for (int c = 0; c < stock_.cells.count(); ++c)
        ssb = ssb +
              dot(per_recruit_.alive(season, c).view(), spawning(season, c).view(), stock_.ages);
    }
    memory_.record.set(stock_.spr + year_, ssb / memory_.om[stock_.unfished_spr + year_]);
  }

 private:
  // What one fish at the start of the step adds to its spawning.
  SHOAL_INLINE Rows<V> spawning(int season, int c) const {
    return memory_.scratch.from(stock_.spr_rows + per_recruit_rows(stock_, model_.seasons) +
                                (season * stock_.cells.count() + c) * stock_.ages);
  }

  SHOAL_INLINE V until_spawning(const Steps<V>& steps, const Patch& patch, int a) const {
    if (stock_.f_before_spawning == 0 && stock_.m_before_spawning == 0) return V(1);
    return exp(
        fma(V(-stock_.f_before_spawning), steps.work(patch, kPatchF)[a],
            V(-stock_.m_before_spawning) * steps.now(model_.cells[patch.cell].mortality)[a]));
  }

  const Model& model_;
  Memory<V> memory_;
  const StockModel& stock_;
  int year_;
  PerRecruit<V> per_recruit_;
};

}  // namespace shoal::kernel

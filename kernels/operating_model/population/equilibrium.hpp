// A stock at equilibrium under fixed Fs, for one recruit at each spawning.
//
// Each season's survival comes from the ordinary steps, and gives the numbers that repeat
// themselves. Those are then taken through one ordinary year, whose totals are the answer.
#pragma once

#include "kernels/operating_model/population/f_measures.hpp"

namespace shoal::kernel {

// Scratch rows that it needs, from `Model::per_recruit` on.
SHOAL_INLINE int per_recruit_rows(const StockModel& stock, int seasons) {
  const int cells = stock.cells.count();
  return cells * (2 * seasons * stock.ages + cells + 3);
}

template <class V>
class PerRecruit {
 public:
  // The fleets' Fs are the scratch rows `Model::pattern`, as [fleet][season].
  PerRecruit(const Model& model, const Memory<V>& memory, const StockModel& stock, int year)
      : PerRecruit(model, memory, stock, year, model.per_recruit) {}
  // With other scratch rows of its own.
  SHOAL_INLINE PerRecruit(const Model& model, const Memory<V>& memory, const StockModel& stock,
                          int year, int rows)
      : model_(model),
        memory_(memory),
        stock_(stock),
        year_(year),
        cells_(stock.cells.count()),
        rows_(rows) {}

  // By season and by the stock's cell, at age: the share that survives, and the fish at its start.
  SHOAL_INLINE Rows<V> survival(int season, int c) const {
    return memory_.scratch.from(rows_ + (season * cells_ + c) * stock_.ages);
  }
  SHOAL_INLINE Rows<V> alive(int season, int c) const {
    return survival(model_.seasons + season, c);
  }

  // From each season's survival. A plus group is whole only in the first season.
  SHOAL_FUNCTION void follow_recruit() const {
    for (int a = 0; a < stock_.ages; ++a) {
      for (int season = 0; season < model_.seasons; ++season) arrive(season, a);
    }
    if (stock_.plus_group) fill_plus_group();
  }

  // After that, makes it whole in the other seasons.
  SHOAL_FUNCTION void follow_plus_group() const {
    const int oldest = stock_.ages - 1;
    const Rows<V> fish = by_cell(1);
    for (int season = 1; season < model_.seasons && stock_.plus_group; ++season) {
      for (int c = 0; c < cells_; ++c) fish.set(c, alive(season - 1, c)[oldest]);
      carry(fish, season - 1, oldest, oldest);
      for (int c = 0; c < cells_; ++c)
        alive(season, c).set(oldest,
                             fish[c] + (stock_.ages_yearly ? V(0) : alive(season, c)[oldest]));
    }
  }

  // Leaves in the state the numbers at the start of the year.
  void find_numbers() const {
    for (int season = 0; season < model_.seasons; ++season) {
      const Steps<V> steps = apply_mortality(season);
      for (int c = 0; c < cells_; ++c)
        survival(season, c).copy(steps.pool_survival(cell(c)), stock_.ages);
    }
    follow_recruit();
    for (int c = 0; c < cells_; ++c)
      memory_.scratch.from(cell(c).numbers).copy(alive(0, c).view(), stock_.ages);
  }

  void total_one_year() const {
    total_one_year([](const Steps<V>& /*steps*/) {});
  }

  // Takes them through a year, which leaves them as they were and fills the stock's annual totals.
  // `look(steps)` sees each step once its mortality has been applied.
  template <class Look>
  void total_one_year(const Look& look) const {
    for (int season = 0; season < model_.seasons; ++season) {
      const Steps<V> steps = apply_mortality(season);
      if (season == 0) steps.open_year(stock_);
      look(steps);
      steps.land(stock_);
      add_f_at_age(steps, stock_);
      steps.spawn(stock_);
      steps.survive(stock_, V(0));
      steps.move(stock_);
      Steps<V>(model_, memory_, {year_, (season + 1) % model_.seasons}).settle(stock_, V(1));
    }
    memory_.scratch.set(stock_.annual_totals + kAnnualF, yearly_f(stock_, memory_));
  }

  // After that year, turns the numbers per recruit into the state of a stock that has had so many
  // recruits, but for its latest year class.
  void populate(V recruits, V latest) const {
    for (int c = 0; c < cells_; ++c) {
      const Rows<V> numbers = memory_.scratch.from(cell(c).numbers);
      for (int a = 0; a < stock_.ages; ++a)
        numbers.set(a,
                    fma(numbers[a], a == 0 ? latest : recruits, memory_.om[stock_.least_numbers]));
    }
    start_recruit_queue(stock_, memory_, year_,
                        recruits * memory_.scratch[stock_.annual_totals + kAnnualSsb]);
    memory_.scratch.set(stock_.recruit_queue + kRecruitsDue, latest);
  }

  // Where there is one at every step, each is given the mean SSB of the year.
  V ssb_per_recruit() const {
    return memory_.scratch[stock_.annual_totals + kAnnualSpawning] /
           V(stock_.ages_yearly ? 1 : model_.seasons);
  }

 private:
  SHOAL_INLINE const Cell& cell(int c) const { return model_.cells[stock_.cells.first + c]; }
  // Rows of one value for each cell.
  SHOAL_INLINE Rows<V> by_cell(int row) const {
    return alive(model_.seasons, 0).from(row * cells_);
  }

  Steps<V> apply_mortality(int season) const {
    const Steps<V> steps(model_, memory_, {year_, season});
    steps.gears(kGearF).fill(3 * model_.gears, V(0));
    for (int i = 0; i < model_.fleets; ++i)
      steps.gears(kGearF).add(model_.fleet[i].gear,
                              memory_.scratch[model_.pattern + i * model_.seasons + season]);
    steps.apply_mortality_to_stock(stock_);
    return steps;
  }

  // Takes fish of one age through a season, at whose end they are of `new_age`.
  SHOAL_FUNCTION void carry(Rows<V> fish, int season, int age, int new_age) const {
    for (int c = 0; c < cells_; ++c) fish.set(c, fish[c] * survival(season, c)[age]);
    if (stock_.routes.count() == 0) return;
    const Rows<V> before = by_cell(0);
    before.copy(fish.view(), cells_);
    fish.fill(cells_, V(0));
    for (int r = stock_.routes.first; r < stock_.routes.end; ++r) {
      const Route& route = model_.routes[r];
      fish.add(route.to - stock_.cells.first, memory_.om[route.rate.at({year_, season}) + new_age] *
                                                  before[route.from - stock_.cells.first]);
    }
  }

  // The fish that have just reached an age in a season, or are still of it.
  SHOAL_FUNCTION void arrive(int season, int age) const {
    const int before = (season == 0 ? model_.seasons : season) - 1;
    const int earlier_age = !stock_.ages_yearly || season == 0 ? age - 1 : age;
    const Rows<V> fish = by_cell(1);
    for (int c = 0; c < cells_; ++c)
      fish.set(c, earlier_age < 0 ? V(0) : alive(before, c)[earlier_age]);
    if (earlier_age >= 0) carry(fish, before, earlier_age, age);
    const Steps<V> steps(model_, memory_, {year_, season});
    for (int c = 0; c < cells_; ++c)
      alive(season, c).set(age, age == 0 && steps.settles(cell(c))
                                    ? fish[c] + steps.now(cell(c).recruit_share)[0]
                                    : fish[c]);
  }

  // So far the oldest class holds only its newcomers. A year must leave it as it found it:
  // (I - T) n = newcomers, where T carries fish through the year.
  SHOAL_FUNCTION void fill_plus_group() const {
    const int oldest = stock_.ages - 1;
    const Rows<V> fish = by_cell(2);
    fish.fill(cells_, V(0));
    for (int season = 0; season < model_.seasons; ++season) {
      carry(fish, season, oldest, oldest);
      const int next = (season + 1) % model_.seasons;
      for (int c = 0; c < cells_ && (next == 0 || !stock_.ages_yearly); ++c)
        fish.add(c, alive(next, c)[oldest]);
    }
    for (int c = 0; c < cells_; ++c) {
      const Rows<V> column = by_cell(3 + c);
      for (int k = 0; k < cells_; ++k) column.set(k, V(k == c ? -1 : 0));
      for (int season = 0; season < model_.seasons; ++season) carry(column, season, oldest, oldest);
      column.add(c, V(1));
    }
    for (int c = 0; c < cells_; ++c) {  // fish only die, so no pivot is ever zero
      for (int row = 0; row < cells_ && stock_.routes.count() > 0; ++row) {
        if (row == c) continue;
        const V factor = -by_cell(3 + c)[row] / by_cell(3 + c)[c];
        for (int k = c; k < cells_; ++k) by_cell(3 + k).add(row, factor * by_cell(3 + k)[c]);
        fish.add(row, factor * fish[c]);
      }
    }
    for (int c = 0; c < cells_; ++c) alive(0, c).set(oldest, fish[c] / by_cell(3 + c)[c]);
  }

  const Model& model_;
  Memory<V> memory_;
  const StockModel& stock_;
  int year_, cells_, rows_;
};

}  // namespace shoal::kernel

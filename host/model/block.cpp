#include "host/model/block.hpp"

#include <fmt/core.h>

#include "host/model/equilibrium.hpp"
#include "host/model/recruitment.hpp"
#include "kernels/cpu/target.hpp"
#include "kernels/population/pooled.hpp"

namespace shoal {
namespace {

constexpr double kLeastNumbers = 1e-12;  // as a share of R0

}  // namespace

Block::Block(const ModelSpec& spec, const Layout& layout)
    : spec_(spec),
      layout_(layout),
      history_(layout.history),
      deck_(static_cast<std::size_t>(history_.deck_rows) * kernel::kBlock),
      scratch_(static_cast<std::size_t>(history_.scratch_rows) * kernel::kBlock) {}

void Block::load_fleets(Lane rows, const World& world, int stock) const {
  const int ages = spec_.stocks[stock].ages, years = world.draws.time.years;
  for (int i = 0; i < history_.fleets; ++i) {
    if (!spec_.stocks[stock].occurs_in(spec_.fleets[i].area)) continue;
    const kernel::FleetModel& fleet = history_.fleet[i];
    const AtAge& selectivity = world.selectivity[spec_.fleets[i].selectivity][stock];
    const auto per_step = [&](const AtAge& fate, int y, int a) {
      return negligible_to_zero(selectivity[y][a] * fate[y][a]) / history_.seasons;
    };
    const Fate& fate = world.fates[i][stock];
    rows.fill(fleet.killed[stock], ages, years,
              [&](int y, int a) { return per_step(fate.killed, y, a); });
    rows.fill(fleet.retained[stock], ages, years,
              [&](int y, int a) { return per_step(fate.landed, y, a); });
    rows.fill(fleet.landed[stock], ages, years, [&](int y, int a) {
      return per_step(fate.landed, y, a) * world.stocks[stock].weight[y][a];
    });
  }
}

void Block::load_biology(int lane, const World& world) {
  const Lane rows = deck(lane);
  const int years = world.draws.time.years;
  rows[history_.max_f] = spec_.max_f;
  rows.fill(layout_.ones, history_.seasons, 1);
  for (int s = 0; s < history_.stocks; ++s) {
    const kernel::StockModel& stock = history_.stock[s];
    const StockLife& life = world.stocks[s];
    if (spec_.stocks[s].pooled) {
      const Yearly loss = world.draws.path(spec_.stocks[s].pooled_loss);
      rows.fill(stock.mortality, 1, years, [&](int y, int /*row*/) { return loss[y]; });
      continue;
    }
    rows.fill(stock.mortality, stock.ages, years,
              [&](int y, int a) { return life.mortality[y][a]; });
    rows.fill(stock.weight, stock.ages, years, [&](int y, int a) { return life.weight[y][a]; });
    rows.fill(stock.spawning_weight, stock.ages, years, [&](int y, int a) {
      return life.maturity[y][a] < 1e-12 ? 0 : life.spawning_weight[y][a];
    });
    for (int season = 0; season < history_.seasons; ++season) {
      for (int area = 0; area < history_.areas; ++area) {
        if (!spec_.stocks[s].occurs_in(area)) continue;
        const int first = stock.distribution + (season * history_.areas + area) * stock.ages;
        for (int a = 0; a < stock.ages; ++a) rows[first + a] = life.in_area[area][season][a];
      }
    }
    load_fleets(rows, world, s);
  }
}

void Block::load_recruitment(int lane, const World& world, const Fit& fit, int future_years) {
  const Lane rows = deck(lane);
  const int years = world.draws.time.years;
  for (int s = 0; s < history_.stocks; ++s) {
    const kernel::StockModel& stock = history_.stock[s];
    const std::vector<double> multipliers = recruit_multipliers(world, s, fit, future_years);
    for (int y = 0; y < count_of(multipliers); ++y)
      rows[stock.recruit_multiplier.at(y)] = multipliers[y];
    if (spec_.stocks[s].pooled) {
      const Yearly recruitment = world.draws.path(spec_.stocks[s].pooled_recruitment);
      rows.fill(stock.alpha, 1, years, [&](int y, int /*row*/) { return recruitment[y]; });
      continue;
    }
    rows.fill(stock.alpha, 1, years,
              [&](int y, int /*row*/) { return world.stocks[s].curve(y).alpha; });
    rows.fill(stock.beta, 1, years,
              [&](int y, int /*row*/) { return world.stocks[s].curve(y).beta / fit.r0[s]; });
    rows[stock.least_numbers] = kLeastNumbers * fit.r0[s];
  }
}

bool Block::load_equilibrium(int lane, const World& world, const Fit& fit, int stock, int year,
                             const std::vector<double>& f) {
  FishingPattern pattern;
  for (int i = 0; i < history_.fleets; ++i) {
    for (const double share : spec_.fleets[i].season_shares)
      pattern.push_back(f[i] * share * history_.seasons);
  }
  const Equilibrium::State state = Equilibrium(world, stock, year, pattern).at(1);

  const kernel::StockModel& rows = history_.stock[stock];
  const Lane start = scratch(lane);
  for (int a = 0; a < rows.ages; ++a)
    start[rows.state + a] = fit.r0[stock] * std::max(state.numbers[a], kLeastNumbers);
  // Given numbers take no random deviation, so neither does their unfished twin.
  start[rows.state] *= spec_.stocks[stock].numbers ? world.named_multiplier(stock, year)
                                                   : deck(lane)[rows.recruit_multiplier.at(year)];
  start.fill(rows.state + rows.ages, rows.first_age - 1, fit.r0[stock] * std::max(state.ssb, 0.0));
  return state.recruits > 0 || sum(f) == 0;
}

bool Block::load_start(int lane, const World& world, const Fit& fit) {
  bool sustained = true;
  const Lane start = scratch(lane);
  const int year = start_year();
  for (int s = 0; s < history_.stocks; ++s) {
    const StockSpec& given = spec_.stocks[s];
    const kernel::StockModel& rows = history_.stock[s];
    if (given.pooled) {
      start[rows.state + kernel::kPooledBiomass] = world.draws.value(given.pooled_biomass);
      start[rows.state + kernel::kPooledRecruitment] = deck(lane)[rows.alpha.at(year)];
    } else if (given.numbers) {
      const double* numbers = given.numbers->table->at(world.draws.draw, spec_.start_year);
      const double scale = world.draws.path(given.numbers->level)[year];
      double ssb = 0;
      for (int a = 0; a < rows.ages; ++a) {
        start[rows.state + a] =
            std::max(scale * numbers[a] * (a == 0 ? world.named_multiplier(s, year) : 1),
                     kLeastNumbers * fit.r0[s]);
        ssb += start[rows.state + a] * world.stocks[s].spawning_weight[year][a];
      }
      start.fill(rows.state + rows.ages, rows.first_age - 1, ssb);  // earlier SSB is not given
    } else {
      sustained = load_equilibrium(lane, world, fit, s, year, fit.equilibrium_f) && sustained;
    }
  }
  return sustained;
}

void Block::load_unfished_start(int lane, const World& world, const Fit& fit) {
  for (int s = 0; s < history_.stocks; ++s)
    load_equilibrium(lane, world, fit, s, start_year(), std::vector<double>(history_.fleets));
}

void Block::run(int first, int end) {
  for (int lane = 0; lane < kernel::kBlock; ++lane)
    deck(lane).fill(history_.events, kernel::kEventCount, 0);
  kernel::cpu_targets().front().repeat_history(history_, deck_.data(), scratch_.data(),
                                               {first, end - 1});
}

}  // namespace shoal

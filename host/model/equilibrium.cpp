#include "host/model/equilibrium.hpp"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace shoal {

Equilibrium::Equilibrium(const World& world, int stock, int year, const FishingPattern& pattern)
    : seasons_(world.spec.time.seasons),
      ages_(world.spec.stocks[stock].ages),
      curve_(world.stocks[stock].curve(year)) {
  const ModelSpec& spec = world.spec;
  const StockLife& life = world.stocks[stock];
  mortality_.assign(life.mortality[year].begin(), life.mortality[year].end());
  spawning_weight_.assign(life.spawning_weight[year].begin(), life.spawning_weight[year].end());
  for (int season = 0; season < seasons_; ++season) {
    for (int area = 0; area < count_of(spec.areas); ++area) {
      if (!spec.stocks[stock].occurs_in(area)) continue;
      const std::span<const double> share = life.in_area[area][season];
      Patch patch{season,
                  {share.begin(), share.end()},
                  std::vector<double>(ages_),
                  std::vector<double>(ages_)};
      for (int i = 0; i < count_of(spec.fleets); ++i) {
        if (spec.fleets[i].area != area) continue;
        const Fate& fate = world.fates[i][stock];
        for (int a = 0; a < ages_; ++a) {
          const double met = pattern[i * seasons_ + season] / seasons_ *
                             world.selectivity[spec.fleets[i].selectivity][stock][year][a];
          patch.f[a] += met * fate.killed[year][a];
          patch.landed[a] += met * fate.landed[year][a] * life.weight[year][a];
        }
      }
      patches_.push_back(std::move(patch));
    }
  }
}

Equilibrium::State Equilibrium::at(double multiple) const {
  AtAge survival(ages_, seasons_), yield(ages_, seasons_), alive(ages_, seasons_);
  for (const Patch& patch : patches_) {
    for (int a = 0; a < ages_; ++a) {
      const double z = mortality_[a] + multiple * patch.f[a], living = std::exp(-z);
      survival.edit(patch.season)[a] += patch.share[a] * living;
      yield.edit(patch.season)[a] += patch.share[a] * multiple * patch.landed[a] * (1 - living) / z;
    }
  }
  const int oldest = ages_ - 1;
  for (int a = 0; a < ages_; ++a) {
    for (int season = 0; season < seasons_; ++season) {
      const int before = (season == 0 ? seasons_ : season) - 1;
      alive.edit(season)[a] = a == 0 ? 1 : alive[before][a - 1] * survival[before][a - 1];
    }
  }
  // So far the plus group holds only each step's newcomers. A year must leave it as it found it.
  double carried = 0, through_year = 1;
  for (int season = 0; season < seasons_; ++season) {
    carried = carried * survival[season][oldest] + alive[(season + 1) % seasons_][oldest];
    through_year *= survival[season][oldest];
  }
  alive.edit(0)[oldest] = carried / (1 - through_year);
  double mean_ssb = 0, total_yield = 0;
  const auto weigh = [&](int season, std::span<const double> by) {
    return std::inner_product(by.begin(), by.end(), alive[season].begin(), 0.0);
  };
  for (int season = 0; season < seasons_; ++season) {
    if (season > 0)
      alive.edit(season)[oldest] += alive[season - 1][oldest] * survival[season - 1][oldest];
    mean_ssb += weigh(season, spawning_weight_) / seasons_;
    total_yield += weigh(season, yield[season]);
  }
  const double recruits = curve_.equilibrium(std::max(mean_ssb, 1e-100));
  State state{recruits,
              recruits * weigh(0, spawning_weight_),
              recruits * total_yield,
              {alive[0].begin(), alive[0].end()}};
  for (double& n : state.numbers) n *= recruits;
  return state;
}

double Equilibrium::apical_f() const {
  std::vector<double> f(ages_);
  for (const Patch& patch : patches_) {
    for (int a = 0; a < ages_; ++a) f[a] += patch.share[a] * patch.f[a];
  }
  return *std::max_element(f.begin(), f.end());
}

Equilibrium::Maximum Equilibrium::maximum_yield(double most) const {
  if (apical_f() == 0) return {};
  // Brent's tolerance is partly absolute, so it works on the log of the multiple.
  const auto loss = [&](double log_share) { return -at(most * std::exp(log_share)).yield; };
  const auto [log_share, least_loss] = boost::math::tools::brent_find_minima(loss, -12.0, 0.0, 23);
  if (least_loss >= 0) return {};
  return log_share > -1e-4 ? Maximum{most, true} : Maximum{most * std::exp(log_share), false};
}

double Equilibrium::multiple_leaving(double ssb, double most) const {
  const auto excess = [&](double multiple) { return at(multiple).ssb - ssb; };
  if (excess(0) <= 0) return 0;
  if (excess(most) >= 0) return most;
  std::uintmax_t iterations = 100;
  return boost::math::tools::toms748_solve(
             excess, 0.0, most, boost::math::tools::eps_tolerance<double>(36), iterations)
      .first;
}

}  // namespace shoal

#include "host/operating_model/state/equilibrium.hpp"

#include "host/common/root_search.hpp"
#include "kernels/operating_model/population/steps.hpp"

namespace shoal {

Equilibria::Equilibria(Simulator& simulator, int stock, std::vector<FishingPattern> patterns,
                       std::vector<double> most)
    : simulator_(simulator),
      stock_(stock),
      patterns_(std::move(patterns)),
      most_(std::move(most)),
      curve_scale_(simulator.count(), 1) {}

// With R0 and steepness held, the curve stretches to this year's unfished SSB per recruit.
void Equilibria::set_year(int year) {
  year_ = year;
  const std::vector<double> none(simulator_.count());
  unfished_ = at(none);
  if (!simulator_.spec().holds_steepness) return;
  for (int lane = 0; lane < simulator_.count(); ++lane)
    curve_scale_[lane] = simulator_.drawn(lane).stocks[stock_].curve.ssb_per_recruit() /
                         unfished_[lane].ssb_per_recruit;
  unfished_ = at(none);
}

std::vector<Equilibria::State> Equilibria::at(const std::vector<double>& multiples) {
  for (int lane = 0; lane < simulator_.count(); ++lane)
    simulator_.load_pattern(lane, patterns_[lane], multiples[lane]);
  simulator_.find_per_recruit(stock_, year_);
  std::vector<State> states(simulator_.count());
  for (int lane = 0; lane < simulator_.count(); ++lane) {
    State& state = states[lane];
    state.multiple = multiples[lane];
    state.ssb_per_recruit = simulator_.ssb_per_recruit(lane, stock_);
    state.yield_per_recruit = simulator_.annual_totals(
        lane, stock_,
        simulator_.spec().yield_counts == kernel::kDeadWeight ? kernel::kAnnualDeadCatch
                                                              : kernel::kAnnualLandings);
    state.recruits = simulator_.equilibrium_recruits(lane, stock_, year_,
                                                     curve_scale_[lane] * state.ssb_per_recruit);
    state.ssb =
        std::max(state.recruits, 0.0) * simulator_.annual_totals(lane, stock_, kernel::kAnnualSsb);
    state.yield = std::max(state.recruits, 0.0) * state.yield_per_recruit;
    state.f = simulator_.annual_totals(lane, stock_, kernel::kAnnualF);
  }
  return states;
}

// Minus the slope of log yield by log F, squeezed to lie between -1 and 1.
double Equilibria::past_peak(double here, double above) {
  if (!(above > 0 && here > 0)) return 1;
  const double slope = std::log(above / here) / kStep;
  return -slope / (1 + std::abs(slope));
}

std::vector<Equilibria::Solution> Equilibria::solve(const Gap& gap, GapOf gap_of,
                                                    const std::vector<Solution>& start) {
  constexpr double kReach = 14, kTolerance = 1e-7;
  const int count = simulator_.count();
  const double half = gap_of == GapOf::kSlope ? kStep / 2 : 0;
  std::vector<RootSearch> searches;
  searches.reserve(count);
  for (int lane = 0; lane < count; ++lane) {
    const double top = std::log(most_[lane]),
                 guess = 1.2 * simulator_.drawn(lane).adult_mortality(stock_, 0);
    searches.emplace_back(std::log(start[lane].multiple > 0 ? start[lane].multiple : guess),
                          top - kReach, top, kTolerance, 0.6);
  }
  const auto states = [&](double shift) {
    std::vector<double> multiples(count);
    for (int lane = 0; lane < count; ++lane) multiples[lane] = std::exp(searches[lane].x() + shift);
    return at(multiples);
  };
  while (std::any_of(searches.begin(), searches.end(),
                     [](const RootSearch& search) { return search.open(); })) {
    const std::vector<State> here = states(-half), above = half > 0 ? states(half) : here;
    for (int lane = 0; lane < count; ++lane)
      searches[lane].report(gap(lane, here[lane], above[lane]));
  }
  std::vector<Solution> solutions(count);
  for (int lane = 0; lane < count; ++lane) {
    const bool at_top = searches[lane].x() == std::log(most_[lane]);
    if (at_top || !searches[lane].failed())
      solutions[lane] = {at_top ? most_[lane] : std::exp(searches[lane].x()),
                         searches[lane].failed()};
  }
  return solutions;
}

}  // namespace shoal

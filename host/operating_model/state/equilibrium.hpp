// One stock's equilibria under multiples of a pattern of fishing, for a simulator's replicates at
// once.
#pragma once

#include <functional>

#include "host/operating_model/state/simulator.hpp"

namespace shoal {

class Equilibria {
 public:
  // At the start of the year or at spawning, and over the year.
  struct State {
    double multiple = 0;
    double ssb_per_recruit = 0, yield_per_recruit = 0;
    double recruits = 0;  // not positive where the stock would die out
    double ssb = 0, yield = 0, f = 0;
  };
  struct Solution {
    double multiple = 0;  // 0 if there is none
    bool at_bound = false;
  };
  // Rises through 0 at the point, given the states at a multiple and, for a slope, a little above.
  using Gap = std::function<double(int lane, const State& here, const State& above)>;
  enum class GapOf { kValue, kSlope };
  static constexpr double kStep = 1e-5;  // in the log of the multiple, between those two states

  // `most` is each lane's largest multiple.
  Equilibria(Simulator& simulator, int stock, std::vector<FishingPattern> patterns,
             std::vector<double> most);

  // Leaves the unfished numbers per recruit in the simulator's state.
  void set_year(int year);
  const State& unfished(int lane) const { return unfished_[lane]; }
  std::vector<State> at(const std::vector<double>& multiples);

  // Each lane starts from its `start`, or afresh if that has no multiple.
  std::vector<Solution> solve(const Gap& gap, GapOf gap_of, const std::vector<Solution>& start);
  // The gap for the most of some yield.
  static double past_peak(double here, double above);

 private:
  Simulator& simulator_;
  int stock_, year_ = 0;
  std::vector<FishingPattern> patterns_;
  std::vector<double> most_, curve_scale_;
  std::vector<State> unfished_;
};

}  // namespace shoal

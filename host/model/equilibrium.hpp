// A stock at equilibrium under a multiple of a pattern of fishing (A.39 to A.45, with Baranov's
// catch equation). With seasons, every step is given the recruits of the year's mean SSB.
#pragma once

#include "host/model/world.hpp"

namespace shoal {

// F by [fleet][season], as a yearly rate.
using FishingPattern = std::vector<double>;

class Equilibrium {
 public:
  // All for an R0 of 1. They are negative where the stock would die out.
  struct State {
    double recruits = 0;
    double ssb = 0, yield = 0;    // at the start of the year, and over the year
    std::vector<double> numbers;  // at the start of the year
  };
  struct Maximum {
    double multiple = 0;
    bool at_bound = false;
  };

  Equilibrium(const World& world, int stock, int year, const FishingPattern& pattern);

  State at(double multiple) const;
  // The highest yearly F over the ages, for a multiple of 1.
  double apical_f() const;
  Maximum maximum_yield(double most) const;
  // The multiple that leaves this SSB, or `most` if none does.
  double multiple_leaving(double ssb, double most) const;

  bool operator==(const Equilibrium&) const = default;

 private:
  // The fish of one area in one season.
  struct Patch {
    int season = 0;
    std::vector<double> share, f, landed;
    bool operator==(const Patch&) const = default;
  };

  int seasons_, ages_;
  RecruitCurve curve_;
  std::vector<double> mortality_, spawning_weight_;
  std::vector<Patch> patches_;
};

}  // namespace shoal

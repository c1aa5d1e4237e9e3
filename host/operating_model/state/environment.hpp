// One replicate's environmental series, and what they do to its stocks.
#pragma once

#include "host/operating_model/state/draws.hpp"

namespace shoal {

// The past is as it was observed. Later years are a normal autoregression about a mean, which goes
// on from the last real value.
class DrawnEnvironment {
 public:
  DrawnEnvironment(const ModelSpec& spec, int series, const Draws& draws);

  // Years count from the first, and reach one past the last. A gap in the past is missing.
  double value(int year) const { return values_[year]; }
  // With an observation error, unless the value is a real one.
  double observed(int year) const { return observed_[year]; }

  // Multipliers on a stock in a projected year. Each has a mean of 1 while the series keeps its
  // past mean.
  double on_recruits(int stock, int year) const { return effect(on_recruits_, stock, year); }
  double on_m(int stock, int year) const { return effect(on_m_, stock, year); }

 private:
  double effect(double slope, int stock, int year) const;

  const EnvironmentSpec* spec_;
  int history_years_;
  double on_recruits_, on_m_, past_mean_ = 0, sd_ = 0;
  std::vector<double> values_, observed_;
};

}  // namespace shoal

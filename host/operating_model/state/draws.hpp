// The random values of one replicate.
#pragma once

#include "host/operating_model/spec/spec.hpp"

namespace shoal {

// A value for each year from the first, or one value for all.
class Yearly {
 public:
  explicit Yearly(std::vector<double> values = {0}) : values_(std::move(values)) {}
  // Years before the first are like it.
  double operator[](int year) const { return values_[std::clamp(year, 0, count_of(values_) - 1)]; }

 private:
  std::vector<double> values_;
};

// Parameters and the history belong to a draw, which several replicates may share. Whatever
// happens after the history belongs to the replicate.
struct Draws {
  std::uint64_t seed = 0;
  int draw = 0, replicate = 0;
  Timeline time;

  double value(const Distribution& distribution) const { return distribution.draw(seed, draw); }
  double value(const Parameter& constant) const { return value(constant.knots[0].value); }
  // For the run's years and the one after.
  Yearly path(const Parameter& parameter) const;
  // Whether its trend or noise ever meets the end of its range, where `path` holds it.
  bool is_held_in_range(const Parameter& parameter) const;

  // `stream` is the hash of the name of what is drawn. Years count from the first.
  double uniform(std::uint64_t stream, int year) const;
  double normal(std::uint64_t stream, int year) const {
    return normal_quantile(uniform(stream, year));
  }

 private:
  std::vector<double> free_path(const Parameter& parameter) const;
};

// A stationary first-order autoregression with mean 0. Its first value is a free draw unless it
// continues from a known one.
struct Autoregression {
  double sd = 0, correlation = 0;
  double value = kMissing;

  double next(double normal) {
    return value = std::isnan(value) ? sd * normal
                                     : correlation * value +
                                           sd * std::sqrt(1 - correlation * correlation) * normal;
  }
  // Subtracted, it gives exp(value) a mean of 1.
  double bias() const { return 0.5 * sd * sd; }
};

}  // namespace shoal

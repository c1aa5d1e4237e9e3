// The shapes of selectivity, retention and maturity. `T` is double, or a number that carries
// derivatives when the SRA estimates the shape.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "host/operating_model/spec/spec.hpp"

namespace shoal {

template <class T>
struct Ogive {
  T low, high, tail;
};

// `x` is the length or the age of each class, and `top` is where a dome has fallen to its tail.
// A dome is a double normal: 0.05^(u^2) below its peak and tail^(v^2) above it, where u and v are
// the shares of the way from the peak to `low` and to `top`.
template <class T>
std::vector<T> ogive_values(Curve::Form form, const Ogive<T>& ogive, std::span<const double> x,
                            double top) {
  using kernel::max, kernel::min, kernel::select, std::exp, std::log;
  const T width = max<T>(ogive.high - ogive.low, 1e-6), log_tail = log(ogive.tail);
  const T falling = select(T(top) > ogive.high, 1 / max<T>(top - ogive.high, 1e-100), T(0));
  std::vector<T> values;
  values.reserve(x.size());
  for (const double at : x) {
    if (form == Curve::Form::kLogisticAge || form == Curve::Form::kLogisticLength) {
      values.push_back(1 / (1 + exp(min<T>(std::log(19.0) * (ogive.low - at) / width, 300))));
    } else {
      const T before = max<T>(ogive.high - at, 0) / width,
              beyond = max<T>(at - ogive.high, 0) * falling;
      values.push_back(exp(std::log(0.05) * before * before + log_tail * beyond * beyond));
    }
  }
  return values;
}

// Of the fish of one age, whose lengths are normal about their mean.
inline double share_shorter(double length, double mean_length, double cv) {
  return 0.5 * std::erfc((mean_length - length) /
                         (std::numbers::sqrt2 * std::max(cv * mean_length, 1e-9)));
}

}  // namespace shoal

// The shapes of selectivity, retention and maturity. `T` is double, or a number that carries
// derivatives when the SRA estimates the shape.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "host/study/model/spec.hpp"

namespace shoal {

template <class T>
struct Ogive {
  T low, high, tail;
};

// `x` is the length or the age of each class, and `top` is where a dome has fallen to its tail.
// Domes are equation B.1, written with the base 0.05 or `tail` in place of 2.
template <class T>
std::vector<T> ogive_values(Curve::Form form, const Ogive<T>& ogive, std::span<const double> x,
                            double top) {
  using std::exp, std::log;
  const T width = ogive.high - ogive.low > 1e-6 ? T(ogive.high - ogive.low) : T(1e-6);
  const bool logistic = form == Curve::Form::kLogisticAge || form == Curve::Form::kLogisticLength;
  std::vector<T> values;
  values.reserve(x.size());
  for (const double at : x) {
    if (logistic) {
      const T power = std::log(19.0) * (ogive.low - at) / width;
      values.push_back(power > 300 ? T(0.0) : T(1.0 / (1.0 + exp(power))));
    } else if (at < ogive.high) {
      const T distance = (ogive.high - at) / width;
      values.push_back(exp(std::log(0.05) * distance * distance));
    } else if (top > ogive.high) {
      const T distance = (at - ogive.high) / (top - ogive.high);
      values.push_back(exp(log(ogive.tail) * distance * distance));
    } else {
      values.push_back(T(1.0));
    }
  }
  return values;
}

}  // namespace shoal

// Plain statistics and the value that stands for "missing".
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace shoal {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <class Container>
int count_of(const Container& container) {
  return static_cast<int>(container.size());
}

inline std::vector<int> counting(int first, int count) {
  std::vector<int> values(count);
  std::iota(values.begin(), values.end(), first);
  return values;
}

inline int divide_up(int count, int by) { return (count + by - 1) / by; }

inline double sum(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}
inline double mean(std::span<const double> values) {
  return sum(values) / static_cast<double>(values.size());
}

// Lag 1, as R's acf computes it. Zero for a series that does not vary.
inline double autocorrelation_of(std::span<const double> values) {
  const double centre = mean(values);
  double squares = 0, products = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    squares += (values[i] - centre) * (values[i] - centre);
    if (i > 0) products += (values[i] - centre) * (values[i - 1] - centre);
  }
  return squares > 1e-12 ? products / squares : 0;
}

// Drops missing values and sorts the rest.
inline void sort_present(std::vector<double>& values) {
  std::erase_if(values, [](double x) { return std::isnan(x); });
  std::sort(values.begin(), values.end());
}

// The least value with at least this share at or below it, or the midpoint of two where the share
// falls exactly between them (R's type 2, which extends to weights).
template <class T>
double quantile_of_sorted(std::span<const T> sorted, double share) {
  if (sorted.empty()) return kMissing;
  const double rank = share * static_cast<double>(sorted.size());
  const auto at = [&](double index) {
    return static_cast<double>(sorted[static_cast<std::size_t>(
        std::clamp(index, 0.0, static_cast<double>(sorted.size() - 1)))]);
  };
  return 0.5 * (at(std::ceil(rank - 1e-9) - 1) + at(std::floor(rank + 1e-9)));
}

}  // namespace shoal

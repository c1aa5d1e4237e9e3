// Reductions over a run of years that skip missing values. With nothing seen, they are missing.
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/maths/rows.hpp"

namespace shoal::kernel {

template <class V>
struct Window {
  ConstRows<V> values;
  int count;
};

template <class V>
struct Total {
  V sum, seen;
};

template <class V>
SHOAL_INLINE Total<V> total_of(Window<V> window) {
  Total<V> total{V(0), V(0)};
  for (int i = 0; i < window.count; ++i) {
    const V x = window.values[i];
    const Mask<V> seen = is_present(x);
    total.sum = select(seen, total.sum + x, total.sum);
    total.seen = select(seen, total.seen + V(1), total.seen);
  }
  return total;
}

template <class V>
SHOAL_INLINE V mean_of(Window<V> window) {
  const Total<V> total = total_of(window);
  return total.sum / total.seen;
}

template <class V>
SHOAL_INLINE V sum_of(Window<V> window) {
  const Total<V> total = total_of(window);
  return select(total.seen > V(0), total.sum, missing<V>());
}

template <class V>
SHOAL_INLINE V min_of(Window<V> window) {
  V least = missing<V>();
  for (int i = 0; i < window.count; ++i) {
    const V x = window.values[i];
    least = select(is_present(x), min(least, x), least);
  }
  return least;
}

template <class V>
SHOAL_INLINE V max_of(Window<V> window) {
  V most = missing<V>();
  for (int i = 0; i < window.count; ++i) {
    const V x = window.values[i];
    most = select(is_present(x), max(most, x), most);
  }
  return most;
}

// The sample standard deviation. Missing with fewer than two values.
template <class V>
SHOAL_INLINE V sd_of(Window<V> window) {
  const Total<V> total = total_of(window);
  const V mean = total.sum / total.seen;
  V squares = V(0);
  for (int i = 0; i < window.count; ++i) {
    const V gap = window.values[i] - mean;
    squares = select(is_present(window.values[i]), fma(gap, gap, squares), squares);
  }
  return select(total.seen > V(1), sqrt(squares / (total.seen - V(1))), missing<V>());
}

// Lanes cannot sort, so each value is ranked by counting.
template <class V>
SHOAL_INLINE V median_of(Window<V> window) {
  const V half = V(0.5) * total_of(window).seen;
  V low = missing<V>(), high = missing<V>();
  SHOAL_NO_UNROLL
  for (int i = 0; i < window.count; ++i) {
    const V x = window.values[i];
    V at_most = V(0);
    SHOAL_NO_UNROLL
    for (int k = 0; k < window.count; ++k) at_most = at_most + count_if<V>(window.values[k] <= x);
    low = select(is_present(x) && at_most >= half, min(low, x), low);
    high = select(at_most > half, min(high, x), high);
  }
  return V(0.5) * (low + high);
}

template <class V>
SHOAL_INLINE V geometric_mean_of(Window<V> window) {
  V sum = V(0), seen = V(0);
  for (int i = 0; i < window.count; ++i) {
    const V x = window.values[i];
    sum = select(is_present(x), sum + log(x), sum);
    seen = seen + count_if<V>(is_present(x));
  }
  return exp(sum / seen);
}

// The mean of `count` observations, after passing over the latest `skip`. Missing if too few.
template <class V>
SHOAL_INLINE V mean_of_latest(Window<V> window, int skip, int count) {
  const V first = V(skip), end = V(skip + count);
  V seen = V(0), sum = V(0);
  for (int i = window.count - 1; i >= 0 && any(seen < end); --i) {
    const V x = window.values[i];
    sum = select(is_present(x) && seen >= first && seen < end, sum + x, sum);
    seen = seen + count_if<V>(is_present(x));
  }
  return select(seen >= end, sum / V(count), missing<V>());
}

// The least-squares slope against the calendar year. Missing with fewer than two points.
template <class V>
class SlopeFit {
 public:
  SHOAL_INLINE void add(int year, V value) {
    const Mask<V> seen = is_present(value);
    origin_ = select(n_ > V(0), origin_, value);  // measured from the first value, for accuracy
    const V x = select(seen, V(year), V(0));
    const V y = select(seen, value - origin_, V(0));
    n_ = n_ + count_if<V>(seen);
    x_ = x_ + x;
    y_ = y_ + y;
    xx_ = fma(x, x, xx_);
    xy_ = fma(x, y, xy_);
  }
  SHOAL_INLINE V slope() const {
    return select(n_ > V(1), (n_ * xy_ - x_ * y_) / (n_ * xx_ - x_ * x_), missing<V>());
  }

 private:
  V origin_ = V(0), n_ = V(0), x_ = V(0), y_ = V(0), xx_ = V(0), xy_ = V(0);
};

template <class V>
SHOAL_INLINE V slope_of(Window<V> window) {
  SlopeFit<V> fit;
  for (int i = 0; i < window.count; ++i) fit.add(i, window.values[i]);
  return fit.slope();
}

template <class V>
SHOAL_INLINE V log_slope_of(Window<V> window) {
  SlopeFit<V> fit;
  for (int i = 0; i < window.count; ++i) {
    if (any(is_present(window.values[i]))) fit.add(i, log(window.values[i]));
  }
  return fit.slope();
}

}  // namespace shoal::kernel

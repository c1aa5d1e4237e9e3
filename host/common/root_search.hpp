// The root of a rising function that is evaluated elsewhere, so that many searches can share each
// evaluation: secant steps until it is bracketed, then Anderson and Bjorck's false position.
#pragma once

#include <algorithm>
#include <array>

#include "host/common/numbers.hpp"

namespace shoal {

class RootSearch {
 public:
  // `slope` is a guess at the function's, for the first step.
  RootSearch(double start, double low, double high, double tolerance, double slope = 1)
      : x_(std::clamp(start, low, high)),
        low_(low),
        high_(high),
        tolerance_(tolerance),
        slope_(slope) {}

  double x() const { return x_; }
  bool open() const { return open_; }
  // The root lies beyond the end of the range at which x() now is.
  bool failed() const { return failed_; }

  // The function's value at x(). At a jump across zero, the search ends just before it.
  void report(double gap) {
    open_ = open_ && !(std::abs(gap) < tolerance_);
    if (!open_) return;
    const int side = gap > 0 ? 1 : 0;
    const Point before = ends_[side];
    const double gain = 1 - gap / before.gap;
    if (side == last_side_) ends_[1 - side].gap *= gain > 0.1 ? gain : 0.5;
    ends_[side] = {x_, gap};
    last_side_ = side;
    if (!std::isnan(ends_[1 - side].x)) return close_in();
    failed_ = std::isnan(gap) || x_ == (side == 0 ? high_ : low_) || ++steps_ > kMostSteps;
    open_ = !failed_;
    const double slope = std::isnan(before.x) ? slope_ : (gap - before.gap) / (x_ - before.x);
    if (open_)
      x_ = std::clamp(x_ - std::clamp(1.1 * gap / std::max(slope, 1e-9), -1.0, 1.0), low_, high_);
  }

 private:
  static constexpr int kMostSteps = 150;
  struct Point {
    double x = kMissing, gap = kMissing;
  };

  void close_in() {
    const double width = ends_[1].x - ends_[0].x;
    open_ = std::abs(width) > 1e-10 && ++steps_ <= kMostSteps;
    x_ = ends_[0].x - (open_ ? ends_[0].gap * width / (ends_[1].gap - ends_[0].gap) : 0);
  }

  double x_, low_, high_, tolerance_, slope_;
  std::array<Point, 2> ends_;
  int last_side_ = -1, steps_ = 0;
  bool open_ = true, failed_ = false;
};

}  // namespace shoal

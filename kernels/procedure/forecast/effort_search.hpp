// Finds the amount of fishing that has a given effect, for an effect that is 0 with no fishing and
// rises with it.
#pragma once

#include "kernels/maths/lane.hpp"

namespace shoal::kernel {

// The amount over its effect is nearly linear in the amount, so each secant step solves that line.
// The steps are kept within a bracket. A finished lane keeps its amount, so it owes nothing to its
// neighbours.
template <class V>
class EffortSearch {
 public:
  // The effect is near enough within a share of `scale`.
  SHOAL_INLINE EffortSearch(V target, V scale, V guess, V most)
      : target_(target),
        tolerance_(V(kIsSingle<V> ? 2e-5 : 1e-8) * scale),
        most_(most),
        done_(!(target > V(0))),
        amount_(select(done_, V(0), min(guess, most))) {}

  SHOAL_INLINE V amount() const { return amount_; }
  // Where more fishing had no more effect, before the target was reached.
  SHOAL_INLINE Mask<V> has_stalled() const { return stalled_; }

  // Takes the effect of `amount()`. Returns whether there is another to try.
  SHOAL_INLINE bool report(V effect) {
    constexpr int kMostTries = 30;
    const Mask<V> over = effect > target_, near = abs(effect - target_) <= tolerance_;
    stalled_ = stalled_ || (!done_ && !over && !near && amount_ > V(1.01) * last_ &&
                            effect <= V(1 + 1e-4) * last_effect_ && last_ > V(0));
    low_ = select(over, low_, amount_), high_ = select(over, amount_, high_);
    done_ = done_ || near || stalled_ || !is_present(effect) || low_ >= most_ ||
            high_ <= V(1 + 1e-6) * low_;
    if (!any(!done_) || ++tries_ == kMostTries) return false;

    const V cost = amount_ / max(effect, V(1e-20));
    const V slope = tries_ == 1 ? V(0) : (cost - last_cost_) / (amount_ - last_);
    const V secant = target_ * fma(-slope, amount_, cost) / fma(-target_, slope, V(1));
    const V otherwise = select(is_finite(high_), V(0.5) * (low_ + high_), V(4) * amount_);
    const V next = min(select(secant > low_ && secant < high_, secant, otherwise), most_);
    last_ = amount_, last_cost_ = cost, last_effect_ = effect;
    amount_ = select(done_, amount_, next);
    return true;
  }

 private:
  V target_, tolerance_, most_;
  Mask<V> done_, stalled_ = every_lane<V>(false);
  V amount_, low_ = V(0), high_ = V(INFINITY);
  V last_ = V(0), last_cost_ = V(0), last_effect_ = V(0);
  int tries_ = 0;
};

}  // namespace shoal::kernel

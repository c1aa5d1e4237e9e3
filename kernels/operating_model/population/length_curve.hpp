// The double normal by length, and its mean over an age's normal spread of lengths. Each limb is a
// Gaussian, so that mean has a closed form.
#pragma once

#include "kernels/maths/elementary.hpp"

namespace shoal::kernel {

template <class V>
class LengthCurve {
  struct Limb {
    V height, centre, inverse_sd;
    SHOAL_INLINE V below(V length) const { return normal_cdf((length - centre) * inverse_sd); }
  };

 public:
  // The curve over the fish of one age.
  struct AtAge {
    Limb rise, fall;
    V full;

    // The share of them that it keeps and that are shorter than this.
    SHOAL_INLINE V below(V length) const {
      return fma(rise.height, rise.below(min(full, length)),
                 fall.height * (fall.below(max(length, full)) - fall.below(full)));
    }
  };

  // The curve rises from 5% at `l5` to 1 at `full`, and falls to `at_linf`.
  SHOAL_INLINE LengthCurve(V l5, V full, V linf, V at_linf) : full_(full) {
    const V width = max(full - l5, V(1e-5) * linf), reach = max(linf - full, V(1e-5) * linf);
    rising_ = V(5.991464547107982) / (width * width);  // -2 log 0.05
    falling_ =
        select(linf > full, V(-2) * log(clamp(at_linf, V(1e-6), V(1))) / (reach * reach), V(0));
  }

  SHOAL_INLINE V at(V length) const {
    const V gap = length - full_;
    return exp(V(-0.5) * select(gap < V(0), rising_, falling_) * gap * gap);
  }

  SHOAL_INLINE AtAge over(V mean_length, V sd) const {
    return {limb(rising_, mean_length, sd), limb(falling_, mean_length, sd), full_};
  }

 private:
  SHOAL_INLINE Limb limb(V precision, V length, V sd) const {
    const V widening = fma(precision * sd, sd, V(1)), root = sqrt(widening), gap = length - full_;
    return {exp(V(-0.5) * precision * gap * gap / widening) / root, full_ + gap / widening,
            root / sd};
  }

  V full_, rising_, falling_;
};

// The SD of an age's lengths. Its floor keeps a fish of no length, or a CV of 0, from dividing by
// 0.
template <class V>
SHOAL_INLINE V length_sd(V mean_length, V cv, V linf) {
  return max(cv * mean_length, V(1e-4) * linf);
}

}  // namespace shoal::kernel

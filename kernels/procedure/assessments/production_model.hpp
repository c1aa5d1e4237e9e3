// The likelihood of a surplus production model (DFO Research Document 2021/007, D.14 to D.22), with
// exact first and second derivatives.
//
// Biomass is carried as b = B / K, so b' = b + r p(b) - kappa c, where c is the catch over a scale
// and kappa is that scale over K. The parameters are x = log r and kappa. Unlike log MSY, kappa
// gives no endless plateau when the data ask for a very large stock: it just reaches its bound.
#pragma once

#include "kernels/maths/reductions.hpp"

namespace shoal::kernel {

enum class ProductionShape { kSchaefer, kFox };

// A value with its derivatives by x and by kappa.
template <class V>
struct Jet {
  V value = V(0), x = V(0), k = V(0), xx = V(0), xk = V(0), kk = V(0);
};

inline constexpr int kJetRows = 6;

// Adds a weighted term to a sum that is kept in rows, and returns the sum.
template <class V>
SHOAL_INLINE Jet<V> add_jet(Rows<V> sum, Mask<V> counts, V weight, const Jet<V>& j) {
  const auto add = [&](int row, V term) SHOAL_BODY {
    sum.set(row, select(counts, fma(weight, term, sum[row]), sum[row]));
    return sum[row];
  };
  return {add(0, j.value), add(1, j.x), add(2, j.k), add(3, j.xx), add(4, j.xk), add(5, j.kk)};
}

template <class V>
SHOAL_INLINE V extrapolate(const Jet<V>& j, V dx, V dk) {
  return fma(fma(V(0.5) * j.xx, dx, fma(j.xk, dk, j.x)), dx,
             fma(fma(V(0.5) * j.kk, dk, j.k), dk, j.value));
}

template <class V>
struct ProductionData {
  ConstRows<V> catches, index;
  int catch_years, index_years;
  V inverse_catch_scale, inverse_index_scale;
  float prior_mean, prior_sd;  // normal, on r; an SD of 0 means no prior
  Rows<V> sums{};              // over several indices
};

template <class V>
struct ProductionFit {
  Jet<V> objective;
  Jet<V> level;      // its derivatives are those of the sum of log b over the observations
  Jet<V> depletion;  // at the start of the year after the last catch
  V least = V(1);    // the lowest depletion on the way
};

// Sums over the log residuals e, from which q and sigma follow in closed form.
template <class V>
class ResidualSums {
 public:
  SHOAL_INLINE void add(V observed, const Jet<V>& b) {
    const Mask<V> seen = observed > V(0);
    const V inverse = select(seen, V(1) / b.value, V(0));
    const V e = log_of_positive(select(seen, observed * inverse, V(1)));
    const V x = b.x * inverse, k = b.k * inverse;  // of log b, which are minus those of e
    const V xx = fma(b.xx, inverse, -(x * x)), xk = fma(b.xk, inverse, -(x * k)),
            kk = fma(b.kk, inverse, -(k * k));
    n_ = n_ + count_if<V>(seen);
    sum_.value = sum_.value + e;
    sum_.x = sum_.x + x;
    sum_.k = sum_.k + k;
    sum_.xx = sum_.xx + xx;
    sum_.xk = sum_.xk + xk;
    sum_.kk = sum_.kk + kk;
    square_.value = fma(e, e, square_.value);
    square_.x = fma(e, x, square_.x);
    square_.k = fma(e, k, square_.k);
    square_.xx = fma(e, xx, square_.xx - x * x);
    square_.xk = fma(e, xk, square_.xk - x * k);
    square_.kk = fma(e, kk, square_.kk - k * k);
  }

  SHOAL_INLINE Jet<V> level() const {
    return {sum_.value, sum_.x, sum_.k, sum_.xx, sum_.xk, sum_.kk};
  }

  // n log sigma. Missing with fewer than three observations.
  SHOAL_INLINE Jet<V> objective() const {
    const V inverse_n = V(1) / n_;
    const V mean = sum_.value * inverse_n;
    const V squares = max(fma(-mean, sum_.value, square_.value), V(1e-6) * n_);
    const V scale = n_ / squares, bend = V(-2) * inverse_n;
    const V x = scale * fma(mean, sum_.x, -square_.x), k = scale * fma(mean, sum_.k, -square_.k);
    return {select(n_ > V(2), V(0.5) * n_ * log_of_positive(squares), missing<V>()),
            x,
            k,
            fma(bend * x, x, scale * (mean * sum_.xx - square_.xx - sum_.x * sum_.x * inverse_n)),
            fma(bend * x, k, scale * (mean * sum_.xk - square_.xk - sum_.x * sum_.k * inverse_n)),
            fma(bend * k, k, scale * (mean * sum_.kk - square_.kk - sum_.k * sum_.k * inverse_n))};
  }

 private:
  V n_ = V(0);
  Jet<V> sum_, square_;
};

// `removal` is minus the scaled catch.
template <ProductionShape kShape, class V>
SHOAL_INLINE void grow_biomass(Jet<V>& b, V r, V kappa, V removal) {
  constexpr double kMaxHarvestRate = 0.975;
  V growth, slope, bend;  // r p(b) and its derivatives by b
  if constexpr (kShape == ProductionShape::kSchaefer) {
    bend = V(-2) * r;
    growth = fma(-r, b.value, r) * b.value;
    slope = fma(bend, b.value, r);
  } else {
    const V r_log = -r * log_of_positive(b.value);
    growth = r_log * b.value;
    slope = r_log - r;
    bend = -r / b.value;
  }
  const V least = V(1 - kMaxHarvestRate) * b.value;
  V left = fma(kappa, removal, b.value), carry = slope + V(1);
  if (const Mask<V> limited = left < least; any(limited)) {
    left = select(limited, least, left);
    carry = select(limited, slope + V(1 - kMaxHarvestRate), carry);
    removal = select(limited, V(0), removal);
  }
  const V by_x = fma(bend, b.x, slope);
  b.kk = fma(carry, b.kk, bend * b.k * b.k);
  b.xk = fma(carry, b.xk, by_x * b.k);
  b.xx = fma(carry, b.xx, fma(by_x + slope, b.x, growth));
  b.k = fma(carry, b.k, removal);
  b.x = fma(carry, b.x, growth);
  b.value = max(left + growth, V(1e-6));
}

// The prior on r, with the Jacobian of the change from r to its log.
template <class V>
SHOAL_INLINE void add_prior(const ProductionData<V>& data, V x, V r, Jet<V>& objective) {
  if (data.prior_sd <= 0) return;
  const V precision = V(1) / (V(data.prior_sd) * V(data.prior_sd));
  const V gap = r - V(data.prior_mean);
  objective.value = objective.value + fma(V(0.5) * precision * gap, gap, -x);
  objective.x = objective.x + fma(precision * gap, r, V(-1));
  objective.xx = fma(precision * r, gap + r, objective.xx);
}

template <ProductionShape kShape, class V>
SHOAL_FUNCTION ProductionFit<V> production_likelihood(const ProductionData<V>& data, V x, V kappa) {
  const V r = exponential(x).value(), per_tonne = -data.inverse_catch_scale;
  Jet<V> b{V(1)};
  V least = V(1);
  ResidualSums<V> residuals;
  for (int year = 0; year <= data.catch_years; ++year) {
    if (year < data.index_years && any(data.index[year] > V(0)))
      residuals.add(data.index[year] * data.inverse_index_scale, b);
    if (year < data.catch_years) grow_biomass<kShape>(b, r, kappa, data.catches[year] * per_tonne);
    least = min(least, b.value);
  }
  Jet<V> objective = residuals.objective();
  add_prior(data, x, r, objective);
  return {objective, residuals.level(), {b.value, b.x, b.k, b.xx, b.xk, b.kk}, least};
}

}  // namespace shoal::kernel

// One replicate's stock-recruit curve, from the parameters that a study gives it.
#pragma once

#include <array>
#include <optional>

#include "host/operating_model/state/draws.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {

// The kernel's rows for one of its curves: see kernels/operating_model/population/recruitment.hpp.
template <class T>
std::array<T, kernel::kCurveRows> curve_rows(CurveKind kind, T steepness, T r0, T ssb_per_recruit,
                                             double power, double depensation) {
  using std::log, std::exp;
  const T ssb0 = r0 * ssb_per_recruit, gain = T(5) * steepness;
  T alpha = T(1) / ssb_per_recruit, beta = T(0), flat_above = ssb0;
  kernel::CurveForm form = kernel::kBevertonHolt;
  if (kind == CurveKind::kBevertonHolt || kind == CurveKind::kFlatTop) {
    alpha = alpha * T(4) * steepness / (T(1) - steepness);
    beta = (gain - T(1)) / (T(1) - steepness) / ssb0;
  } else if (kind == CurveKind::kRicker) {
    form = kernel::kRicker;
    alpha = alpha * exp(T(1.25) * log(gain));
    beta = T(1.25) * log(gain) / ssb0;
  } else if (kind == CurveKind::kRickerPower) {
    form = kernel::kRickerPower;
    beta = log(gain) / T(std::pow(0.8, power));
  } else {  // a constant is a segmented regression that breaks next to zero
    const T slope = kind == CurveKind::kConstant ? T(1e9) : gain;
    alpha = alpha * slope;
    flat_above = ssb0 / slope;
  }
  if (kind == CurveKind::kBevertonHolt || kind == CurveKind::kRicker) flat_above = T(1e30);
  return {alpha,
          beta,
          flat_above,
          T(power),
          T(depensation) * ssb0,
          T(1 + depensation),
          T(static_cast<int>(form))};
}

class DrawnCurve {
 public:
  DrawnCurve() = default;
  DrawnCurve(const StockSpec& stock, const Draws& draws);

  // Fixes the curve to the stock's unfished state. Throws InputError if that makes no sense.
  void anchor(const StockSpec& stock, const Draws& draws, double unfished_ssb_per_recruit);

  CurveKind kind() const { return kind_; }
  double power() const { return power_; }
  double depensation() const { return depensation_; }
  double ssb_per_recruit() const { return ssb_per_recruit_; }
  // If the study states it, or ssb0, or alpha and beta.
  std::optional<double> r0() const { return r0_; }
  double steepness(int year) const;
  bool is_bounded() const {
    return kind_ == CurveKind::kBevertonHolt || kind_ == CurveKind::kFlatTop;
  }  // in steepness, by 1
  void set_steepness(double estimate) { steepness_ = Yearly({estimate}); }
  double r0_scale(int year) const { return in(r0_scale_, year); }
  double ssb0_per_r0(int year) const { return r0_scale(year) * ssb_per_recruit_; }
  std::array<double, kernel::kCurveRows> rows(int year, double r0) const {
    return curve_rows(kind_, steepness(year), r0 * r0_scale(year), ssb_per_recruit_, power_,
                      depensation_);
  }

 private:
  double in(const Yearly& values, int year) const;

  CurveKind kind_ = CurveKind::kBevertonHolt;
  Yearly steepness_, r0_scale_;
  YearSpan mean_years_;  // counted from the first
  double power_ = 1, depensation_ = 0, ssb_per_recruit_ = 0;
  std::optional<double> r0_;
};

}  // namespace shoal

#include "host/operating_model/state/sorting.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include "kernels/operating_model/population/length_curve.hpp"

namespace shoal {
namespace {

constexpr double kReach = 7;  // SDs, beyond which there are no fish

// The integral of a function times the standard normal density, in pieces that are smooth.
template <class Function>
double normal_integral(const Function& function, double from, double to) {
  const auto weighted = [&](double z) { return function(z) * std::exp(-0.5 * z * z); };
  const int pieces = static_cast<int>(std::ceil((to - from) / 2));
  double total = 0;
  for (int i = 0; i < pieces; ++i)
    total += boost::math::quadrature::gauss<double, 7>::integrate(
        weighted, from + (to - from) * i / pieces, from + (to - from) * (i + 1) / pieces);
  return total * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

// A logistic may be far steeper than the normal, so the pieces are shorter about its middle.
double kept_by_logistic(const Ogive<double>& ogive, LengthSpread fish, double from, double to) {
  const double middle = (ogive.low - fish.mean) / fish.sd,
               scale = std::max(ogive.high - ogive.low, 1e-6) / std::log(19.0) / fish.sd;
  const auto logistic = [&](double z) {
    return 1 / (1 + std::exp(std::min((middle - z) / scale, 300.0)));
  };
  const double last = std::min((to - fish.mean) / fish.sd, kReach);
  double at = std::max((from - fish.mean) / fish.sd, -kReach), total = 0;
  for (const double scales : {-18.0, -8.0, -3.0, 0.0, 3.0, 8.0, 18.0, kInfinity}) {
    const double next = std::min(middle + scales * scale, last);
    if (next > at) total += normal_integral(logistic, std::exchange(at, next), next);
  }
  return total;
}

}  // namespace

LengthSpread spread_of_weight(double length_cv, double power) {
  const auto moment = [&](int order) {
    return normal_integral(
        [&](double z) {
          return std::pow(z, order) * std::pow(std::max(1 + length_cv * z, 0.0), power);
        },
        -kReach, kReach);
  };
  const double all = moment(0), shift = moment(1) / all;
  return {1 + length_cv * shift, length_cv * std::sqrt(moment(2) / all - shift * shift)};
}

double Sorting::kept(LengthSpread fish, double from, double to) const {
  fish.sd = kernel::length_sd(1.0, fish.sd, linf);
  if (form == Curve::Form::kLogisticLength)
    return std::min(kept_by_logistic(ogive, fish, from, to), 1.0);
  const auto own =
      kernel::LengthCurve<double>(ogive.low, ogive.high, linf, ogive.tail).over(fish.mean, fish.sd);
  return std::clamp(own.below(to) - own.below(from), 0.0, 1.0);
}

Ogive<double> Sorting::as_dome() const {
  if (form != Curve::Form::kLogisticLength) return ogive;
  const double width = std::max(ogive.high - ogive.low, 0.0), l5 = ogive.low - width;
  return {l5, l5 + width / (1 - std::sqrt(std::log(0.5) / std::log(0.05))), 1};
}

}  // namespace shoal

#include "host/operating_model/state/stock_recruit.hpp"

#include <fmt/format.h>

namespace shoal {

DrawnCurve::DrawnCurve(const StockSpec& stock, const Draws& draws)
    : kind_(static_cast<CurveKind>(draws.value(stock.recruitment.curve))),
      steepness_(draws.path(stock.recruitment.steepness)),
      r0_scale_(draws.path(stock.recruitment.r0_scale)),
      power_(draws.value(stock.recruitment.power)),
      depensation_(draws.value(stock.recruitment.depensation)) {
  const Timeline& time = draws.time;
  if (time.reference_years)
    mean_years_ = {time.reference_years->first - time.first_year,
                   time.reference_years->last - time.first_year};
}

double DrawnCurve::in(const Yearly& values, int year) const {
  if (year != kernel::kMeanYear) return values[year];
  double total = 0;
  for (int y = mean_years_.first; y <= mean_years_.last; ++y) total += values[y];
  return total / (mean_years_.last - mean_years_.first + 1);
}

double DrawnCurve::steepness(int year) const {
  return std::min(in(steepness_, year), is_bounded() ? 0.99999 : kInfinity);
}

void DrawnCurve::anchor(const StockSpec& stock, const Draws& draws,
                        double unfished_ssb_per_recruit) {
  ssb_per_recruit_ = unfished_ssb_per_recruit;
  if (!(ssb_per_recruit_ > 1e-15)) {
    throw InputError(stock.place.say(
        fmt::format("{} has no spawning biomass in draw {}. Check its weight, maturity and m.",
                    stock.path, draws.draw + 1)));
  }
  if (stock.r0) r0_ = draws.value(*stock.r0);
  if (stock.ssb0) r0_ = draws.value(*stock.ssb0) / ssb_per_recruit_;
  if (!stock.recruitment.alpha) return;
  const double alpha = draws.value(*stock.recruitment.alpha),
               beta = draws.value(*stock.recruitment.beta);
  const double gain = alpha * ssb_per_recruit_;
  steepness_ = Yearly({kind_ == CurveKind::kBevertonHolt
                           ? gain / (4 + gain)
                           : (kind_ == CurveKind::kRicker ? std::pow(gain, 0.8) : gain) / 5});
  r0_ = kind_ == CurveKind::kConstant ? alpha
        : kind_ == CurveKind::kSegmented
            ? alpha * beta
            : (kind_ == CurveKind::kRicker ? std::log(gain) : gain - 1) / (beta * ssb_per_recruit_);
  if (kind_ != CurveKind::kConstant && !(gain > 1 && beta > 0)) {
    throw InputError(stock.place.say(fmt::format(
        "in draw {}, {} has no unfished equilibrium: beta must be above 0, and alpha above {:.4g}, "
        "the recruits that replace a unit of SSB. Check their units, or set unfished_years.",
        draws.draw + 1, stock.path, 1 / ssb_per_recruit_)));
  }
}

}  // namespace shoal

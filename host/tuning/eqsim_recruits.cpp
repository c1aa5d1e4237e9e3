#include "host/tuning/eqsim_recruits.hpp"

#include <fmt/core.h>

#include "host/operating_model/state/draws.hpp"

namespace shoal {

namespace {

void set(OmRows& om, int row, int replicate, double value) {
  const std::size_t at = om.place(row, replicate);
  om.singles[at] = static_cast<float>(value);
  if (!om.doubles.empty()) om.doubles[at] = value;
}

std::array<double, kernel::kCurveRows> rows_of(const RecruitFit& fit) {
  const bool is_segmented = fit.form == RecruitFit::Form::kSegmented;
  std::array<double, kernel::kCurveRows> rows{};
  rows[kernel::kAlpha] = fit.alpha;
  rows[kernel::kBeta] = is_segmented ? 0 : fit.beta;
  rows[kernel::kFlatAbove] = is_segmented ? fit.beta : 1e30;
  rows[kernel::kForm] =
      fit.form == RecruitFit::Form::kRicker ? kernel::kRicker : kernel::kBevertonHolt;
  return rows;
}

YearSpan years_in(const std::string& text, YearSpan history) {
  if (text.empty()) return history;
  const Names ends = split(text, ':');
  const double first = to_number(ends[0]).value_or(-1),
               last = ends.size() == 2 ? to_number(ends[1]).value_or(-1) : -1;
  if (first < history.first || last > history.last || first > last)
    throw InputError(fmt::format("--recruitment-years {}: write it as FIRST:LAST, within {} to {}.",
                                 quote(text), history.first, history.last));
  return {static_cast<int>(first), static_cast<int>(last)};
}

}  // namespace

RefittedRecruits::RefittedRecruits(const Study& study, int model, int stock,
                                   const ReferencePointRequest& request, double blim)
    : study_(study),
      model_(study.models[model]),
      stock_(stock),
      curves_(request.curves.empty() ? Names{"ricker", "segmented"} : request.curves),
      years_(years_in(request.recruitment_years, model_.spec.time.history())),
      blim_(blim) {
  const Names valid{"ricker", "segmented", "beverton_holt", "segmented_at_blim"};
  for (const std::string& curve : curves_) {
    if (position(valid, curve) < 0)
      throw InputError(
          fmt::format("--curves: there is no curve {}. {}", quote(curve), suggest(curve, valid)));
  }
  if (model_.spec.time.seasons > 1 && !model_.spec.stocks[stock].ages_yearly)
    throw InputError(
        "recruitment can be fitted afresh only for a stock that spawns once a year. Leave out "
        "--curves and --recruitment-years.");
  kernel::StockRecruit& kind = model_.layout.model.stock[stock].recruitment;
  kind.forms = 1U << kernel::kBevertonHolt | 1U << kernel::kRicker;
  kind.flat_topped = true, kind.depensatory = false;
}

std::vector<RecruitPair> RefittedRecruits::pairs_of(const OmRows& om, int replicate) const {
  const kernel::StockModel& stock = model_.layout.model.stock[stock_];
  const int first_year = model_.spec.time.first_year;
  std::vector<RecruitPair> pairs;
  for (int y = std::max(years_.first - first_year, stock.first_age); y <= years_.last - first_year;
       ++y) {
    const RecruitPair pair{om.at(stock.series.ssb + y - stock.first_age, replicate),
                           om.at(stock.series.recruits + y, replicate)};
    if (pair.ssb > 0 && pair.recruits > 0) pairs.push_back(pair);
  }
  if (pairs.size() < 5)
    throw InputError(fmt::format(
        "{} has {} of SSB and recruits in {} to {}, and a fit needs five. Name more years, or "
        "leave out --curves and --recruitment-years.",
        quote(model_.name), counted(count_of(pairs), "pair"), years_.first, years_.last));
  return pairs;
}

RecruitFit RefittedRecruits::fit_curve(const std::string& curve,
                                       std::span<const RecruitPair> sample, double lowest) const {
  return curve == "ricker"          ? fit_ricker(sample)
         : curve == "segmented"     ? fit_segmented(sample, lowest)
         : curve == "beverton_holt" ? fit_beverton_holt(sample)
                                    : fit_segmented_at(sample, blim_);
}

// The curve is a median, and its noise is cut at 3 SD.
OmRows RefittedRecruits::refit(OmRows om, std::vector<int>& counts) const {
  const kernel::StockRecruit& place = model_.layout.model.stock[stock_].recruitment;
  const Timeline& time = model_.spec.time;
  counts.resize(curves_.size());
  om.id |= std::uint64_t{1} << 63;
  for (int r = 0; r < om.replicates.count; ++r) {
    if (om.status[r] != FitStatus::kKept) continue;
    const int replicate = om.replicates.first + r;
    const Draws draws{study_.seed, replicate / study_.futures_per_draw, replicate, time};
    const std::vector<RecruitPair> pairs = pairs_of(om, r),
                                   sample = resampled(pairs, study_.seed, draws.draw);
    std::vector<RecruitFit> fits;
    for (const std::string& curve : curves_)
      fits.push_back(fit_curve(curve, sample, lowest_ssb(pairs)));
    const auto best = std::ranges::min_element(fits, {}, &RecruitFit::log_sd);
    ++counts[best - fits.begin()];
    Autoregression noise{best->log_sd, best->autocorrelation(pairs)};
    for (int y = time.history_years; y <= time.years; ++y) {
      for (int row = 0; const double value : rows_of(*best))
        set(om, place.rows.at(y) + row++, r, value);
      const double deviation = noise.next(draws.normal(hash_of("refitted recruits"), y));
      set(om, place.multiplier.at(y), r,
          std::exp(std::clamp(deviation, -3 * noise.sd, 3 * noise.sd)));
    }
  }
  return om;
}

std::string RefittedRecruits::describe(const std::vector<int>& counts) const {
  Names shares;
  for (std::size_t i = 0; i < curves_.size(); ++i)
    shares.push_back(
        fmt::format("{} {:.0f}%", curves_[i],
                    100.0 * counts[i] / std::accumulate(counts.begin(), counts.end(), 0)));
  return fmt::format(
      "{}: recruitment is fitted afresh to the recruits of {} to {}. The best curves: {}.",
      model_.name, years_.first, years_.last, join(shares));
}

}  // namespace shoal

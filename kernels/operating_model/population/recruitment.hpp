// The stock-recruit curves, their equilibria, and the wait from birth to recruitment.
#pragma once

#include "kernels/maths/elementary.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal::kernel {

// The recruits now due, what the curve alone would give, and then the SSB of as many spawnings as
// the first age, the latest first.
enum RecruitQueueRow { kRecruitsDue, kCurveRecruits, kParentSsb };

// With p the SSB up to where the curve is flat:
//   Beverton-Holt  alpha p / (1 + beta p); with beta = 0 it is a segmented regression
//   Ricker         alpha p exp(-beta p)
//   Ricker-power   alpha p exp(beta (1 - p / flat)^power)
// Depensation multiplies any of them by lift x SSB / (SSB + halving).
template <class V>
struct RecruitCurve {
  const StockRecruit& kind;
  ConstRows<V> rows;

  SHOAL_INLINE V at(V ssb) const {
    const V recruits = compensated(kind.flat_topped ? min(ssb, rows[kFlatAbove]) : ssb);
    return kind.depensatory ? recruits * depensation(ssb) : recruits;
  }

  // The recruits that replace themselves. Not positive where the stock would die out.
  SHOAL_INLINE V equilibrium(V ssb_per_recruit) const {
    V recruits = balance(ssb_per_recruit);
    // From above, this falls to the upper of the two equilibria, or to none.
    for (int i = 0; kind.depensatory && i < 200; ++i) {
      const V share = max(depensation(max(recruits, V(0)) * ssb_per_recruit), V(1e-12));
      recruits = share * balance(share * ssb_per_recruit);
    }
    return recruits;
  }

  SHOAL_INLINE bool has(CurveForm form) const { return ((kind.forms >> form) & 1U) != 0; }
  SHOAL_INLINE V where(CurveForm form, V own, V other) const {
    return kind.forms == 1U << form ? own
                                    : select(rows[kForm] == V(static_cast<int>(form)), own, other);
  }
  SHOAL_INLINE V depensation(V ssb) const { return rows[kLift] * ssb / (ssb + rows[kHalving]); }

  SHOAL_INLINE V compensated(V parents) const {
    const V eggs = rows[kAlpha] * parents, crowding = rows[kBeta] * parents;
    V recruits = has(kBevertonHolt) ? eggs / (V(1) + crowding) : eggs;
    if (has(kRicker)) recruits = where(kRicker, eggs * exp(-crowding), recruits);
    if (has(kRickerPower)) {
      const V room = max(V(1) - parents / rows[kFlatAbove], V(1e-30));
      recruits = where(kRickerPower, eggs * exp(rows[kBeta] * pow(room, rows[kPower])), recruits);
    }
    return recruits;
  }

  SHOAL_INLINE V balance(V ssb_per_recruit) const {
    const V replacement = rows[kAlpha] * ssb_per_recruit, beta = max(rows[kBeta], V(1e-100));
    V ssb = (replacement - V(1)) / beta;
    if (has(kRicker)) ssb = where(kRicker, log(replacement) / beta, ssb);
    if (has(kRickerPower)) {
      const V room = pow(max(-log(replacement) / beta, V(1e-30)), V(1) / rows[kPower]);
      ssb = where(kRickerPower, rows[kFlatAbove] * (V(1) - room), ssb);
    }
    if (!kind.flat_topped) return ssb / ssb_per_recruit;
    const V most = compensated(rows[kFlatAbove]);
    return select(most * ssb_per_recruit >= rows[kFlatAbove], most, ssb / ssb_per_recruit);
  }
};

template <class V>
SHOAL_INLINE RecruitCurve<V> recruit_curve(const StockModel& stock, const Memory<V>& memory,
                                           int year) {
  return {stock.recruitment, memory.om.from(stock.recruitment.rows.at(year))};
}

// The SSB that gave birth to the coming recruits. It makes room for the next spawning's.
template <class V>
SHOAL_INLINE V take_parent_ssb(const StockModel& stock, const Memory<V>& memory) {
  const Rows<V> earlier = memory.scratch.from(stock.recruit_queue + kParentSsb);
  const V parents = earlier[stock.first_age - 1];
  for (int lag = stock.first_age - 1; lag > 0; --lag) earlier.set(lag, earlier[lag - 1]);
  return parents;
}

// Sets the recruits that are due in `year` from these parents, and returns them.
template <class V>
SHOAL_INLINE V recruitment(const StockModel& stock, const Memory<V>& memory, int year, V parents) {
  const V mean = recruit_curve(stock, memory, year).at(parents);
  V due = mean * memory.om[stock.recruitment.multiplier.at(year)];
  if (stock.recruitment.stated != kNoRow) {
    const V stated = memory.om[stock.recruitment.stated + year];
    due = select(is_present(stated), stated, due);
  }
  memory.scratch.set(stock.recruit_queue + kCurveRecruits, mean);
  memory.scratch.set(stock.recruit_queue + kRecruitsDue, due);
  return due;
}

// In the model's first year earlier SSB is not known, so this stands in for it.
template <class V>
SHOAL_INLINE void start_recruit_queue(const StockModel& stock, const Memory<V>& memory, int year,
                                      V ssb) {
  memory.scratch.from(stock.recruit_queue + kParentSsb).fill(stock.first_age, ssb);
  recruitment(stock, memory, year, ssb);
}

}  // namespace shoal::kernel

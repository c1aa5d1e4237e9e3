// What a perceived stock takes from the true one besides its numbers: biology and selectivity as
// means of recent years, the stock-recruit curve, and how the fleets share a TAC.
#pragma once

#include "kernels/procedure/forecast/perceived_stock.hpp"
#include "kernels/procedure/settings.hpp"

namespace shoal::kernel {

template <class V>
class Beliefs {
 public:
  SHOAL_INLINE explicit Beliefs(const Occasion<V>& at)
      : at_(at),
        truth_(at.model),
        perception_(at.model.perception),
        settings_(at.settings.forecast),
        stock_(at.model, at.memory) {}

  // What stays the same from one decision to the next.
  SHOAL_APART void take_fixed() const {
    for (int i = perception_.changing_beliefs; i < perception_.beliefs.count; ++i) {
      const Belief& belief = perception_.beliefs[i];
      stock_.rows.from(belief.to).copy(at_.memory.om.from(belief.from.first), belief.width);
    }
    stock_.rows.set(perception_.ones, V(1));
    stock_.rows.set(perception_.last_effort, V(1));
    stock_.rows.from(stock_.model.fleet[0].ceiling).fill(kPatterns * truth_.seasons, V(1e6));
    for (int i = 0; i < truth_.fleets; ++i) {
      const FleetModel& fleet = truth_.fleet[i];
      stock_.pattern(kUsualPattern, i)
          .copy(at_.memory.om.from(settings_.takes_tac_pattern
                                       ? fleet.ratio
                                       : fleet.reference + settings_.stock * truth_.seasons),
                truth_.seasons);
    }
    for (int area = 0; area < truth_.area_controls.count; ++area) {
      const int row = truth_.area_controls[area].rows + kAreaStart;
      stock_.state().set(row, at_.memory.scratch[row]);
    }
  }

  // The means of the years up to this one.
  SHOAL_INLINE void take_means(int last) const {
    for (int i = 0; i < perception_.changing_beliefs; ++i) {
      const Belief& belief = perception_.beliefs[i];
      const int count = years_in_mean(belief);
      if (count == 0) continue;
      const Years years{last < count ? 0 : last - count + 1, last < 0 ? 0 : last};
      take(belief, years, years);
    }
    if (truth_.shape == Shape::kSimple &&
        truth_.vulnerabilities[0].taken[kDeadNumbers].stride > 0 && settings_.selectivity_years > 0)
      rescale_selectivity();
  }

  // Before a year is run: what has no mean, and the controls that hold in it.
  SHOAL_INLINE void take_year(int year) const {
    for (int i = 0; i < perception_.changing_beliefs; ++i) {
      const Belief& belief = perception_.beliefs[i];
      if (years_in_mean(belief) > 0) continue;
      const int own = belief.kind == Belief::kCurve ? year - settings_.regime_delay : year;
      const int now = own < 0 ? 0 : own, next = own < 0 ? 0 : own + 1;
      take(belief, {now, now}, {next, next});
    }
    for (int u = 0; u < truth_.units; ++u) {
      const UnitModel& unit = truth_.unit[u];
      for (int i = 0; i < unit.control_count; ++i)
        stock_.rows.set(
            stock_.model.unit[u].controls + i,
            at_.memory
                .record[unit.controls + i * truth_.years + (year < at_.year ? year : at_.year)]);
    }
  }

 private:
  SHOAL_INLINE int years_in_mean(const Belief& belief) const {
    return belief.kind == Belief::kCurve         ? 0
           : belief.kind == Belief::kSelectivity ? settings_.selectivity_years
                                                 : settings_.biology_years;
  }

  SHOAL_APART void take(const Belief& belief, Years now, Years next) const {
    for (int later = 0; later <= (belief.has_next_year ? 1 : 0); ++later) {
      const Years years = later == 0 ? now : next;
      const Rows<V> to = stock_.rows.from(belief.to + later * belief.width);
      for (int row = 0; row < belief.width; ++row) {
        V sum = V(0);
        for (int year = years.first; year <= years.last; ++year)
          sum = sum + at_.memory.om[belief.from.at(year) + row];
        const V mean = sum / V(years.last - years.first + 1);
        to.set(row, belief.kind == Belief::kMortality ? believed_mortality(mean) : mean);
      }
    }
  }

  SHOAL_INLINE V believed_mortality(V m) const {
    const ConstRows<V> om = at_.memory.om;
    if (perception_.m.first != kNoRow) m = om[perception_.m.at(at_.year)] / V(truth_.seasons);
    return perception_.m_scale.first == kNoRow ? m : m * om[perception_.m_scale.at(at_.year)];
  }

  // The simple population's F is the multiple of a selectivity that peaks at 1, and a mean of such
  // curves may not.
  SHOAL_INLINE void rescale_selectivity() const {
    const Vulnerability& own = stock_.model.vulnerabilities[0];
    const Rows<V> killed = stock_.rows.from(own.taken[kDeadNumbers].first),
                  landed = stock_.rows.from(own.taken[kLandedWeight].first);
    const int ages = truth_.stock[0].ages;
    const V peak = max_of<V>({killed.view(), ages});
    for (int a = 0; a < ages; ++a) killed.set(a, killed[a] / peak), landed.set(a, landed[a] / peak);
  }

  const Occasion<V>& at_;
  const Model& truth_;
  const Perception& perception_;
  const ForecastSettings& settings_;
  PerceivedStock<V> stock_;
};

}  // namespace shoal::kernel

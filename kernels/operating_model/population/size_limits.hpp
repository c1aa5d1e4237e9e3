// A trajectory's own vulnerability at age, under its procedure's selectivity, retention and
// discarding. Both curves are read as a fleet's own are: selectivity at each age's mean length, and
// retention fish by fish, over the age's spread of lengths.
#pragma once

#include "kernels/operating_model/population/controls.hpp"
#include "kernels/operating_model/population/length_curve.hpp"

namespace shoal::kernel {

// The lengths of a patch's fish that a gear keeps, in the lanes where a procedure limits them. An
// upper size alone cuts off the usual retention.
template <class V>
class LegalSizes {
 public:
  SHOAL_INLINE LegalSizes(const Steps<V>& steps, const Patch& patch, int gear)
      : LegalSizes(Controls<V>(steps.model(), steps.memory(), steps.when().year),
                   steps.model().gear[gear].first_fleet,
                   steps.now(steps.parts(patch, gear).length).from(patch.ages),
                   steps.now(steps.parts(patch, gear).retention).from(2 * patch.ages)) {}

  SHOAL_INLINE Mask<V> are_set() const { return is_present(least_) || is_present(most_); }
  SHOAL_INLINE V longest() const { return or_else(most_, V(100) * sizes_[kLinf]); }

  // The curve over the fish of a mean length, or over their weight.
  SHOAL_INLINE typename LengthCurve<V>::AtAge over(V length, bool by_weight) const {
    return curve_.over(
        by_weight ? length * sizes_[kWeightCentre] : length,
        length_sd(length, sizes_[by_weight ? kWeightSpread : kLengthCv], sizes_[kLinf]));
  }

  // The share that is kept of those fish, or of their weight, given the share that usually is.
  SHOAL_INLINE V kept(V length, bool by_weight, V usual) const {
    const typename LengthCurve<V>::AtAge fish = over(length, by_weight);
    const V legal = fish.below(longest()), all = max(fish.below(V(100) * sizes_[kLinf]), V(1e-20));
    return select(is_present(least_), legal,
                  select(is_present(most_), usual * (legal / all), usual));
  }

 private:
  SHOAL_INLINE LegalSizes(const Controls<V>& controls, int fleet, ConstRows<V> sizes,
                          ConstRows<V> usual)
      : sizes_(sizes),
        least_(controls.length(fleet, kSizeLimit)),
        most_(controls.length(fleet, kMaxSize)),
        curve_(select(is_present(least_), or_else(controls.length(fleet, kRetentionL5), least_),
                      usual[kUsualL5]),
               or_else(least_, usual[kUsualFull]), sizes[kLinf],
               select(is_present(least_), or_else(controls.of(fleet, kRetentionAtLinf), V(1)),
                      usual[kUsualAtLinf])) {}

  ConstRows<V> sizes_;
  V least_, most_;
  LengthCurve<V> curve_;
};

// A curve's highest value over the year's seasons, and over the sexes and ages of a patch's stock.
template <class V>
SHOAL_INLINE V peak_of(const LengthCurve<V>& curve, const Steps<V>& steps, const Patch& patch,
                       int gear) {
  const Model& model = steps.model();
  const Span patches = model.stock[model.cells[patch.cell].stock].patches;
  V peak = V(1e-20);
  for (int p = patches.first; p < patches.end; ++p) {
    if (model.patches[p].area != patch.area) continue;
    const ByYear lengths = steps.parts(model.patches[p], gear).length;
    for (int season = 0; season < (lengths.season_stride == 0 ? 1 : model.seasons); ++season) {
      for (int a = 0; a < patch.ages; ++a)
        peak = max(peak, curve.at(steps.memory().om[lengths.at({steps.when().year, season}) + a]));
    }
  }
  return peak;
}

// Leaves the share of each age that a unit of the gear's F meets in the step.
template <class V>
SHOAL_INLINE void select_fish(const Steps<V>& steps, const Patch& patch, int gear, Rows<V> met) {
  const Model& model = steps.model();
  const int fleet = model.gear[gear].first_fleet;
  const Controls<V> controls(model, steps.memory(), steps.when().year);
  const VulnerabilityParts& parts = steps.parts(patch, gear);
  const ConstRows<V> length = steps.now(parts.length);
  met.copy(steps.now(parts.selectivity), patch.ages);
  const V full = controls.length(fleet, kSelectivityFull);
  if (!any(is_present(full))) return;
  const LengthCurve<V> curve(or_else(controls.length(fleet, kSelectivityL5), full), full,
                             length[patch.ages + kLinf],
                             or_else(controls.of(fleet, kSelectivityAtLinf), V(1)));
  const V peak = parts.rescales ? peak_of(curve, steps, patch, gear) : V(1);
  for (int a = 0; a < patch.ages; ++a)
    met.set(a, select(is_present(full), curve.at(length[a]) / (peak * V(model.seasons)), met[a]));
}

template <class V>
SHOAL_INLINE V unless_negligible(V share) {
  return select(share < V(1e-12), V(0), share);
}

template <class V>
SHOAL_FUNCTION void fit_gear(const Steps<V>& steps, const Patch& patch, int gear) {
  const Model& model = steps.model();
  const int fleet = model.gear[gear].first_fleet;
  const Controls<V> controls(model, steps.memory(), steps.when().year);
  const VulnerabilityParts& parts = steps.parts(patch, gear);
  const ConstRows<V> length = steps.now(parts.length), retention = steps.now(parts.retention),
                     usual = steps.now(model.fleet_controls[fleet].discarding);
  const V keeping =
      V(1) -
      or_else(clamp(controls.of(fleet, kDiscardRate) * controls.error(patch.area, kDiscardError),
                    V(0), V(1)),
              usual[0]);
  const V dying = or_else(clamp(controls.of(fleet, kDiscardMortality), V(0), V(1)), usual[1]);
  const LegalSizes<V> legal(steps, patch, gear);
  const bool has_limits = any(legal.are_set());
  const Rows<V> killed = steps.own_taken(patch, gear, kDeadNumbers);
  select_fish(steps, patch, gear, killed);

  for (int a = 0; a < patch.ages; ++a) {
    const V met = unless_negligible(killed[a]);
    V fish = retention[a], weight = retention[patch.ages + a];
    if (has_limits)
      fish = legal.kept(length[a], false, fish), weight = legal.kept(length[a], true, weight);
    const V landed = met * unless_negligible(fish) * keeping,
            landed_by_weight = met * unless_negligible(weight) * keeping;
    const V tonnes =
        (parts.sorts_landings ? landed_by_weight : landed) * steps.now(parts.landed_weight)[a];
    const V discarded = max(met - (parts.sorts_discards ? landed_by_weight : landed), V(0)) * dying;
    killed.set(a, landed + (met - landed) * dying);
    steps.own_taken(patch, gear, kLandedNumbers).set(a, landed);
    steps.own_taken(patch, gear, kLandedWeight).set(a, tonnes);
    steps.own_taken(patch, gear, kDeadWeight)
        .set(a, fma(discarded, steps.now(parts.discard_weight)[a], tonnes));
  }
}

template <class V>
SHOAL_INLINE void fit_gears(const Steps<V>& steps) {
  const Model& model = steps.model();
  const When when = steps.when();
  if (!model.vulnerabilities_vary &&
      (when.season > 0 || (when.year > model.history_years &&
                           !Controls<V>(model, steps.memory(), when.year).have_changed())))
    return;
  for (int p = 0; p < model.patches.count; ++p) {
    const Span own = model.area[model.patches[p].area].gears;
    for (int g = own.first; g < own.end; ++g) fit_gear(steps, model.patches[p], g);
  }
}

}  // namespace shoal::kernel

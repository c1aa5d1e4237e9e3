// A trajectory's own vulnerability at age, under its procedure's selectivity, retention and
// discarding.
#pragma once

#include "kernels/operating_model/population/controls.hpp"

namespace shoal::kernel {

// Double-normal selectivity by length, averaged over a normal spread of lengths. Each limb is a
// Gaussian, so the average has a closed form.
template <class V>
class LengthCurve {
 public:
  // The curve rises from 5% at `l5` to 1 at `full`, falls to `at_linf`, and is 0 above `most`.
  SHOAL_INLINE LengthCurve(V l5, V full, V linf, V at_linf, V most) : full_(full), most_(most) {
    const V width = max(full - l5, V(1e-5) * linf), reach = max(linf - full, V(1e-5) * linf);
    rising_ = V(5.991464547107982) / (width * width);  // -2 log 0.05
    falling_ =
        select(linf > full, V(-2) * log(clamp(at_linf, V(1e-6), V(1))) / (reach * reach), V(0));
  }

  SHOAL_FUNCTION V mean_at(V length, V sd) const {
    const Limb rise = limb(rising_, length, sd), fall = limb(falling_, length, sd);
    return fma(rise.height, rise.below(min(full_, most_)),
               fall.height * (fall.below(max(most_, full_)) - fall.below(full_)));
  }

 private:
  struct Limb {
    V height, centre, inverse_sd;
    SHOAL_INLINE V below(V length) const { return normal_cdf((length - centre) * inverse_sd); }
  };

  SHOAL_INLINE Limb limb(V precision, V length, V sd) const {
    const V widening = fma(precision * sd, sd, V(1)), root = sqrt(widening), gap = length - full_;
    return {exp(V(-0.5) * precision * gap * gap / widening) / root, full_ + gap / widening,
            root / sd};
  }

  V full_, most_, rising_, falling_;
};

template <class V>
SHOAL_FUNCTION void fit_gear(const Steps<V>& steps, const Patch& patch, int gear) {
  const Model& model = steps.model();
  const int fleet = model.gear[gear].first_fleet;
  const Controls<V> controls(model, steps.memory(), steps.when().year);
  const VulnerabilityParts& parts = model.vulnerability_parts[model.vulnerability_of(patch, gear)];
  const ConstRows<V> length = steps.now(parts.length),
                     usual = steps.now(model.fleet_controls[fleet].discarding);
  const V linf = length[patch.ages], cv = length[patch.ages + 1],
          error = controls.error(patch.area, kSizeError), never = V(100) * linf;

  const V full = controls.of(fleet, kSelectivityFull) * error,
          least = controls.of(fleet, kSizeLimit) * error,
          most = controls.of(fleet, kMaxSize) * error;
  const LengthCurve<V> selected(or_else(controls.of(fleet, kSelectivityL5) * error, full), full,
                                linf, or_else(controls.of(fleet, kSelectivityAtLinf), V(1)), never);
  const V limit = or_else(least, -linf);
  const LengthCurve<V> legal(or_else(controls.of(fleet, kRetentionL5) * error, limit), limit, linf,
                             or_else(controls.of(fleet, kRetentionAtLinf), V(1)),
                             or_else(most, never));
  const V keeping =
      V(1) -
      or_else(clamp(controls.of(fleet, kDiscardRate) * controls.error(patch.area, kDiscardError),
                    V(0), V(1)),
              usual[0]);
  const V dying = or_else(clamp(controls.of(fleet, kDiscardMortality), V(0), V(1)), usual[1]);

  for (int a = 0; a < patch.ages; ++a) {
    const V sd = max(cv * length[a], V(1e-4) * linf);
    V met = steps.now(parts.selectivity)[a], kept = steps.now(parts.retention)[a];
    if (any(is_present(full)))
      met = select(is_present(full), selected.mean_at(length[a], sd) / V(model.seasons), met);
    // An upper size alone leaves the usual retention of the small fish.
    if (any(is_present(least) || is_present(most)))
      kept = select(is_present(least) || is_present(most),
                    legal.mean_at(length[a], sd) * select(is_present(least), V(1), kept), kept);
    met = select(met < V(1e-12), V(0), met);
    const V landed = met * select(kept < V(1e-12), V(0), kept) * keeping,
            discarded = (met - landed) * dying;
    const V tonnes = landed * steps.now(parts.landed_weight)[a];
    steps.own_taken(patch, gear, kLandedNumbers).set(a, landed);
    steps.own_taken(patch, gear, kDeadNumbers).set(a, landed + discarded);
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

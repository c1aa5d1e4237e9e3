// What a procedure has set besides a TAC, as the fleets carry it out in one year.
#pragma once

#include "kernels/operating_model/population/steps.hpp"

namespace shoal::kernel {

template <class V>
SHOAL_INLINE V or_else(V value, V otherwise) {
  return select(is_present(value), value, otherwise);
}

template <class V>
class Controls {
 public:
  SHOAL_INLINE Controls(const Model& model, const Memory<V>& memory, int year)
      : model_(model), memory_(memory), year_(year) {}

  SHOAL_INLINE V of(int fleet, Control control) const {
    return now(model_.fleet_controls[fleet].series[control]);
  }
  SHOAL_INLINE V error(int area, ControlError kind) const {
    return memory_.om[model_.unit[model_.area[area].unit].control_errors[kind].at(year_)];
  }
  // A length that is set, as the fleet carries it out.
  SHOAL_INLINE V length(int fleet, Control control) const {
    return of(fleet, control) * error(model_.fleet[fleet].area, kSizeError);
  }
  SHOAL_INLINE V of_area(int area, AreaRow row) const {
    return model_.area_controls.count == 0 ? V(1) : rows(area)[row];
  }

  // The F that a fleet's effort gives, or else `otherwise` times its last one.
  SHOAL_INLINE V f_at_effort(int fleet, int season, V otherwise) const {
    const FleetControls& own = model_.fleet_controls[fleet];
    const int area = model_.fleet[fleet].area;
    return max(V(0), or_else(of(fleet, kEffort), otherwise)) * memory_.om[own.last_f + season] *
           memory_.om[own.catchability.at(year_)] * error(area, kEffortError) *
           of_area(area, kAreaEffort);
  }

  // Whether any has just been set to a new value.
  SHOAL_INLINE bool have_changed() const {
    Mask<V> changed = every_lane<V>(false);
    for (int u = 0; u < model_.units; ++u) {
      for (int i = 0; i < model_.unit[u].control_count; ++i) {
        const int row = model_.unit[u].controls + i * model_.years + year_;
        changed = changed || (is_present(memory_.record[row]) &&
                              !(memory_.record[row] == memory_.record[row - 1]));
      }
    }
    return any(changed);
  }

  // When the projection starts.
  SHOAL_INLINE void measure_areas() const {
    for (int area = 0; area < model_.area_controls.count; ++area)
      rows(area).set(kAreaStart, exploitable(Steps<V>(model_, memory_, {year_, 0}), area));
  }

  // At the start of the year. Effort first follows the fish, and then leaves what is closed.
  SHOAL_FUNCTION void spread_effort(const Steps<V>& steps, int unit) const {
    const V moving = clamp(or_else(now(model_.unit[unit].reallocation), V(1)), V(0), V(1));
    V usual = V(1e-25), wanted = V(1e-25), open = V(0), shares = V(1e-25), open_shares = V(0);
    for (int area = 0; area < model_.areas; ++area) {
      if (model_.area[area].unit != unit) continue;
      const V drawn = attraction(steps, area), effort = last_effort(area),
              share = share_of_tac(area);
      const V closed =
          V(1) - clamp(or_else(now(model_.area_controls[area].open), V(1)), V(0), V(1));
      const V own = V(1) - min(closed * error(area, kClosureError), V(1));
      rows(area).set(kAreaOpen, own);
      // A fixed catch stays with its fleet, so it can only move within the area.
      rows(area).set(kAreaFixed, select(closed < V(1), fma(V(1) - own, moving, own), own));
      rows(area).set(kAreaEffort, own * drawn);
      usual = usual + effort;
      wanted = fma(effort, drawn, wanted);
      open = fma(effort * drawn, own, open);
      shares = shares + share;
      open_shares = fma(share, own, open_shares);
    }
    for (int area = 0; area < model_.areas; ++area) {
      if (model_.area[area].unit != unit) continue;
      rows(area).set(kAreaEffort,
                     rows(area)[kAreaEffort] * (usual / wanted) * crowding(open / wanted, moving));
      rows(area).set(kAreaShare, rows(area)[kAreaOpen] * crowding(open_shares / shares, moving));
    }
  }

 private:
  SHOAL_INLINE V now(int series) const {
    return series == kNoRow ? missing<V>() : memory_.record[series + year_];
  }
  SHOAL_INLINE Rows<V> rows(int area) const {
    return memory_.scratch.from(model_.area_controls[area].rows);
  }

  // The multiplier on what is open.
  SHOAL_INLINE static V crowding(V open, V moving) {
    return select(open > V(0), fma(V(1) - open, moving, open) / open, V(0));
  }

  SHOAL_INLINE static V exploitable(const Steps<V>& steps, int area) {
    const Model& model = steps.model();
    V biomass = V(1e-25);
    for (int p = 0; p < model.patches.count; ++p) {
      const Patch& patch = model.patches[p];
      if (patch.area != area) continue;
      steps.spread(patch);
      const Span own = model.area[area].gears;
      for (int g = own.first; g < own.end; ++g)
        biomass = biomass +
                  dot(steps.fish(patch), steps.usually_taken(patch, g, kLandedWeight), patch.ages) /
                      V(own.count());
    }
    return biomass;
  }

  SHOAL_INLINE V attraction(const Steps<V>& steps, int area) const {
    if (model_.effort_power == 0) return V(1);
    return pow(exploitable(steps, area) / rows(area)[kAreaStart], V(model_.effort_power));
  }

  SHOAL_INLINE V last_effort(int area) const {
    V f = V(0);
    for (int i = 0; i < model_.fleets; ++i) {
      for (int season = 0; season < model_.seasons && model_.fleet[i].area == area; ++season)
        f = f + memory_.om[model_.fleet_controls[i].last_f + season];
    }
    const float size = model_.area_controls[area].size;
    return f * (size < 0 ? rows(area)[kAreaStart] : V(size));
  }

  SHOAL_INLINE V share_of_tac(int area) const {
    V share = V(0);
    for (int i = 0; i < model_.fleets; ++i) {
      if (model_.fleet[i].area == area) share = share + memory_.om[model_.fleet[i].share];
    }
    return share;
  }

  const Model& model_;
  Memory<V> memory_;
  int year_;
};

}  // namespace shoal::kernel

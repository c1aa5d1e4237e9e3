// Where a sweep gets its conditioned draws from.
#pragma once

#include <map>
#include <mutex>

#include "host/operating_model/state/fit.hpp"
#include "host/study/study.hpp"

namespace shoal {

// Up to kRowWidth draws of one conditioning.
struct DrawSet {
  int conditioning = 0, number = 0;

  int first_draw() const { return number * kernel::kRowWidth; }
  auto operator<=>(const DrawSet&) const =
      default;  // NOLINT(modernize-use-nullptr): wrongly raised
};

// The set that holds the study's last draw ends there.
int draws_in(const Study& study, DrawSet draw_set);
// In order, the sets that some replicates of some models need.
std::vector<DrawSet> draw_sets_needed(const Study& study, const std::vector<int>& models,
                                      int first_replicate, int replicates);

// Fits in their flat form.
using PackedFits = std::vector<double>;
PackedFits condition_draws(const Study& study, DrawSet draw_set);
std::vector<Fit> unpack_fits(const ModelSpec& spec, const PackedFits& packed);

// May be called from several threads at once.
using FitSource = std::function<PackedFits(DrawSet)>;

// Whether each of some replicates of a model was kept.
std::vector<bool> kept_replicates(const Study& study, const FitSource& source, int model,
                                  int first_replicate, int replicates);

// Keeps every set that it has fetched. For work that is small enough to hold in memory.
FitSource remembering(FitSource source);

}  // namespace shoal

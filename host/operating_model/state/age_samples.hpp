// The samples of ages that rules read: real ones, and the draws for future ones.
#pragma once

#include "host/operating_model/state/observed_data.hpp"

namespace shoal {

// Every stock's `mean_age` and `catch_at_age`, for which several fleets' samples are pooled by the
// numbers that they caught; and every fleet's `catch_numbers`, from their table or else from its
// samples and its catch.
void add_real_ages(const kernel::Model& model, const DrawnModel& drawn, ObservedData& observed,
                   int replicate);

// The rows must already hold the observations.
void load_age_samples(Lane rows, const Layout& layout, const DrawnModel& drawn, Names& warnings);

}  // namespace shoal

// The rows of observed numbers at age, and of the environment.
#include <fmt/core.h>

#include "host/operating_model/layout/planner.hpp"

namespace shoal {

// These lie in the record. A survey's series are already placed, as its indices.
void Planner::place_catch_numbers() {
  const bool alone = std::ranges::count_if(spec_.age_samples, [](const AgeSampleSpec& own) {
                       return own.fleet >= 0;
                     }) == 1;
  for (int i = 0; i < count_of(spec_.age_samples); ++i) {
    const AgeSampleSpec& given = spec_.age_samples[i];
    kernel::AgeSample& sample = lists_.age_samples.emplace_back(kernel::AgeSample{
        given.fleet, given.stock, given.counts, given.ages, given.draws, om_, years_});
    if (given.fleet < 0) {
      sample.series = model_.index[given.first_index].series;
      sample.stride =
          model_.index[given.first_index + (given.ages > 1 ? 1 : 0)].series - sample.series;
      continue;
    }
    for (int a = 0; a < given.ages; ++a)
      observed(own_series(fmt::format("catch_numbers_{}", spec_.stocks[given.stock].first_age + a),
                          given.owner, alone),
               ObservedSeries::Kind::kCatchNumbers, i, a);
  }
}

void Planner::place_age_samples() {
  const double years = spec_.time.future_years();
  for (kernel::AgeSample& sample : lists_.age_samples) {
    if (sample.fleet != kernel::kNone) sample.errors = rows(years * sample.ages);
    sample.uniforms = rows(years * sample.draws);
  }
}

// No procedure changes these.
void Planner::place_environment() {
  for (int e = 0; e < count_of(spec_.environment); ++e) {
    const std::string& label = spec_.environment[e].name;
    observed(series("environment." + label, Series::Kind::kReference),
             ObservedSeries::Kind::kEnvironment, e);
    layout_.true_environment.push_back(
        series("true_environment." + label, Series::Kind::kReference));
  }
}

}  // namespace shoal

#include <fmt/core.h>

#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

void check_complete(const Observations& series, const FleetSpec& fleet, const char* what,
                    YearSpan years, Problems& problems) {
  if (series.empty()) {
    problems.error(
        fleet.place,
        fmt::format("the fleet {} has no {} in the data. Add its rows, or remove the fleet.",
                    quote(fleet.name), what));
    return;
  }
  for (int year = years.first; year <= years.last; ++year) {
    const auto next = series.lower_bound(year);
    if (next != series.end() && next->first == year && !std::isnan(next->second.value)) continue;
    const int last =
        next == series.end() ? years.last : std::clamp(next->first - 1, year, years.last);
    const Place& place = (next == series.end() ? series.rbegin()->second : next->second).place;
    problems.error(place, fmt::format("there is a gap in the {} of {}: {} missing. Give every year "
                                      "from {} to {}, with 0 where there was no fishing.",
                                      what, quote(fleet.name),
                                      last > year ? fmt::format("{} to {} are", year, last)
                                                  : fmt::format("{} is", year),
                                      years.first, years.last));
    year = last;
  }
}

void check_index(const ModelSpec& spec, const IndexSpec& index, const Observations& series,
                 Problems& problems) {
  const bool fitted = spec.method == ModelSpec::Method::kSra && index.likelihood_weight > 0;
  const bool resampled = index.future && index.future->noise == IndexFuture::Noise::kResample;
  int usable = 0;
  for (const auto& [year, seen] : series) {
    if (year < spec.time.first_year) {
      problems.error(
          seen.place,
          fmt::format("{} is before the first catch, in {}. Remove the row, or extend the catches.",
                      year, spec.time.first_year));
    }
    if (!spec.time.history().holds(year)) continue;
    if (year >= spec.start_year && seen.value > 0) ++usable;
    if (fitted && seen.value == 0) {
      problems.error(seen.place, fmt::format("the index {} is 0, which a lognormal fit cannot use. "
                                             "Write NA, or set its likelihood_weight to 0.",
                                             quote(index.name)));
    }
    const double log_sd = std::isnan(seen.sd) ? index.log_sd.value_or(kMissing) : seen.sd;
    if ((fitted && !(log_sd > 0)) || (resampled && !(log_sd <= 3))) {
      problems.error(seen.place,
                     fmt::format("the index {} needs a log_sd above 0{} here. Fill in a log_sd or "
                                 "cv column, or set index.{}.log_sd.",
                                 quote(index.name), resampled ? " and at most 3" : "", index.name));
    }
  }
  if (!index.future) return;
  const bool from_residuals = index.future->noise == IndexFuture::Noise::kResiduals ||
                              index.future->residual_autocorrelation;
  if (resampled && (series.empty() || series.begin()->first >= spec.time.first_future())) {
    problems.error(
        index.place,
        fmt::format("index.{} has no historical log_sd to resample. Give its future a number.",
                    index.name));
  } else if (from_residuals && usable < 3) {
    problems.error(index.place, fmt::format("index.{} needs three observations in the modelled "
                                            "history to have residuals. Give its future numbers.",
                                            index.name));
  } else if (!index.q && usable == 0 && !series.empty()) {
    problems.error(
        index.place,
        fmt::format(
            "index.{}.q is needed, since none of its observations falls in the modelled history.",
            index.name));
  }
}

void check_samples(const ModelSpec& spec, const Samples& samples, const std::string& name,
                   int stock, const Place& place, Problems& problems) {
  if ((!samples.lengths.empty() || !samples.mean_length.empty()) && stock >= 0 &&
      !spec.stocks[stock].growth) {
    problems.error(place, fmt::format("{} has length data, so {}.growth is needed.", quote(name),
                                      spec.stocks[stock].path));
  }
  for (const auto* kind : {&samples.ages, &samples.lengths, &samples.stocks}) {
    if (!kind->empty() && kind->begin()->first < spec.time.first_year) {
      problems.error(place, fmt::format("{} has a composition for {}, before the first catch. "
                                        "Remove it, or extend the catches.",
                                        quote(name), kind->begin()->first));
    }
  }
  for (const auto& [year, seen] : samples.mean_weight) {
    if (!(seen.sd > 0))
      problems.error(seen.place, "a mean weight needs an sd above 0. Fill in the sd column.");
  }
  for (const auto& [year, seen] : samples.mean_length) {
    if (!(seen.sd > 0))
      problems.error(seen.place, "a mean length needs an sd above 0. Fill in the sd column.");
  }
}

}  // namespace

void check_data(const ModelSpec& spec, const Place& study, Problems& problems) {
  const Data& data = *spec.data;
  if (spec.time.history_years < 1) {
    problems.error(study, "the data hold no catches or effort.");
    return;
  }
  for (std::size_t i = 0; i < spec.fleets.size(); ++i) {
    const FleetSpec& fleet = spec.fleets[i];
    check_complete(spec.fishing_of(static_cast<int>(i)), fleet,
                   fleet.states_f    ? "F"
                   : fleet.on_effort ? "effort"
                                     : "catch",
                   spec.time.history(), problems);
    check_samples(spec, data.samples[i], fleet.name, spec.stock_of(fleet), fleet.place, problems);
  }
  for (std::size_t i = 0; i < spec.indices.size(); ++i) {
    const IndexSpec& index = spec.indices[i];
    check_index(spec, index, data.indices[i], problems);
    check_samples(spec, data.samples[spec.fleets.size() + i], index.name, spec.stock_of(index),
                  index.place, problems);
  }
}

}  // namespace shoal

#include "host/operating_model/state/environment.hpp"

namespace shoal {

DrawnEnvironment::DrawnEnvironment(const ModelSpec& spec, int series, const Draws& draws)
    : spec_(&spec.environment[series]),
      history_years_(draws.time.history_years),
      on_recruits_(draws.value(spec_->on_recruits)),
      on_m_(draws.value(spec_->on_m)),
      values_(draws.time.years + 1, kMissing) {
  std::vector<double> past;
  for (const auto& [year, seen] : spec.data->environment[series]) {
    const int y = year - draws.time.first_year;
    if (y < history_years_) past.push_back(seen.value);
    if (y >= 0 && y < count_of(values_)) values_[y] = seen.value;
  }
  observed_ = values_;
  past_mean_ = !past.empty() ? mean(past) : spec_->mean ? draws.path(*spec_->mean)[0] : 0;
  for (const double value : past) sd_ += (value - past_mean_) * (value - past_mean_);
  sd_ = spec_->sd ? draws.value(*spec_->sd) : std::sqrt(sd_ / (count_of(past) - 1));

  const Yearly centre = spec_->mean ? draws.path(*spec_->mean) : Yearly({past_mean_});
  const double correlation = spec_->autocorrelation ? draws.value(*spec_->autocorrelation)
                             : past.size() < 3      ? 0
                                                    : autocorrelation_of(past);
  Autoregression anomaly{sd_, correlation,
                         values_[history_years_ - 1] - centre[history_years_ - 1]};
  const std::uint64_t stream = hash_of("environment." + spec_->name);
  for (int y = history_years_; y < count_of(values_); ++y) {
    if (!std::isnan(values_[y])) {
      anomaly.value = values_[y] - centre[y];
      continue;
    }
    values_[y] = centre[y] + anomaly.next(draws.normal(stream, y));
    observed_[y] = values_[y] + draws.value(spec_->observation_sd) * draws.normal(stream + 1, y);
  }
}

double DrawnEnvironment::effect(double slope, int stock, int year) const {
  const int cause = year - spec_->delay;
  if (slope == 0 || !spec_->acts_on(stock) || year < history_years_ || cause < 0 ||
      std::isnan(values_[cause]))
    return 1;
  return std::exp(slope * (values_[cause] - past_mean_ - 0.5 * slope * sd_ * sd_));
}

}  // namespace shoal

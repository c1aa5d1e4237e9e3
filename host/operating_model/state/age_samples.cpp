#include "host/operating_model/state/age_samples.hpp"

#include <fmt/core.h>

namespace shoal {
namespace {

// A sample from an area in which stocks mix is of none of them alone.
bool samples_alone(const ModelSpec& spec, int fleet, int stock) {
  const auto is_there = [&](const StockSpec& one) {
    return one.occurs_in(spec.fleets[fleet].area);
  };
  return is_there(spec.stocks[stock]) && std::ranges::count_if(spec.stocks, is_there) == 1;
}

// Missing if the fleet has no catch recorded for the year.
double fish_caught(const DrawnModel& drawn, int fleet, int stock, int year,
                   const Composition& sample) {
  const ModelSpec& spec = drawn.spec;
  const auto caught = spec.data->catches[fleet].find(year);
  if (caught == spec.data->catches[fleet].end()) return kMissing;
  if (spec.fleets[fleet].catch_kind >= kernel::kLandedNumbers) return caught->second.value;
  const std::span<const double> weights =
      drawn.fates[fleet][stock][0].landed_weight[year - spec.time.first_year];
  return caught->second.value /
         std::inner_product(weights.begin(), weights.end(), sample.shares.begin(), 1e-100);
}

// Empty if the year has no sample. Without the catches, the samples count by their sizes.
std::vector<double> pooled_shares(const DrawnModel& drawn, int stock, int year) {
  const ModelSpec& spec = drawn.spec;
  std::vector<double> by_catch(spec.stocks[stock].ages), by_size = by_catch;
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    const auto sampled = spec.data->samples[i].ages.find(year);
    if (sampled == spec.data->samples[i].ages.end() || !samples_alone(spec, i, stock)) continue;
    const Composition& sample = sampled->second;
    const double fish = fish_caught(drawn, i, stock, year, sample);
    for (int a = 0; a < count_of(by_catch); ++a) {
      by_catch[a] += fish * sample.shares[a];
      by_size[a] += (sample.sample_size + 1e-9) * sample.shares[a];
    }
  }
  std::vector<double> shares = sum(by_catch) > 0 ? by_catch : by_size;
  const double total = sum(shares);
  for (double& share : shares) share /= total;
  return total > 0 ? shares : std::vector<double>();
}

void warn_of_unsampled_fleets(const ModelSpec& spec, int stock, Names& warnings) {
  Names left_out;
  bool has_samples = false;
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    if (!spec.stocks[stock].occurs_in(spec.fleets[i].area)) continue;
    const bool is_sampled = !spec.data->samples[i].ages.empty();
    has_samples = has_samples || is_sampled;
    if (!is_sampled || !samples_alone(spec, i, stock)) left_out.push_back(spec.fleets[i].name);
  }
  if (has_samples && !left_out.empty())
    add_once(
        warnings,
        fmt::format("{}.age_sample is of every fleet's landings, but there are no real ages of "
                    "that stock alone from {}, so its series may take a step when it is projected",
                    spec.stocks[stock].path, join(left_out)));
}

// Ages beyond the model's join its first class or its last. Empty if the year has none.
std::vector<double> real_catch_numbers(const DrawnModel& drawn, const AgeSampleSpec& sample,
                                       int year) {
  const ModelSpec& spec = drawn.spec;
  std::vector<double> numbers;
  for (const auto& [age, by_year] : spec.data->catch_numbers[sample.fleet]) {
    const auto seen = by_year.find(year);
    if (seen == by_year.end()) continue;
    numbers.resize(sample.ages, kMissing);
    double& own =
        numbers[std::clamp(age - spec.stocks[sample.stock].first_age, 0, sample.ages - 1)];
    own = seen->second.value + (std::isnan(own) ? 0 : own);
  }
  const auto sampled = spec.data->samples[sample.fleet].ages.find(year);
  const FleetSpec& fleet = spec.fleets[sample.fleet];
  const bool is_of_landings =
      fleet.catch_kind == kernel::kLandedWeight || fleet.catch_kind == kernel::kLandedNumbers;
  if (!numbers.empty() || sampled == spec.data->samples[sample.fleet].ages.end() ||
      !samples_alone(spec, sample.fleet, sample.stock) ||
      (fleet.discards() && !(is_of_landings && sample.counts == kernel::kLandedNumbers)))
    return numbers;
  const double fish = fish_caught(drawn, sample.fleet, sample.stock, year, sampled->second);
  for (const double share : sampled->second.shares) numbers.push_back(share * fish);
  return numbers;
}

// Real numbers that weigh far more or less than the model's catch are probably in other units.
void warn_of_step(Lane rows, const kernel::Model& model, const DrawnModel& drawn, int i,
                  Names& warnings) {
  const kernel::AgeSample& sample = model.age_samples[i];
  const std::string& fleet = drawn.spec.age_samples[i].owner;
  for (int y = model.history_years - 1; y >= 0; --y) {
    double weight = 0;
    for (int a = 0; a < sample.ages; ++a)
      weight += std::fmax(rows[sample.series + a * sample.stride + y], 0) *
                drawn.fates[sample.fleet][sample.stock][0].landed_weight[y][a];
    const double ratio = weight / rows[model.fleet[sample.fleet].caught + y];
    if (!(weight > 0)) continue;
    const bool is_all = samples_alone(drawn.spec, sample.fleet, sample.stock),
               has_discards = sample.counts == kernel::kDeadNumbers;
    if ((is_all && ratio < 0.5) || ratio > (has_discards ? 10 : 2))
      add_once(warnings,
               fmt::format("The real catch numbers of {} are over twofold from its catch in "
                           "weight, so they take a step when they are projected. Check their units",
                           fleet));
    return;
  }
  add_once(
      warnings,
      fmt::format("fleet.{}.catch_numbers has no past. Give one in data.catch_numbers", fleet));
}

// Lognormal with a mean of 1, and correlated between neighbouring ages. A year with a real value
// has none, and is not sampled.
void load_age_errors(Lane rows, const kernel::Model& model, const DrawnModel& drawn, int i) {
  const AgeSampleSpec& given = drawn.spec.age_samples[i];
  const kernel::AgeSample& sample = model.age_samples[i];
  const std::uint64_t stream = hash_of(given.owner + " numbers at age");
  for (int y = model.history_years; y < model.years; ++y) {
    const int projected = y - model.history_years;
    bool is_simulated = true;
    Autoregression error{1, given.age_correlation};
    for (int a = 0; a < sample.ages; ++a) {
      const bool is_open =
          given.fleet < 0 ? !std::isnan(rows[model.index[given.first_index + a].multiplier.at(y)])
                          : std::isnan(rows[sample.series + a * sample.stride + y]);
      is_simulated = is_simulated && is_open;
      if (given.fleet < 0) continue;
      const double sd = given.log_sd[a], normal = error.next(drawn.draws.normal(stream + a, y));
      rows[sample.errors + projected * sample.ages + a] =
          is_open ? std::exp(sd * (normal - 0.5 * sd)) : kMissing;
    }
    for (int draw = 0; draw < sample.draws; ++draw)
      rows[sample.uniforms + projected * sample.draws + draw] =
          is_simulated ? drawn.draws.uniform(stream + sample.ages + draw, y) : kMissing;
  }
}

}  // namespace

void add_real_ages(const kernel::Model& model, const DrawnModel& drawn, ObservedData& observed,
                   int replicate) {
  const int first_year = drawn.spec.time.first_year;
  for (int s = 0; s < model.stocks; ++s) {
    const kernel::StockModel& stock = model.stock[s];
    for (int y = 0; y < model.years && stock.age_draws > 0; ++y) {
      const std::vector<double> shares = pooled_shares(drawn, s, first_year + y);
      double mean_age = 0;
      for (int a = 0; a < count_of(shares); ++a) {
        observed.of(stock.mean_age, replicate)[y] = mean_age += shares[a] * (stock.first_age + a);
        observed.of(stock.catch_at_age + a * model.years, replicate)[y] =
            std::round(shares[a] * stock.aged_fish);
      }
    }
  }
  for (int i = 0; i < model.age_samples.count; ++i) {
    const kernel::AgeSample& sample = model.age_samples[i];
    for (int y = 0; y < model.years && sample.fleet != kernel::kNone; ++y) {
      const std::vector<double> numbers =
          real_catch_numbers(drawn, drawn.spec.age_samples[i], first_year + y);
      for (int a = 0; a < count_of(numbers); ++a)
        observed.of(sample.series + a * sample.stride, replicate)[y] = numbers[a];
    }
  }
}

void load_age_samples(Lane rows, const Layout& layout, const DrawnModel& drawn, Names& warnings) {
  const kernel::Model& model = layout.model;
  for (int s = 0; s < model.stocks; ++s) {
    const kernel::StockModel& stock = model.stock[s];
    if (stock.age_draws == 0) continue;
    const std::uint64_t stream = hash_of(drawn.spec.stocks[s].path + " ages sampled");
    for (int y = 0; y < model.years; ++y) {
      for (int draw = 0; draw < stock.age_draws; ++draw)
        rows[stock.age_uniforms + y * stock.age_draws + draw] =
            drawn.draws.uniform(stream + draw, y);
    }
    warn_of_unsampled_fleets(drawn.spec, s, warnings);
  }
  for (int i = 0; i < model.age_samples.count; ++i) {
    load_age_errors(rows, model, drawn, i);
    if (model.age_samples[i].fleet != kernel::kNone) warn_of_step(rows, model, drawn, i, warnings);
  }
}

}  // namespace shoal

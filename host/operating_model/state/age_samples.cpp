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

}  // namespace

std::map<int, double> real_age_rows(const kernel::Model& model, const DrawnModel& drawn) {
  std::map<int, double> values;
  for (int s = 0; s < model.stocks; ++s) {
    const kernel::StockModel& stock = model.stock[s];
    for (int y = 0; y < model.years && stock.age_draws > 0; ++y) {
      const std::vector<double> shares = pooled_shares(drawn, s, drawn.spec.time.first_year + y);
      for (int a = 0; a < count_of(shares); ++a) {
        values[stock.mean_age + y] += shares[a] * (stock.first_age + a);
        values[stock.catch_at_age + a * model.years + y] = std::round(shares[a] * stock.aged_fish);
      }
    }
  }
  return values;
}

void load_age_samples(Lane rows, const kernel::Model& model, const DrawnModel& drawn,
                      Names& warnings) {
  for (int s = 0; s < model.stocks; ++s) {
    const kernel::StockModel& stock = model.stock[s];
    if (stock.age_draws == 0) continue;
    const std::uint64_t stream = hash_of(drawn.spec.stocks[s].path + " ages sampled");
    for (int y = 0; y < model.years; ++y) {
      for (int draw = 0; draw < stock.age_draws; ++draw)
        rows[stock.age_uniforms + y * stock.age_draws + draw] =
            drawn.draws.uniform(stream + draw, y);
    }
    rows.fill(stock.mean_age, model.years, kMissing);
    rows.fill(stock.catch_at_age, stock.ages * model.years, kMissing);
    warn_of_unsampled_fleets(drawn.spec, s, warnings);
  }
  for (const auto& [row, value] : real_age_rows(model, drawn)) rows[row] = value;
}

}  // namespace shoal

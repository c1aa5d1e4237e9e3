#include "host/model/world.hpp"

#include <fmt/core.h>

#include "host/study/model/layout.hpp"

namespace shoal {
namespace {

using Form = Curve::Form;

void zero_the_young(const Curve& curve, std::span<const double> ages, std::span<double> values) {
  for (std::size_t a = 0; a < values.size() && ages[a] <= curve.zero_through; ++a) values[a] = 0;
}

std::vector<double> unfished_survivorship(std::span<const double> mortality) {
  std::vector<double> alive(mortality.size(), 1);
  for (std::size_t a = 1; a < alive.size(); ++a)
    alive[a] = alive[a - 1] * std::exp(-mortality[a - 1]);
  alive.back() /= -std::expm1(-mortality.back());
  return alive;
}

}  // namespace

RecruitCurve StockLife::curve(int year) const {
  const double ssb0 = ssb0_per_r0(year);
  if (curve_form == kernel::RecruitmentCurve::kRicker) {
    const double compensation = 1.25 * std::log(5 * steepness[year]);
    return {curve_form, std::exp(compensation) / unfished_ssb_per_recruit, compensation / ssb0};
  }
  const double h = std::min(steepness[year], 0.99999);
  return {curve_form, 4 * h / (1 - h) / unfished_ssb_per_recruit, (5 * h - 1) / (1 - h) / ssb0};
}

World::World(const ModelSpec& model, const Draws& drawn)
    : spec(model), draws(drawn), stocks(model.stocks.size()) {
  for (int s = 0; s < count_of(stocks); ++s) {
    const StockSpec& given = spec.stocks[s];
    StockLife& life = stocks[s];
    life.sigma_r = draws.value(given.recruitment.sigma_r);
    if (given.pooled) return;
    life.ages.resize(given.ages);
    std::iota(life.ages.begin(), life.ages.end(), given.first_age);
    life.curve_form = given.recruitment.curve;
    life.steepness = draws.path(given.recruitment.steepness);
    life.r0_scale = draws.path(given.recruitment.r0_scale);
    grow(s);
    life.weight = evaluate(given.weight, s);
    life.mortality = evaluate(given.m, s);
    for (int y = 0; y < life.mortality.times(); ++y) {
      for (double& m : life.mortality.edit(y)) {
        life.mortality_was_held = life.mortality_was_held || m < 1e-3 || m > 10;
        m = std::clamp(m, 1e-3, 10.0) / draws.time.seasons;
      }
    }
    mature(s);
    spread(s);
    settle_unfished(s);
  }
  for (int id = 0; id < count_of(spec.selectivities); ++id) {
    selectivity.emplace_back();
    for (int s = 0; s < count_of(stocks); ++s) {
      selectivity[id].push_back(evaluate(spec.selectivities[id].by_stock[s], s));
      scale_to_peak(id, s);
    }
  }
  for (const FleetSpec& fleet : spec.fleets) {
    fates.emplace_back();
    for (int s = 0; s < count_of(stocks); ++s) fates.back().push_back(fate(fleet, s));
  }
}

// A.1, floored at zero.
void World::grow(int stock) {
  const std::optional<Growth>& growth = spec.stocks[stock].growth;
  if (!growth) return;
  StockLife& life = stocks[stock];
  life.length = AtAge(count_of(life.ages), times(growth->varies()));
  const Yearly linf = draws.path(growth->linf), k = draws.path(growth->k),
               t0 = draws.path(growth->t0);
  std::vector<double> longest;
  for (int y = 0; y < life.length.times(); ++y) {
    const std::span<double> length = life.length.edit(y);
    for (std::size_t a = 0; a < length.size(); ++a) {
      length[a] =
          growth->table
              ? growth->table->at(draws.draw, draws.time.first_year + y)[a]
              : std::max(0.0, -linf[y] *
                                  std::expm1(-k[y] * (life.ages[a] / draws.time.seasons - t0[y])));
    }
    longest.push_back(growth->table ? length.back() : linf[y]);
  }
  life.longest = Yearly(longest);
}

std::span<const double> World::positions(const Curve& curve, int stock, int year) const {
  return curve.uses_length() ? stocks[stock].length[year]
                             : std::span<const double>(stocks[stock].ages);
}

double World::top(const Curve& curve, int stock, int year) const {
  return curve.uses_length() ? stocks[stock].longest[year] : stocks[stock].ages.back();
}

AtAge World::evaluate(const Curve& curve, int stock) const {
  const StockLife& life = stocks[stock];
  AtAge result(count_of(life.ages), times(curve_varies(curve, spec.stocks[stock])));
  const Yearly level = draws.path(curve.level), power = draws.path(curve.power);
  const Yearly low = draws.path(curve.low), high = draws.path(curve.high),
               tail = draws.path(curve.tail);
  for (int y = 0; y < result.times(); ++y) {
    const std::span<double> values = result.edit(y);
    if (curve.is_ogive()) {
      const std::vector<double> shape = ogive_values<double>(
          curve.form, {low[y], high[y], tail[y]}, positions(curve, stock, y), top(curve, stock, y));
      std::copy(shape.begin(), shape.end(), values.begin());
      zero_the_young(curve, life.ages, values);
      continue;
    }
    for (std::size_t a = 0; a < values.size(); ++a) {
      values[a] = level[y];
      if (curve.form == Form::kTable)
        values[a] *= curve.table->at(draws.draw, draws.time.first_year + y)[a];
      if (curve.form == Form::kAllometric) values[a] *= std::pow(life.length[y][a], power[y]);
      if (curve.form == Form::kLorenzen)
        values[a] *= std::pow(std::max(life.weight[y][a] / life.weight[y].back(), 1e-6), power[y]);
    }
  }
  return result;
}

// Maturity by length becomes a logistic in age (A.4 to A.6).
void World::mature(int stock) {
  const StockSpec& given = spec.stocks[stock];
  StockLife& life = stocks[stock];
  life.maturity = evaluate(given.maturity, stock);
  if (given.maturity.form == Form::kLogisticLength) {
    const Yearly l50 = draws.path(given.maturity.low), l95 = draws.path(given.maturity.high);
    const Yearly k = draws.path(given.growth->k), t0 = draws.path(given.growth->t0);
    for (int y = 0; y < life.maturity.times(); ++y) {
      const auto age_at = [&](double length) {
        return (t0[y] - std::log1p(-std::min(length / life.longest[y], 0.99)) / k[y]) *
               draws.time.seasons;
      };
      const std::vector<double> shape = ogive_values<double>(
          Form::kLogisticAge, {age_at(l50[y]), age_at(l95[y]), 1}, life.ages, 0);
      std::copy(shape.begin(), shape.end(), life.maturity.edit(y).begin());
      zero_the_young(given.maturity, life.ages, life.maturity.edit(y));
    }
  }
  life.spawning_weight = AtAge(given.ages, std::max(life.maturity.times(), life.weight.times()));
  for (int y = 0; y < life.spawning_weight.times(); ++y) {
    if (given.first_age == 0) life.maturity.edit(y)[0] = 0;  // recruits cannot be their own parents
    for (int a = 0; a < given.ages; ++a)
      life.spawning_weight.edit(y)[a] = life.maturity[y][a] * life.weight[y][a];
  }
}

void World::spread(int stock) {
  const StockSpec& given = spec.stocks[stock];
  std::vector<AtAge>& shares = stocks[stock].in_area;
  const int areas = count_of(spec.areas);
  for (int area = 0; area < areas; ++area)
    shares.push_back(given.occurs_in(area) ? AtAge(given.ages, draws.time.seasons) : AtAge());
  for (int season = 0; season < draws.time.seasons; ++season) {
    for (int a = 0; a < given.ages; ++a) {
      double total = 0;
      for (int area = 0; area < areas; ++area) {
        const std::optional<Curve>& curve = given.in_area[area];
        if (curve)
          total += shares[area].edit(season)[a] = curve->table
                                                      ? curve->table->at(draws.draw, season + 1)[a]
                                                      : draws.value(curve->level);
      }
      if (given.rest_area >= 0)
        total += shares[given.rest_area].edit(season)[a] = std::max(0.0, 1 - total);
      if (total == 0)
        throw InputError(
            given.place.say(fmt::format("{}.areas leaves age {} in no area. Give it a share.",
                                        given.path, given.first_age + a)));
      for (int area = 0; area < areas; ++area) {
        if (given.occurs_in(area)) shares[area].edit(season)[a] /= total;
      }
    }
  }
}

// Where biology varies, the unfished state is the mean of the first years, as many as the age at
// 50% maturity (A.46).
void World::settle_unfished(int stock) {
  const StockSpec& given = spec.stocks[stock];
  StockLife& life = stocks[stock];
  int mature_at = 0;
  while (mature_at + 1 < given.ages && life.maturity[0][mature_at] < 0.5) ++mature_at;
  const bool varies = life.mortality.times() > 1 || life.spawning_weight.times() > 1;
  const int years = varies ? std::clamp((given.first_age + mature_at) / draws.time.seasons, 1,
                                        draws.time.history_years)
                           : 1;
  std::vector<double> by_year;
  for (int y = 0; y < years; ++y) {
    const std::vector<double> alive = unfished_survivorship(life.mortality[y]);
    by_year.push_back(
        std::inner_product(alive.begin(), alive.end(), life.spawning_weight[y].begin(), 0.0));
  }
  const bool constant = std::equal(by_year.begin() + 1, by_year.end(), by_year.begin());
  life.unfished_ssb_per_recruit = constant ? by_year[0] : mean(by_year);
  if (!(life.unfished_ssb_per_recruit > 1e-15)) {
    throw InputError(given.place.say(
        fmt::format("{} has no spawning biomass in draw {}. Check its weight, maturity and m.",
                    given.path, draws.draw + 1)));
  }
  if (given.r0) life.r0 = draws.value(*given.r0);
  if (given.ssb0) life.r0 = draws.value(*given.ssb0) / life.unfished_ssb_per_recruit;
}

void World::scale_to_peak(int id, int stock) {
  AtAge& curve = selectivity[id][stock];
  for (int y = 0; y < curve.times(); ++y) {
    const std::span<double> values = curve.edit(y);
    const double peak = *std::max_element(values.begin(), values.end());
    if (!(peak > 1e-100)) {
      const Selectivity& given = spec.selectivities[id];
      throw InputError(given.by_stock[stock].place.say(
          fmt::format("{}.selectivity is 0 at every age in draw {}. Check its units.", given.owner,
                      draws.draw + 1)));
    }
    for (double& value : values) value /= peak;
  }
}

void World::reshape(int id, int stock, const Ogive<double>& ogive) {
  const Curve& curve = spec.selectivities[id].by_stock[stock];
  AtAge& values = selectivity[id][stock];
  for (int y = 0; y < values.times(); ++y) {
    const std::vector<double> shape =
        ogive_values(curve.form, ogive, positions(curve, stock, y), top(curve, stock, y));
    std::copy(shape.begin(), shape.end(), values.edit(y).begin());
    zero_the_young(curve, stocks[stock].ages, values.edit(y));
  }
  scale_to_peak(id, stock);
}

Fate World::fate(const FleetSpec& fleet, int stock) const {
  const AtAge retention =
      evaluate(fleet.retention.empty() ? Curve() : fleet.retention[stock], stock);
  const Yearly discarded = draws.path(fleet.discard_rate),
               dying = draws.path(fleet.discard_mortality);
  const int ages = spec.stocks[stock].ages;
  const int years = times(retention.times() > 1 || fleet.discard_rate.varies() ||
                          fleet.discard_mortality.varies());
  Fate fate{AtAge(ages, years), AtAge(ages, years)};
  for (int y = 0; y < years; ++y) {
    for (int a = 0; a < ages; ++a) {
      const double landed = fate.landed.edit(y)[a] = retention[y][a] * (1 - discarded[y]);
      fate.killed.edit(y)[a] = landed + (1 - landed) * dying[y];
    }
  }
  return fate;
}

std::vector<double> World::index_weights(const IndexSpec& index, int stock, int year) const {
  using Measure = IndexSpec::Measure;
  const StockLife& life = stocks[stock];
  std::vector<double> weights(spec.stocks[stock].ages);
  for (int a = 0; a < count_of(weights); ++a) {
    switch (index.measures) {
      case Measure::kBiomass:
        weights[a] = life.weight[year][a];
        break;
      case Measure::kNumbers:
        weights[a] = 1;
        break;
      case Measure::kRecruitment:
        weights[a] = a == 0 ? 1 : 0;
        break;
      default:
        weights[a] = life.spawning_weight[year][a];
    }
  }
  return weights;
}

double World::named_multiplier(int stock, int year) const {
  const std::map<int, Distribution>& named = spec.stocks[stock].recruitment.multipliers;
  const auto found = named.find(draws.time.first_year + year);
  return found == named.end() ? 1 : draws.value(found->second);
}

double World::adult_mortality(int stock, int year) const {
  const StockLife& life = stocks[stock];
  const std::span<const double> m = life.mortality[year], maturity = life.maturity[year];
  return draws.time.seasons * std::inner_product(m.begin(), m.end(), maturity.begin(), 0.0) /
         sum(maturity);
}

}  // namespace shoal

#include "host/operating_model/state/drawn_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace shoal {
namespace {

using Form = Curve::Form;
using kernel::When;

void zero_the_young(const Curve& curve, std::span<const double> ages, std::span<double> values) {
  for (std::size_t a = 0; a < values.size() && ages[a] <= curve.zero_through; ++a) values[a] = 0;
}

// For reading one table while another is filled, where a year before the first is a real one.
When from_first(When when) { return {std::max(when.year, 0), when.season}; }

}  // namespace

DrawnModel::DrawnModel(const ModelSpec& model, const Draws& sampled)
    : spec(model), draws(sampled), stocks(model.stocks.size()) {
  for (int e = 0; e < count_of(spec.environment); ++e) environment.emplace_back(spec, e, draws);
  for (int s = 0; s < count_of(stocks); ++s) {
    const StockSpec& given = spec.stocks[s];
    const Variation variation(spec, s);
    StockLife& life = stocks[s];
    life.sigma_r = draws.value(given.recruitment.sigma_r);
    if (given.pooled) return;
    life.ages.resize(given.ages);
    std::iota(life.ages.begin(), life.ages.end(), given.first_age);
    life.curve = DrawnCurve(given, draws);
    for (const Morph& morph : given.morphs()) {
      const int m = count_of(life.morphs);
      MorphLife& own = life.morphs.emplace_back();
      own.morph = morph;
      grow(s, m);
      own.weight = evaluate(given.weight, s, m, variation.weight(), Resampled::kWithBiology);
      own.mortality = evaluate(given.m, s, m, variation.mortality(), Resampled::kWithBiology);
      own.mortality.edit_each([&](When when, std::span<double> values) {
        for (double& rate : values) {
          for (const DrawnEnvironment& series : environment) rate *= series.on_m(s, when.year);
          if (rate < 1e-3 || rate > 10)
            add_once(warnings, given.path + ".m is held within 0.001 to 10 at some age");
          rate = std::clamp(rate, 1e-3, 10.0) / draws.time.seasons;
        }
      });
      mature(s, m);
      spread(s, m);
      share_recruits(s, m);
      find_movement(s, m);
    }
  }
  const auto by_morph = [&](const auto& make) {
    ByMorph<decltype(make(0, 0))> all(stocks.size());
    for (int s = 0; s < count_of(stocks); ++s) {
      for (int m = 0; m < count_of(stocks[s].morphs); ++m) all[s].push_back(make(s, m));
    }
    return all;
  };
  for (int id = 0; id < count_of(spec.selectivities); ++id) {
    selectivity.push_back(by_morph([&](int s, int m) {
      return evaluate(spec.selectivities[id].by_stock[s], s, m, Variation(spec, s).selectivity(id),
                      Resampled::kWithSelectivity);
    }));
    for (int s = 0; s < count_of(stocks); ++s) scale_to_peak(id, s);
  }
  for (const FleetSpec& fleet : spec.fleets)
    fates.push_back(by_morph([&](int s, int m) { return fate(fleet, s, m); }));
  for (const IndexSpec& index : spec.indices) {
    index_weight.push_back(index.weight.empty() ? ByMorph<AtAge>() : by_morph([&](int s, int m) {
      return evaluate(index.weight[s], s, m, Variation(spec, s).weight_or(index.weight, {}),
                      Resampled::kWithBiology);
    }));
  }
}

const double* DrawnModel::look_up(const AgeTable& table, Morph morph, When when) const {
  return table.at(
      {draws.draw, draws.time.first_year + when.year, when.season, morph.sex, morph.settlement, 0});
}

double DrawnModel::years_old(int stock, Morph morph, int season, int age) const {
  const double steps = draws.time.seasons, own = stocks[stock].ages[age];
  return spec.stocks[stock].ages_yearly ? own + (season - morph.settlement) / steps : own / steps;
}

// Von Bertalanffy growth: length = Linf (1 - exp(-k (age - t0))), and never below zero.
void DrawnModel::grow(int stock, int morph) {
  if (!spec.stocks[stock].growth) return;
  MorphLife& life = stocks[stock].morphs[morph];
  const Growth& growth = spec.stocks[stock].growth->of_sex(life.morph.sex);
  const Yearly linf = draws.path(growth.linf), k = draws.path(growth.k), t0 = draws.path(growth.t0);
  const int ages = spec.stocks[stock].ages;
  life.length = tabulate(
      stock, ages, Variation(spec, stock).length(), Resampled::kWithBiology,
      [&](When when, std::span<double> length) {
        for (int a = 0; a < ages; ++a) {
          const int y = when.year;
          length[a] =
              growth.table
                  ? look_up(*growth.table, life.morph, when)[a]
                  : std::max(0.0, -linf[y] * std::expm1(-k[y] * (years_old(stock, life.morph,
                                                                           when.season, a) -
                                                                 t0[y])));
        }
      });
  std::vector<double> longest;
  for (int y = 0; y <= life.length.last_year(); ++y)
    longest.push_back(growth.table ? life.length[y].back() : linf[y]);
  life.longest = Yearly(longest);
}

std::span<const double> DrawnModel::positions(const Curve& curve, int stock, int morph,
                                              When when) const {
  return curve.uses_length() ? stocks[stock].morphs[morph].length[when]
                             : std::span<const double>(stocks[stock].ages);
}

double DrawnModel::top(const Curve& curve, int stock, int morph, int year) const {
  if (!curve.uses_length()) return stocks[stock].ages.back();
  return curve.is_of_one_sex ? stocks[stock].morphs[morph].longest[year]
                             : stocks[stock].longest(year);
}

AtAge DrawnModel::evaluate(const Curve& both, int stock, int morph, Varies varies,
                           Resampled kind) const {
  const MorphLife& life = stocks[stock].morphs[morph];
  const Curve& curve = both.of_sex(life.morph.sex);
  const Yearly level = draws.path(curve.level), power = draws.path(curve.power);
  const Yearly low = draws.path(curve.low), high = draws.path(curve.high),
               tail = draws.path(curve.tail);
  return tabulate(
      stock, spec.stocks[stock].ages, varies, kind, [&](When when, std::span<double> values) {
        const int y = when.year;
        const When known = from_first(when);
        if (curve.is_ogive()) {
          std::ranges::copy(ogive_values<double>(curve.form, {low[y], high[y], tail[y]},
                                                 positions(curve, stock, morph, known),
                                                 top(curve, stock, morph, y)),
                            values.begin());
          return zero_the_young(curve, stocks[stock].ages, values);
        }
        const double* table = curve.table ? look_up(*curve.table, life.morph, when) : nullptr;
        for (std::size_t a = 0; a < values.size(); ++a) {
          values[a] = level[y] * (table == nullptr ? 1 : table[a]);
          if (curve.form == Form::kAllometric)
            values[a] *= std::pow(life.length[known][a], power[y]);
          if (curve.form == Form::kLorenzen)
            values[a] *= std::pow(std::max(life.weight[known][a] / life.weight[known].back(), 1e-6),
                                  power[y]);
        }
      });
}

// Maturity by length becomes a logistic in age, through the ages at L50 and L95.
void DrawnModel::mature(int stock, int morph) {
  const StockSpec& given = spec.stocks[stock];
  const Variation variation(spec, stock);
  MorphLife& life = stocks[stock].morphs[morph];
  const Curve& curve = given.maturity.of_sex(life.morph.sex);
  if (curve.form == Form::kLogisticLength) {
    const Growth& growth = given.growth->of_sex(life.morph.sex);
    const Yearly l50 = draws.path(curve.low), l95 = draws.path(curve.high),
                 k = draws.path(growth.k), t0 = draws.path(growth.t0);
    life.maturity = tabulate(
        stock, given.ages, variation.maturity(), Resampled::kWithBiology,
        [&](When when, std::span<double> values) {
          const int y = when.year;
          const auto age_at = [&](double length) {
            return t0[y] - std::log1p(-std::min(length / life.longest[y], 0.99)) / k[y];
          };
          for (int a = 0; a < given.ages; ++a)
            values[a] = years_old(stock, life.morph, when.season, a);
          std::ranges::copy(ogive_values<double>(Form::kLogisticAge,
                                                 {age_at(l50[y]), age_at(l95[y]), 1}, values, 0),
                            values.begin());
          zero_the_young(curve, stocks[stock].ages, values);
        });
  } else {
    life.maturity =
        evaluate(given.maturity, stock, morph, variation.maturity(), Resampled::kWithBiology);
  }
  life.fecundity = given.fecundity ? evaluate(*given.fecundity, stock, morph, variation.fecundity(),
                                              Resampled::kWithBiology)
                                   : AtAge(given.ages, variation.fecundity(), draws.time);
  life.maturity.edit_each([&](When when, std::span<double> values) {
    // Without a maturity of its own, a fish is as mature as its eggs for its weight say.
    for (int a = 0; a < given.ages && !given.has_maturity; ++a)
      values[a] = life.fecundity[when][a] / std::max(life.weight[when][a], 1e-30);
    const double peak = given.has_maturity ? 1 : std::max(*std::ranges::max_element(values), 1e-30);
    for (double& value : values) value /= peak;
    if (given.first_age == 0) values[0] = 0;
  });
  life.fecundity.edit_each([&](When when, std::span<double> values) {
    for (int a = 0; a < given.ages && !given.fecundity; ++a)
      values[a] =
          life.maturity[when][a] < 1e-12 ? 0 : life.maturity[when][a] * life.weight[when][a];
    if (given.first_age == 0) values[0] = 0;  // recruits cannot be their own parents
    if (life.morph.sex == 1) std::ranges::fill(values, 0);
  });
}

void DrawnModel::scale_mortality(int stock, double multiplier) {
  for (MorphLife& life : stocks[stock].morphs) {
    life.mortality.edit_each([&](When /*when*/, std::span<double> rates) {
      for (double& rate : rates) rate *= multiplier;
    });
  }
}

double DrawnModel::named_multiplier(int stock, int year) const {
  const std::map<int, Distribution>& named = spec.stocks[stock].recruitment.multipliers;
  const auto found = named.find(draws.time.first_year + year);
  return found == named.end() ? 1 : draws.value(found->second);
}

double DrawnModel::adult_mortality(int stock, int year) const {
  const MorphLife& life = stocks[stock].morphs[0];
  const std::span<const double> m = life.mortality[year], maturity = life.maturity[year];
  return draws.time.seasons * std::inner_product(m.begin(), m.end(), maturity.begin(), 0.0) /
         sum(maturity);
}

}  // namespace shoal

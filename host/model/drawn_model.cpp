#include "host/model/drawn_model.hpp"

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

template <class Fill>
AtAge DrawnModel::tabulate(int stock, int width, Varies varies, Resampled kind,
                           const Fill& fill) const {
  const Timeline& time = draws.time;
  const std::optional<YearSpan>& source = Variation(spec, stock).source_years(kind);
  const std::uint64_t stream =
      !source ? 0
              : hash_of(kind == Resampled::kWithBiology ? "resampled biology"
                                                        : "resampled selectivity");
  AtAge result(width, varies, time);
  result.edit_each([&](When when, std::span<double> values) {
    if (source && when.year >= time.history_years)
      when.year =
          source->first - time.first_year +
          static_cast<int>(draws.uniform(stream, when.year) * (source->last - source->first + 1));
    if (when.year != kernel::kMeanYear) return fill(when, values);
    const YearSpan years =
        time.reference_years.value_or(YearSpan{time.first_year, time.first_year});
    std::vector<double> one(width);
    for (int year = years.first; year <= years.last; ++year) {
      fill(When{year - time.first_year, when.season}, std::span(one));
      for (int a = 0; a < width; ++a) values[a] += one[a] / (years.last - years.first + 1);
    }
  });
  return result;
}

DrawnModel::DrawnModel(const ModelSpec& model, const Draws& sampled)
    : spec(model), draws(sampled), stocks(model.stocks.size()) {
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
      own.mortality.edit_each([&](When /*when*/, std::span<double> values) {
        for (double& rate : values) {
          if (rate < 1e-3 || rate > 10)
            add_once(cautions, given.path + ".m is held within 0.001 to 10 at some age");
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

// A.1, floored at zero.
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
  return curve.uses_length() ? stocks[stock].morphs[morph].longest[year]
                             : stocks[stock].ages.back();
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

// Maturity by length becomes a logistic in age (A.4 to A.6).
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

void DrawnModel::spread(int stock, int morph) {
  const StockSpec& given = spec.stocks[stock];
  const Varies varies = Variation(spec, stock).share_in_areas();
  std::vector<AtAge>& shares = stocks[stock].morphs[morph].in_area;
  for (const std::optional<Curve>& curve : given.in_area)
    shares.push_back(curve ? evaluate(*curve, stock, morph, varies, Resampled::kNever)
                           : AtAge(given.ages, varies, draws.time));
  shares[0].edit_each([&](When when, std::span<double> /*values*/) {
    for (int a = 0; a < (given.areas_keep_fish ? 1 : given.ages); ++a) {
      double total = 0;
      for (const AtAge& share : shares) total += share[when][a];
      if (given.rest_area >= 0)
        total += shares[given.rest_area].edit(when)[a] = std::max(0.0, 1 - total);
      if (total == 0)
        throw InputError(
            given.place.say(fmt::format("{}.areas leaves age {} in no area. Give it a share.",
                                        given.path, given.first_age + a)));
      for (AtAge& share : shares) share.edit(when)[a] /= total;
    }
  });
}

void DrawnModel::share_recruits(int stock, int morph) {
  const StockSpec& given = spec.stocks[stock];
  MorphLife& life = stocks[stock].morphs[morph];
  const Yearly female = draws.path(given.female_share);
  std::map<int, Yearly> seasons;
  for (const auto& [season, share] : given.settlement) seasons.emplace(season, draws.path(share));
  life.recruit_share =
      tabulate(stock, 1, Variation(spec, stock).recruit_shares(), Resampled::kNever,
               [&](When when, std::span<double> share) {
                 double total = 0;
                 for (const auto& season : seasons) total += season.second[when.year];
                 share[0] = (given.sexes == 1      ? 1
                             : life.morph.sex == 0 ? female[when.year]
                                                   : 1 - female[when.year]) *
                            (total == 0 ? 1.0 / std::max(count_of(seasons), 1)
                                        : seasons.at(life.morph.settlement)[when.year] / total);
               });
}

// Those that do not leave an area stay in it.
void DrawnModel::find_movement(int stock, int morph) {
  const StockSpec& given = spec.stocks[stock];
  if (given.movement.empty()) return;
  const Varies varies = Variation(spec, stock).movement();
  auto& rates = stocks[stock].morphs[morph].movement;
  for (const auto& [route, curve] : given.movement)
    rates[route] = evaluate(curve, stock, morph, varies, Resampled::kNever);
  for (int from = 0; from < count_of(spec.areas); ++from) {
    AtAge staying(given.ages, varies, draws.time);
    staying.edit_each([&](When when, std::span<double> stay) {
      for (int a = 0; a < given.ages; ++a) {
        double leaving = 0;
        for (const auto& [route, rate] : rates) leaving += route.first == from ? rate[when][a] : 0;
        stay[a] = std::max(0.0, 1 - leaving);
        if (leaving > 1 + 1e-5)
          add_once(
              cautions,
              fmt::format(
                  "{}.movement takes more than all the fish of {}, so its rates are scaled down",
                  given.path, spec.areas[from]));
        for (auto& [route, rate] : rates)
          rate.edit(when)[a] /= route.first == from ? std::max(leaving, 1.0) : 1;
      }
    });
    rates[{from, from}] = std::move(staying);
  }
}

// One year's highest value, over its seasons and the stock's morphs, becomes 1.
void DrawnModel::scale_to_peak(int id, int stock) {
  const Selectivity& given = spec.selectivities[id];
  std::vector<AtAge>& morphs = selectivity[id][stock];
  for (int year = morphs[0].first_year(); year <= morphs[0].last_year() && given.rescaled; ++year) {
    double peak = 0;
    for (const AtAge& curve : morphs) {
      for (int season = 0; season < curve.seasons(); ++season)
        peak = std::max(peak, *std::ranges::max_element(curve[When{year, season}]));
    }
    if (!(peak > 1e-100)) {
      throw InputError(given.by_stock[stock].place.say(
          fmt::format("{}.selectivity is 0 at every age in draw {}. Check its units.", given.owner,
                      draws.draw + 1)));
    }
    for (AtAge& curve : morphs) {
      for (int season = 0; season < curve.seasons(); ++season) {
        for (double& value : curve.edit({year, season})) value /= peak;
      }
    }
  }
}

void DrawnModel::scale_mortality(int stock, double multiplier) {
  for (MorphLife& life : stocks[stock].morphs) {
    life.mortality.edit_each([&](When /*when*/, std::span<double> rates) {
      for (double& rate : rates) rate *= multiplier;
    });
  }
}

void DrawnModel::reshape(int id, int stock, const Curve& curve) {
  for (int m = 0; m < count_of(stocks[stock].morphs); ++m)
    selectivity[id][stock][m] = evaluate(curve, stock, m, Variation(spec, stock).selectivity(id),
                                         Resampled::kWithSelectivity);
  scale_to_peak(id, stock);
}

Fate DrawnModel::fate(const FleetSpec& fleet, int stock, int morph) const {
  const Variation variation(spec, stock);
  const int ages = spec.stocks[stock].ages;
  if (!spec.stocks[stock].occurs_in(fleet.area)) return {};
  const Varies varies = variation.fate(fleet);
  const Yearly discarded = draws.path(fleet.discard_rate),
               dying = draws.path(fleet.discard_mortality);
  const AtAge rates = tabulate(stock, 2, varies, Resampled::kWithSelectivity,
                               [&](When when, std::span<double> values) {
                                 values[0] = discarded[when.year];
                                 values[1] = dying[when.year];
                               });
  const auto weight_or = [&](const std::vector<Curve>& own, const AtAge& otherwise) {
    return own.empty() ? otherwise
                       : evaluate(own[stock], stock, morph, variation.weight_or(own, {}),
                                  Resampled::kWithBiology);
  };
  Fate fate{evaluate(fleet.retention.empty() ? Curve() : fleet.retention[stock], stock, morph,
                     varies, Resampled::kWithSelectivity),
            AtAge(ages, varies, draws.time),
            weight_or(fleet.landed_weight, stocks[stock].morphs[morph].weight),
            {}};
  fate.discard_weight = weight_or(fleet.discard_weight, fate.landed_weight);
  if (spec.needs.changes_gear())
    std::tie(fate.retention, fate.discarding) = std::tie(fate.landed, rates);
  fate.landed.edit_each([&](When when, std::span<double> landed) {
    for (int a = 0; a < ages; ++a) {
      landed[a] *= 1 - rates[when][0];
      fate.killed.edit(when)[a] = landed[a] + (1 - landed[a]) * rates[when][1];
    }
  });
  return fate;
}

double DrawnModel::index_weight_of(int index, int stock, int morph, When when, int age) const {
  if (const std::optional<int>& only = spec.indices[index].only_age;
      only && *only != spec.stocks[stock].first_age + age)
    return 0;
  const MorphLife& life = stocks[stock].morphs[morph];
  switch (spec.indices[index].measures) {
    case IndexSpec::Measure::kBiomass:
      return (index_weight[index].empty() ? life.weight
                                          : index_weight[index][stock][morph])[when][age];
    case IndexSpec::Measure::kNumbers:
      return 1;
    case IndexSpec::Measure::kRecruitment:
      return age == 0 ? 1 : 0;
    default:
      return life.fecundity[when][age];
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

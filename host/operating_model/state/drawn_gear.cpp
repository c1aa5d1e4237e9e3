// How a replicate's fleets and surveys meet its fish.
#include <fmt/format.h>

#include "host/operating_model/state/drawn_model.hpp"

namespace shoal {

using kernel::When;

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
  Fate::Parts parts{evaluate(fleet.retention.empty() ? Curve() : fleet.retention[stock], stock,
                             morph, varies, Resampled::kWithSelectivity),
                    {},
                    rates,
                    weight_or(fleet.landed_weight, stocks[stock].morphs[morph].weight),
                    {}};
  parts.weight_kept = parts.fish_kept;
  parts.discard_weight = weight_or(fleet.discard_weight, parts.landed_weight);
  Fate fate{AtAge(ages, varies, draws.time),
            AtAge(ages, varies, draws.time),
            parts.landed_weight,
            parts.discard_weight,
            {},
            parts};
  if (spec.sorts_by_length(fleet, stock, stocks[stock].morphs[morph].morph.sex))
    sort_by_length(fleet, stock, morph, fate);
  fate.landed.edit_each([&](When when, std::span<double> landed) {
    for (int a = 0; a < ages; ++a) {
      landed[a] = fate.parts.fish_kept[when][a] * (1 - rates[when][0]);
      fate.killed.edit(when)[a] = landed[a] + (1 - landed[a]) * rates[when][1];
    }
  });
  if (!spec.needs.changes_gear()) fate.parts = {};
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

}  // namespace shoal

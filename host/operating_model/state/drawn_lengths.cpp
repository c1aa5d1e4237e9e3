// The lengths of a replicate's fish, and what sorting by length makes of a fleet's landings.
#include "host/operating_model/state/drawn_model.hpp"

namespace shoal {

using kernel::When;

namespace {

Sorting sorting_in(const Curve& retention, std::span<const double> ogive) {
  return {retention.form, {ogive[0], ogive[1], ogive[2]}, ogive[3]};
}

}  // namespace

// Landings are as much heavier than their age's mean as their share of its weight exceeds their
// share of its fish. Discards have the rest.
void DrawnModel::sort_by_length(const FleetSpec& fleet, int stock, int morph, Fate& fate) const {
  const MorphLife& life = stocks[stock].morphs[morph];
  const Curve& curve = fleet.retention[stock].of_sex(life.morph.sex);
  const Variation variation(spec, stock);
  const Yearly low = draws.path(curve.low), high = draws.path(curve.high),
               tail = draws.path(curve.tail);
  fate.ogive = tabulate(stock, 4, variation.fate(fleet), Resampled::kWithSelectivity,
                        [&](When when, std::span<double> values) {
                          const int y = when.year;
                          std::ranges::copy(
                              std::array{low[y], high[y], tail[y], top(curve, stock, morph, y)},
                              values.begin());
                        });
  const auto keep = [&](AtAge& shares, LengthSpread spread) {
    shares.edit_each([&](When when, std::span<double> kept) {
      for (int a = 0; a < count_of(kept); ++a) {
        const double length = life.length[when][a];
        kept[a] = stocks[stock].ages[a] <= curve.zero_through
                      ? 0
                      : sorting_in(curve, fate.ogive[when])
                            .kept({length * spread.mean, length * spread.sd});
      }
    });
  };
  Fate::Parts& parts = fate.parts;
  keep(parts.fish_kept, {1, spec.stocks[stock].length_cv});
  keep(parts.weight_kept, weight_spread(fleet, stock, morph));

  const auto weigh = [&](const AtAge& unsorted, const auto& part_of) {
    AtAge weights(spec.stocks[stock].ages, variation.vulnerability(fleet), draws.time);
    weights.edit_each([&](When when, std::span<double> values) {
      const double keeping = 1 - parts.discarding[when][0];
      for (int a = 0; a < count_of(values); ++a) {
        const double fish = part_of(keeping * parts.fish_kept[when][a]);
        values[a] = unsorted[when][a] *
                    (fish > 1e-12 ? part_of(keeping * parts.weight_kept[when][a]) / fish : 1);
      }
    });
    return weights;
  };
  if (fleet.sorts_landings(stock, life.morph.sex))
    fate.landed_weight = weigh(parts.landed_weight, [](double kept) { return kept; });
  if (fleet.sorts_discards(stock, life.morph.sex))
    fate.discard_weight = weigh(parts.discard_weight, [](double kept) { return 1 - kept; });
}

// Weights from a table are taken to go with the cube of length.
LengthSpread DrawnModel::weight_spread(const FleetSpec& fleet, int stock, int morph) const {
  const StockSpec& given = spec.stocks[stock];
  const Curve& weight = (fleet.landed_weight.empty() ? given.weight : fleet.landed_weight[stock])
                            .of_sex(stocks[stock].morphs[morph].morph.sex);
  return spread_of_weight(given.length_cv, weight.uses_length() ? draws.value(weight.power) : 3);
}

std::optional<Sorting> DrawnModel::sorting(int fleet, int stock, int morph, When when) const {
  const FleetSpec& given = spec.fleets[fleet];
  const int sex = stocks[stock].morphs[morph].morph.sex;
  if (!spec.sorts_by_length(given, stock, sex)) return std::nullopt;
  return sorting_in(given.retention[stock].of_sex(sex), fates[fleet][stock][morph].ogive[when]);
}

std::vector<double> DrawnModel::length_shares(std::optional<int> fleet, const kernel::Cell& cell,
                                              When when, int age,
                                              std::span<const double> edges) const {
  const double length = stocks[cell.stock].morphs[cell.morph].length[when][age],
               cv = spec.stocks[cell.stock].length_cv;
  const std::optional<Sorting> sorted =
      fleet ? sorting(*fleet, cell.stock, cell.morph, when) : std::nullopt;
  const int last = count_of(edges);
  std::vector<double> shares(last + 1);
  for (int c = 0; c <= last && sorted; ++c)
    shares[c] = sorted->kept({length, cv * length}, c == 0 ? -1e30 : edges[c - 1],
                             c == last ? 1e30 : edges[c]);
  if (const double kept = sum(shares); kept > 0) {
    for (double& share : shares) share /= kept;
    return shares;
  }
  double shorter = 0;
  for (int c = 0; c <= last; ++c) {
    const double below = c == last ? 1 : share_shorter(edges[c], length, cv);
    shares[c] = below - std::exchange(shorter, below);
  }
  return shares;
}

// Length is a weight with a power of 1.
double DrawnModel::mean_length(std::optional<int> fleet, const kernel::Cell& cell, When when,
                               int age) const {
  const double length = stocks[cell.stock].morphs[cell.morph].length[when][age],
               cv = spec.stocks[cell.stock].length_cv;
  const std::optional<Sorting> sorted =
      fleet ? sorting(*fleet, cell.stock, cell.morph, when) : std::nullopt;
  const double kept = sorted ? sorted->kept({length, cv * length}) : 0;
  if (!sorted || kept < 1e-12) return length;
  const LengthSpread spread = spread_of_weight(cv, 1);
  return length * sorted->kept({length * spread.mean, length * spread.sd}) / kept;
}

}  // namespace shoal

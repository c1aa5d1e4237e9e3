// Where a replicate's fish are: their shares of the areas, and their movement.
#include <fmt/format.h>

#include "host/operating_model/state/drawn_model.hpp"

namespace shoal {

using kernel::When;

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

// Fish that do not leave an area stay in it.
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
              warnings,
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

}  // namespace shoal

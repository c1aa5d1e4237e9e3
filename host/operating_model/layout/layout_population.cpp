// The cells, patches, gears and routes of a layout, and the rows of their biology.
#include "host/operating_model/layout/planner.hpp"
#include "kernels/operating_model/population/recruitment.hpp"

namespace shoal {
namespace {

bool take_the_same_fish(const FleetSpec& a, const FleetSpec& b, const Needs& needs) {
  const auto is_plain = [](const FleetSpec& fleet) {
    return !fleet.discards() && fleet.landed_weight.empty();
  };
  // A procedure may make them both discard.
  const bool discard_alike = a.discard_mortality.is_fixed_at(b.discard_mortality.typical()) &&
                             b.discard_mortality.is_fixed_at(a.discard_mortality.typical()) &&
                             a.discard_weight.empty() && b.discard_weight.empty();
  return a.area == b.area && a.selectivity == b.selectivity && a.catch_kind == b.catch_kind &&
         is_plain(a) && is_plain(b) && !needs.changes_gear(Needs::Use::kByFleet) &&
         (discard_alike || !needs.changes_gear());
}

}  // namespace

kernel::ByYear Planner::biology(int s, int width, Varies varies) {
  const kernel::ByYear placed = by_year(width, varies);
  if (varies.by_year) layout_.yearly_biology[s].push_back({placed, placed.stride});
  return placed;
}

void Planner::group_fleets() {
  std::vector<int> leaders;
  for (int area = 0; area < model_.areas; ++area) {
    const int first = count_of(leaders);
    for (int i = 0; i < model_.fleets; ++i) {
      const FleetSpec& fleet = spec_.fleets[i];
      if (fleet.area != area) continue;
      int gear = first;

      while (gear < count_of(leaders) &&
             !take_the_same_fish(fleet, spec_.fleets[leaders[gear]], spec_.needs))
        ++gear;
      if (gear == count_of(leaders)) leaders.push_back(i);
      model_.gear[gear] = {area, spec_.tac_counts, fleet.discards(), leaders[gear]};
      int last = leaders[gear];
      while (model_.fleet[last].next_of_gear != kernel::kNone)
        last = model_.fleet[last].next_of_gear;
      if (last != i) model_.fleet[last].next_of_gear = i;
      model_.fleet[i].area = area;
      model_.fleet[i].gear = gear;
    }
    model_.area[area] = {spec_.unit_of_area[area], {first, count_of(leaders)}};
  }
  model_.gears = count_of(leaders);
}

void Planner::place_recruitment(int s) {
  const RecruitmentSpec& given = spec_.stocks[s].recruitment;
  kernel::StockRecruit& recruitment = model_.stock[s].recruitment;
  recruitment.forms = 0;
  for (const CurveKind kind : given.kinds()) {
    recruitment.forms |= 1U << (kind == CurveKind::kRicker        ? kernel::kRicker
                                : kind == CurveKind::kRickerPower ? kernel::kRickerPower
                                                                  : kernel::kBevertonHolt);
    recruitment.flat_topped =
        recruitment.flat_topped || (kind != CurveKind::kBevertonHolt && kind != CurveKind::kRicker);
  }
  recruitment.depensatory = !given.depensation.is_fixed_at(0);
  recruitment.rows = biology(s, kernel::kCurveRows, Variation(spec_, s).recruit_curve());
  recruitment.multiplier = by_year(1, Variation::always(spec_));
  if (spec_.states_recruits(spec_.stocks[s])) recruitment.stated = rows(years_ + 1);
}

void Planner::place_patch(kernel::Patch patch) {
  const int s = lists_.cells[patch.cell].stock;
  const Variation variation(spec_, s);
  if (patch.is_share) patch.share = biology(s, patch.ages, variation.share_in_areas());
  patch.vulnerabilities = count_of(lists_.vulnerabilities);
  const kernel::Span gears = model_.area[patch.area].gears;
  for (int g = gears.first; g < gears.end; ++g) {
    const FleetSpec& fleet = spec_.fleets[model_.gear[g].first_fleet];
    kernel::ByYear* taken = lists_.vulnerabilities.emplace_back().taken;
    const Varies numbers = variation.selectivity(fleet.selectivity) | variation.fate(fleet);
    taken[kernel::kDeadNumbers] = taken[kernel::kLandedNumbers] = biology(s, patch.ages, numbers);
    taken[kernel::kDeadWeight] = taken[kernel::kLandedWeight] =
        biology(s, patch.ages, variation.vulnerability(fleet));
    if (!fleet.discards()) continue;
    taken[kernel::kLandedNumbers] = biology(s, patch.ages, numbers);
    taken[kernel::kDeadWeight] = biology(s, patch.ages, variation.vulnerability(fleet));
  }
  lists_.patches.push_back(patch);
}

// A morph's cells share their biology, and lie side by side.
void Planner::place_cells(int s) {
  const StockSpec& given = spec_.stocks[s];
  const Variation variation(spec_, s);
  std::vector<int> areas;
  for (int area = 0; area < model_.areas; ++area) {
    if (given.occurs_in(area)) areas.push_back(area);
  }
  const std::vector<Morph> morphs = given.morphs();
  for (int m = 0; m < count_of(morphs); ++m) {
    kernel::Cell cell{s,
                      morphs[m].sex,
                      m,
                      kernel::kNone,
                      given.ages_yearly ? morphs[m].settlement : kernel::kNone,
                      morphs[m].sex == 0,
                      biology(s, given.ages, variation.mortality()),
                      biology(s, given.ages, variation.weight()),
                      biology(s, given.ages, variation.fecundity()),
                      {},
                      {}};
    for (int pool = 0; pool < (given.areas_keep_fish ? count_of(areas) : 1); ++pool) {
      const std::vector<int> own = given.areas_keep_fish ? std::vector{areas[pool]} : areas;
      cell.area = own.size() == 1 ? own[0] : kernel::kNone;
      cell.recruit_share = biology(s, 1, variation.recruit_shares());
      cell.patches = {count_of(lists_.patches), count_of(lists_.patches) + count_of(own)};
      cell.numbers = scratch(given.ages);
      lists_.cells.push_back(cell);
      for (const int area : own)
        place_patch({count_of(lists_.cells) - 1, area, given.ages, own.size() > 1, {}});
    }
  }
}

void Planner::place_routes(int s) {
  const StockSpec& given = spec_.stocks[s];
  const kernel::Span cells = model_.stock[s].cells;
  for (int from = cells.first; from < cells.end && !given.movement.empty(); ++from) {
    for (int to = cells.first; to < cells.end; ++to) {
      const kernel::Cell &source = lists_.cells[from], &goal = lists_.cells[to];
      if (source.morph == goal.morph &&
          (from == to || given.movement.contains({source.area, goal.area})))
        lists_.routes.push_back({from, to, biology(s, given.ages, Variation(spec_, s).movement())});
    }
  }
}

void Planner::place_stock(int s) {
  const StockSpec& given = spec_.stocks[s];
  kernel::StockModel& stock = model_.stock[s];
  stock.ages = given.ages;
  stock.first_age = given.first_age;
  stock.sexes = given.sexes;
  stock.plus_group = given.plus_group;
  stock.ages_yearly = given.ages_yearly;
  stock.spawning_season = given.spawning_season;
  stock.f_before_spawning = static_cast<float>(given.f_before_spawning);
  stock.m_before_spawning = static_cast<float>(given.m_before_spawning);
  stock.f_measure = given.f_measure;
  stock.f_ages = {given.fbar_ages.first - given.first_age,
                  given.fbar_ages.last - given.first_age + 1};
  stock.least_numbers = rows(1);
  stock.adult_m = rows(1);
  stock.age_uniforms = rows(static_cast<double>(years_) * stock.age_draws);
  place_recruitment(s);
  stock.cells.first = count_of(lists_.cells);
  stock.patches.first = count_of(lists_.patches);
  stock.routes.first = count_of(lists_.routes);
  if (given.pooled) {
    kernel::Cell& pool = lists_.cells.emplace_back();
    pool.mortality = by_year(1, Variation::always(spec_));
    pool.numbers = scratch(given.ages);
  } else {
    place_cells(s);
  }
  stock.cells.end = count_of(lists_.cells);
  stock.patches.end = count_of(lists_.patches);
  place_routes(s);
  stock.routes.end = count_of(lists_.routes);
  stock.recruit_queue = scratch(kernel::kParentSsb + given.first_age);
}

void Planner::place_fishery() {
  const int seasons = model_.seasons;
  model_.max_f = rows(1);
  model_.kept = rows(1);
  layout_.ones = rows(1);
  for (int i = 0; i < model_.fleets; ++i) {
    kernel::FleetModel& fleet = model_.fleet[i];
    fleet.history = rows(years_ * seasons);
    fleet.fixed = rows(1);
    fleet.share = rows(1);
    fleet.season_share = rows(seasons);
    fleet.ratio = rows(seasons);
    fleet.reference = rows(model_.stocks * seasons);
    fleet.ceiling = rows(model_.stocks * seasons);
  }
  const auto unless_none = [&](const YearlyError& error) {
    return error.is_none() ? Varies{} : Variation::always(spec_);
  };
  for (int u = 0; u < model_.units; ++u) {
    model_.unit[u].fixed = rows(1);
    model_.unit[u].season_share = rows(seasons);
    model_.unit[u].implementation = by_year(1, unless_none(spec_.implementation));
    model_.unit[u].reporting = by_year(1, unless_none(spec_.reporting));
    if (spec_.needs.noises > 0) model_.unit[u].normals = rows(spec_.needs.noises * years_);
    if (spec_.needs.age_normals)
      model_.unit[u].age_normals = rows(model_.most_ages * spec_.time.future_years());
  }
}

void Planner::place_observation(int i) {
  const IndexSpec& given = spec_.indices[i];
  kernel::IndexModel& index = model_.index[i];
  index.first_season = given.first_season;
  index.last_season = given.last_season;
  index.time = static_cast<float>(given.time);
  for (int season = given.first_season; season <= given.last_season; ++season)
    model_.observed_seasons |= 1U << season;
  index.curved = given.future && !given.future->beta.value_or(given.beta).is_fixed_at(1);
  index.power = rows(1);
  index.multiplier = by_year(1, index.simulated ? Variation::always(spec_) : Varies{});
  index.parts.first = count_of(lists_.index_parts);
  for (int c = 0; c < count_of(lists_.cells); ++c) {
    const kernel::Cell& cell = lists_.cells[c];
    const auto covers = [&](int area) {
      return given.area < 0 || area == kernel::kNone || area == given.area;
    };
    if (!spec_.follows(given, cell.stock) || !covers(cell.area)) continue;
    const int ages = model_.stock[cell.stock].ages;
    const kernel::ByYear weights = by_year(ages, Variation(spec_, cell.stock).index_weights(given));
    if (given.time == 0)
      lists_.index_parts.push_back({c, kernel::kNone, cell.numbers, ages, weights});
    for (int p = cell.patches.first; p < cell.patches.end && given.time > 0; ++p) {
      if (covers(lists_.patches[p].area))
        lists_.index_parts.push_back({c, p, cell.numbers, ages, weights});
    }
  }
  index.parts.end = count_of(lists_.index_parts);
}

}  // namespace shoal

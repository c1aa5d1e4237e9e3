#include "host/operating_model/spec/spec.hpp"

namespace shoal {

const double* AgeTable::at(Where where) const {
  where[kDraw] %= count(kDraw);
  std::ptrdiff_t row = 0;
  for (int axis = 0; axis < kAxes; ++axis) {
    const std::vector<int>& own = levels[axis];
    const std::ptrdiff_t later =
        std::upper_bound(own.begin(), own.end(), where[axis]) - own.begin();
    row = row * std::ssize(own) + std::max<std::ptrdiff_t>(later - 1, 0);
  }
  return values.data() + row * ages;
}

const Names& control_names() {
  static const Names names{
      "effort",       "size_limit",       "retention_l5",   "retention_at_linf",
      "max_size",     "selectivity_lfs",  "selectivity_l5", "selectivity_at_linf",
      "discard_rate", "discard_mortality"};
  return names;
}

const Names& point_names() {
  static const Names names{"msy", "target", "spr", "01", "max", "crash"};
  return names;
}

std::vector<CurveKind> RecruitmentSpec::kinds() const {
  const Distribution& drawn = curve.knots[0].value;
  std::vector<CurveKind> all;
  for (const double kind : drawn.values ? *drawn.values : std::vector{drawn.a}) {
    if (std::count(all.begin(), all.end(), static_cast<CurveKind>(kind)) == 0)
      all.push_back(static_cast<CurveKind>(kind));
  }
  return all;
}

bool StockSpec::occurs_in(int area) const {
  return in_area[area].has_value() || area == rest_area ||
         std::any_of(movement.begin(), movement.end(), [&](const auto& route) {
           return route.first.first == area || route.first.second == area;
         });
}

std::vector<Morph> StockSpec::morphs() const {
  std::vector<Morph> all;
  for (int sex = 0; sex < sexes; ++sex) {
    if (settlement.empty()) all.push_back({sex, 0});
    for (const auto& season : settlement) all.push_back({sex, season.first});
  }
  return all;
}

int StockSpec::cells() const {
  int pools = 0;
  for (int area = 0; area < count_of(in_area); ++area) pools += occurs_in(area) ? 1 : 0;
  return count_of(morphs()) * (areas_keep_fish ? pools : 1);
}

const Observations& ModelSpec::fishing_of(int fleet) const {
  return (fleets[fleet].states_f    ? data->f
          : fleets[fleet].on_effort ? data->effort
                                    : data->catches)[fleet];
}

double ModelSpec::fishing_in(int fleet, const Observation& year, int season) const {
  const FleetSpec& own = fleets[fleet];
  const double steps = own.on_effort ? time.seasons : 1;
  if (year.by_season.empty()) return year.value * steps * own.season_shares[season];
  return year.by_season[season] * (own.states_f ? 1 : steps);
}

bool ModelSpec::sorts_by_length(const FleetSpec& fleet, int stock, int sex) const {
  return !fleet.retention.empty() && fleet.retention[stock].of_sex(sex).uses_length() &&
         stocks[stock].sorted_by_length.value_or(needs.limits_sizes());
}

bool ModelSpec::states_recruits(const StockSpec& stock) const {
  const bool in_same_step = stock.first_age == 0 && stock.f_before_spawning > 0;
  return stock.recruitment.recruits ||
         (stock.numbers && (keeps_numbers || in_same_step || stock.settlement.size() > 1));
}

double YearTable::at(int draw, int year) const {
  const auto found = values.find({draw % draws, year});
  return found == values.end() ? kMissing : found->second;
}

bool Curve::varies() const {
  return level.varies() || power.varies() || low.varies() || high.varies() || tail.varies() ||
         (table && table->count(AgeTable::kYear) > 1);
}

int ModelSpec::stock_of(const FleetSpec& fleet) const {
  for (int s = 0; s < count_of(stocks); ++s) {
    if (stocks[s].occurs_in(fleet.area)) return s;
  }
  return -1;
}

bool ModelSpec::follows(const IndexSpec& index, int stock) const {
  return (index.stock < 0 || index.stock == stock) &&
         (index.area < 0 || stocks[stock].occurs_in(index.area));
}

int ModelSpec::stock_of(const IndexSpec& index) const {
  for (int s = 0; s < count_of(stocks); ++s) {
    if (follows(index, s)) return s;
  }
  return -1;
}

const AgeSampleSpec* ModelSpec::sample_of(int index) const {
  const auto found = std::ranges::find_if(age_samples, [&](const AgeSampleSpec& sample) {
    return sample.fleet < 0 && index >= sample.first_index &&
           index < sample.first_index + sample.ages;
  });
  return found == age_samples.end() ? nullptr : &*found;
}

bool ModelSpec::is_known_at_start(const IndexSpec& index) const {
  return index.last_season == 0 && index.time == 0 &&
         sample_of(position(names_of(indices), index.name)) == nullptr;
}

}  // namespace shoal

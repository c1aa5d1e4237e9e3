// The rows of assessments' estimates, and the perceived stock: the same model for one year, with
// every row moved into a trajectory's scratch.
#include "host/operating_model/layout/planner.hpp"

namespace shoal {

namespace {

using kernel::Belief;
using kernel::ByYear;
using kernel::kNoRow;

class PerceivedPlanner {
 public:
  PerceivedPlanner(const kernel::Model& truth, const Layout::Lists& lists,
                   Layout::Perceived& perceived)
      : truth_(truth),
        model_(perceived.model = truth),
        lists_(perceived.lists = lists),
        beliefs_(perceived.beliefs) {}

  // Completes what the true model knows of it.
  void plan(kernel::Perception& perception) {
    ones_ = {perception.ones = rows(1)};
    perception.last_effort = rows(1);
    strip();
    for (int s = 0; s < model_.stocks; ++s) move_stock(model_.stock[s]);
    move_biology();
    move_fishery();
    move_controls();
    model_.om_rows = rows_;
    point_to_lists();
    const auto fixed =
        std::stable_partition(beliefs_.begin(), beliefs_.end(),
                              [](const Belief& own) { return own.kind != Belief::kFixed; });
    perception.changing_beliefs = static_cast<int>(fixed - beliefs_.begin());
    perception.beliefs = list_of(beliefs_);
    perception.model = &model_;
  }

 private:
  int rows(int count) { return std::exchange(rows_, rows_ + count); }

  // Series that shared a row still do.
  void move_series(int& row) {
    const auto [known, is_new] = moved_.try_emplace(row, rows_);
    if (is_new) rows(1);
    row = known->second;
  }
  void move_series(kernel::StockSeries& all) {
    for (int* row : {&all.ssb, &all.biomass, &all.recruits, &all.caught, &all.discards})
      move_series(*row);
  }

  // The end of a year reads the next one's rows, if they are of the fish themselves.
  void believe(ByYear& own, int width, Belief::Kind kind, bool of_fish = false) {
    const kernel::Perception& perception = truth_.perception;
    const bool changes =
        own.stride > 0 || (kind == Belief::kMortality &&
                           (perception.m.first != kNoRow || perception.m_scale.first != kNoRow));
    const int block = width * (own.season_stride > 0 ? model_.seasons : 1),
              later = changes && of_fish ? 1 : 0;
    const auto [known, is_new] = moved_.try_emplace(own.first, rows_);
    if (is_new)
      beliefs_.push_back(
          {changes ? kind : Belief::kFixed, own, rows(block * (1 + later)), block, later > 0});
    own = {known->second, later * block, later, own.season_stride};
  }
  void fix(int& row, int width = 1) {
    ByYear own{row};
    believe(own, width, Belief::kFixed);
    row = own.first;
  }

  // Its one year is never the first of a projection, and its gear is fitted at every step.
  void strip() {
    model_.years = 1, model_.history_years = -1;
    model_.indices = 0, model_.observed_seasons = 0;
    model_.vulnerabilities_vary = true;
    model_.each_list([](auto& list) { list = {}; });
    model_.events = rows(kernel::kEventCount);
    move_series(model_.total);
    fix(model_.max_f);
  }

  void move_stock(kernel::StockModel& stock) {
    stock.age_draws = 0, stock.spr = kNoRow;
    move_series(stock.series);
    move_series(stock.f);
    fix(stock.least_numbers);
    believe(stock.recruitment.rows, kernel::kCurveRows, Belief::kCurve, true);
    stock.recruitment.multiplier = ones_;
    stock.recruitment.stated = rows(2);
    stock.curve_recruits = rows(1);
  }

  void move_biology() {
    for (kernel::Cell& cell : lists_.cells) {
      const int ages = model_.stock[cell.stock].ages;
      believe(cell.mortality, ages, Belief::kMortality, true);
      believe(cell.weight, ages, Belief::kBiology, true);
      believe(cell.fecundity, ages, Belief::kBiology, true);
      believe(cell.recruit_share, 1, Belief::kBiology, true);
    }
    for (kernel::Route& route : lists_.routes)
      believe(route.rate, model_.stock[lists_.cells[route.from].stock].ages, Belief::kBiology);
    for (kernel::Patch& patch : lists_.patches) {
      if (patch.is_share) believe(patch.share, patch.ages, Belief::kBiology);
      for (int g = 0; g < model_.area[patch.area].gears.count(); ++g)
        move_gear(patch.vulnerabilities + g, patch.ages);
    }
  }

  void move_gear(int v, int ages) {
    for (ByYear& taken : lists_.vulnerabilities[v].taken)
      believe(taken, ages, Belief::kSelectivity);
    if (lists_.vulnerability_parts.empty()) return;
    kernel::VulnerabilityParts& parts = lists_.vulnerability_parts[v];
    for (ByYear* own : {&parts.selectivity, &parts.landed_weight, &parts.discard_weight})
      believe(*own, ages, Belief::kSelectivity);
    believe(parts.retention, 2 * ages + kernel::kRetentionRows, Belief::kSelectivity);
    believe(parts.length, ages + kernel::kSizeRows, Belief::kSelectivity);
  }

  void move_fishery() {
    const int seasons = model_.seasons, ceiling = rows(kernel::kPatterns * seasons);
    for (kernel::FleetModel& fleet : std::span(model_.fleet, model_.fleets)) {
      fix(fleet.fixed), fix(fleet.share), fix(fleet.season_share, seasons),
          fix(fleet.ratio, seasons);
      fleet.reference = rows(kernel::kPatterns * seasons), fleet.ceiling = ceiling;
      fleet.caught = rows(1), fleet.f = rows(seasons);
    }
    for (kernel::UnitModel& unit : std::span(model_.unit, model_.units)) {
      fix(unit.fixed), fix(unit.season_share, seasons);
      move_series(unit.caught), move_series(unit.counted);
      unit.available = unit.tac = rows(1);
      unit.implementation = ones_;
      std::ranges::fill(unit.control_errors, ones_);
    }
  }

  void move_controls() {
    for (kernel::UnitModel& unit : std::span(model_.unit, model_.units)) {
      for (int i = 0; i < unit.control_count; ++i)
        moved_[unit.controls + i * truth_.years] = rows_ + i;
      unit.controls = rows(unit.control_count);
    }
    const auto move = [&](int& series) { series = series == kNoRow ? kNoRow : moved_.at(series); };
    for (kernel::UnitModel& unit : std::span(model_.unit, model_.units)) move(unit.reallocation);
    for (kernel::AreaControls& area : lists_.area_controls) move(area.open);
    for (kernel::FleetControls& fleet : lists_.fleet_controls) {
      std::ranges::for_each(fleet.series, move);
      fix(fleet.last_f, model_.seasons);
      believe(fleet.catchability, 1, Belief::kSelectivity);
      if (!lists_.vulnerability_parts.empty()) believe(fleet.discarding, 2, Belief::kSelectivity);
    }
    model_.own_vulnerabilities =
        rows(count_of(lists_.vulnerability_parts) * kernel::kCatchKinds * model_.most_ages);
  }

  void point_to_lists() {
    model_.cells = list_of(lists_.cells);
    model_.patches = list_of(lists_.patches);
    model_.vulnerabilities = list_of(lists_.vulnerabilities);
    model_.routes = list_of(lists_.routes);
    model_.fleet_controls = list_of(lists_.fleet_controls);
    model_.area_controls = list_of(lists_.area_controls);
    model_.vulnerability_parts = list_of(lists_.vulnerability_parts);
  }

  const kernel::Model& truth_;
  kernel::Model& model_;
  Layout::Lists& lists_;
  std::vector<Belief>& beliefs_;
  std::map<int, int> moved_;  // by the true row
  ByYear ones_;
  int rows_ = 0;
};

}  // namespace

const Names& estimate_names() {
  static const Names names{"estimated_ssb",     "estimated_biomass", "estimated_ssb0",
                           "estimated_ssb_msy", "estimated_f_msy",   "estimated_msy",
                           "estimated_m",       "estimated_f",       "estimated_f_spr",
                           "estimated_ssb100",  "estimated_blim",    "forecast_ssb",
                           "forecast_recruits"};
  return names;
}

// Only rules read the two that are no series. The row of estimated_blim holds its error.
void Planner::place_estimates(int u) {
  kernel::UnitModel& unit = model_.unit[u];
  unit.estimates = om_;
  unit.estimate_count = spec_.needs.perception ? kernel::kEstimateRows : kernel::kEstimatedF;
  for (int row = 0; row < unit.estimate_count; ++row) {
    const bool is_of_spr = row == kernel::kEstimatedFSpr || row == kernel::kEstimatedSsb100;
    if (row == kernel::kEstimatedM || row == kernel::kEstimatedPointsError ||
        (is_of_spr && !spec_.target_spr)) {
      rows(years_);
    } else {
      own_series(estimate_names()[row], spec_.units[u].name, model_.units == 1);
    }
  }
}

void Planner::place_assessment_rows() {
  const auto place = [&](const std::optional<Parameter>& stated) {
    return stated ? by_year(1, Variation(spec_, 0).of(*stated)) : ByYear{kNoRow};
  };
  model_.assessment_bias = place(spec_.assessment.bias);
  if (!spec_.needs.perception) return;
  kernel::Perception& perception = model_.perception;
  perception.m = place(spec_.assessment.m);
  perception.m_scale = place(spec_.assessment.m_scale);
  perception.known = {spec_.start_year - spec_.time.first_year, years_};
  perception.lookback = spec_.needs.longest_lag - 1;
  perception.past_starts = rows(1.0 * perception.lookback * model_.state_rows);
}

// Only a projection has these scratch rows, so they lie over those that only the history needs.
void Planner::place_perceived_stock() {
  const auto perceived = std::make_shared<Layout::Perceived>();
  kernel::Perception& perception = model_.perception;
  PerceivedPlanner(model_, *layout_.lists, *perceived).plan(perception);
  perception.rows = model_.scratch_rows;
  perception.past_states =
      perception.rows + perceived->model.om_rows + model_.scratch_rows + model_.state_rows;
  model_.scratch_rows = perception.past_states + perception.lookback * model_.state_rows;
  layout_.perceived = perceived;
}

}  // namespace shoal

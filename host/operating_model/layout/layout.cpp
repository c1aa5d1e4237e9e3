#include "host/operating_model/layout/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/common/size_caps.hpp"
#include "host/operating_model/layout/planner.hpp"
#include "kernels/operating_model/population/catch_equation.hpp"
#include "kernels/operating_model/population/spawning_potential.hpp"

namespace shoal {
namespace {

kernel::Shape shape_of(const ModelSpec& spec) {
  const StockSpec& stock = spec.stocks[0];
  if (stock.pooled) return kernel::Shape::kPooled;
  const bool one_of_each = spec.stocks.size() == 1 && spec.areas.size() == 1 &&
                           spec.fleets.size() == 1 && spec.time.seasons == 1 && stock.sexes == 1;
  const bool all_at_start = stock.f_before_spawning + stock.m_before_spawning == 0 &&
                            std::all_of(spec.indices.begin(), spec.indices.end(),
                                        [](const IndexSpec& index) { return index.time == 0; });
  const bool plain_management = !spec.needs.changes_gear() && !spec.needs.closures &&
                                spec.length_samples.empty() && spec.age_samples.empty() &&
                                !spec.needs.spr;
  const bool simple = one_of_each && plain_management && all_at_start &&
                      !spec.fleets[0].discards() && stock.age_draws == 0 &&
                      stock.f_measure == kernel::FMeasure::kApical &&
                      spec.selectivities[spec.fleets[0].selectivity].rescaled;
  return simple ? kernel::Shape::kSimple : kernel::Shape::kGeneral;
}

}  // namespace

int Planner::rows(double count) {
  if (om_ + count > size_caps::kValuesPerReplicate) {
    throw InputError(
        study_.say(fmt::format("the model needs more than {} values for each replicate. Use "
                               "fewer ages, years, fleets or indices, or let less vary by year.",
                               with_commas(size_caps::kValuesPerReplicate))));
  }
  return std::exchange(om_, om_ + static_cast<int>(count));
}

// What varies by year has kMeanYear before its first.
kernel::ByYear Planner::by_year(int width, Varies varies) {
  const int each_year = width * (varies.by_season ? model_.seasons : 1);
  const int stride = varies.by_year ? each_year : 0;
  return {rows(each_year * (varies.by_year ? varies.last_year + 2.0 : 1)) + stride, stride,
          varies.last_year, varies.by_season ? width : 0};
}

void Planner::set_sizes() {
  model_.shape = shape_of(spec_);
  model_.stocks = count_of(spec_.stocks);
  model_.areas = count_of(spec_.areas);
  model_.fleets = count_of(spec_.fleets);
  model_.units = count_of(spec_.units);
  model_.indices = count_of(spec_.indices);
  model_.seasons = spec_.time.seasons;
  model_.years = years_;
  model_.history_years = spec_.time.history_years;
  model_.first_decision = model_.history_years + count_of(spec_.units[0].committed);
  model_.has_index_lags = std::ranges::any_of(
      spec_.indices, [](const IndexSpec& index) { return index.data_lag.has_value(); });
  model_.has_cycle = spec_.needs.cycle || spec_.needs.perception || spec_.needs.banking ||
                     model_.has_index_lags || spec_.assessment.bias;
  for (const StockSpec& stock : spec_.stocks)
    model_.most_ages = std::max(model_.most_ages, stock.ages);
  model_.keeps_f_ratio = !spec_.shares_tac;
  layout_.yearly_biology.resize(model_.stocks);
}

void Planner::place_solver_rows() {
  int most_gears = 0;
  for (int s = 0; s < model_.stocks; ++s)
    model_.stock[s].annual_totals = scratch(kernel::kAnnualTotalRows);
  for (int area = 0; area < model_.areas; ++area) {
    const int gears = model_.area[area].gears.count();
    model_.area[area].slopes = scratch(gears * gears);
    most_gears = std::max(most_gears, gears);
  }
  model_.gear_rows = scratch(kernel::kGearRows * model_.gears);
  model_.fleet_rows = scratch(kernel::kFleetRows * model_.fleets);
  model_.unit_rows = scratch(kernel::kUnitRows * model_.units);
  model_.matrix = scratch((most_gears + 1) * most_gears);
}

void Planner::place_rows_at_age() {
  const auto run = [&](int count) {
    lists_.scratch_cuts.push_back(scratch_);
    return scratch(count);
  };
  for (int row = 0; row < kernel::kPatchRows; ++row) {
    for (kernel::Patch& patch : lists_.patches) patch.work[row] = run(patch.ages);
  }
  for (kernel::Patch& patch : lists_.patches)
    patch.numbers = patch.is_share ? run(patch.ages) : lists_.cells[patch.cell].numbers;
  for (int s = 0; s < model_.stocks; ++s) {
    kernel::StockModel& stock = model_.stock[s];
    stock.f_at_age = run(stock.sexes * stock.ages);
    stock.catch_numbers = run(stock.age_draws > 0 ? stock.ages : 0);
    if (stock.spr != kernel::kNoRow)
      stock.spr_rows = run(kernel::spawning_potential_rows(stock, model_.seasons));
  }
  for (kernel::LengthSample& sample : lists_.length_samples) sample.counts = run(sample.classes);
  for (kernel::AgeSample& sample : lists_.age_samples) sample.numbers = run(sample.ages);
  if (spec_.needs.true_catch && model_.shape == kernel::Shape::kGeneral)
    model_.saved_state = run(model_.state_rows + model_.gears);
  lists_.scratch_cuts.push_back(scratch_);
}

// The state is already placed. The rest follows in order of use, since a GPU keeps the first rows
// nearest. The simple shape needs little of it, and what only equilibria need comes last.
void Planner::place_scratch() {
  int largest_state = 0, per_recruit = 0;
  for (int s = 0; s < model_.stocks; ++s) {
    const kernel::StockModel& stock = model_.stock[s];
    largest_state =
        std::max(largest_state, stock.ages * (stock.routes.count() > 0 ? stock.cells.count() : 1));
    per_recruit = std::max(per_recruit, kernel::per_recruit_rows(stock, model_.seasons));
  }
  for (int u = 0; u < model_.units; ++u)
    model_.unit[u].rule_memory = scratch(kernel::kRuleMemoryRows);
  const bool general = model_.shape == kernel::Shape::kGeneral;
  if (!general) model_.spare = scratch(largest_state);
  const int simple_rows = scratch_;
  place_solver_rows();
  place_rows_at_age();
  if (general) model_.spare = scratch(largest_state);
  if (!general) lists_.scratch_cuts.clear();
  model_.scratch_rows = general ? scratch_ : simple_rows;
  if (spec_.needs.perception) lists_.scratch_cuts.push_back(model_.scratch_rows);
  model_.pattern = scratch(model_.fleets * model_.seasons);
  model_.per_recruit = scratch(per_recruit);
}

void Planner::derive_history() {
  kernel::Model& history = layout_.history = model_;
  history.scratch_rows = scratch_;
  history.keeps_f_ratio = false;
  history.events = history_events_;
  for (int g = 0; g < history.gears; ++g)
    history.gear[g].counts = spec_.fleets[model_.gear[g].first_fleet].catch_kind;
  for (int i = 0; i < history.indices; ++i) {
    kernel::IndexModel& index = history.index[i];
    index.simulated = true;
    index.curved = false;
    index.multiplier = {layout_.ones};
  }
}

Layout Planner::plan() {
  set_sizes();
  group_fleets();
  place_series();
  for (int s = 0; s < model_.stocks; ++s) place_stock(s);
  model_.state_rows = scratch_;
  place_fishery();
  for (int i = 0; i < model_.indices; ++i) place_observation(i);
  place_controls();
  place_age_samples();
  place_assessment_rows();
  place_scratch();
  model_.start = rows(model_.state_rows);
  history_events_ = rows(kernel::kEventCount);
  model_.om_rows = om_;
  const Layout::Lists& lists =
      *(layout_.lists = std::make_shared<const Layout::Lists>(std::move(lists_)));
  model_.cells = list_of(lists.cells);
  model_.patches = list_of(lists.patches);
  model_.vulnerabilities = list_of(lists.vulnerabilities);
  model_.routes = list_of(lists.routes);
  model_.index_parts = list_of(lists.index_parts);
  model_.scratch_cuts = list_of(lists.scratch_cuts);
  derive_history();
  add_controls_to_projection();
  if (spec_.needs.perception) place_perceived_stock();
  return layout_;
}

const Series* Layout::find(std::string_view name) const {
  const auto found = std::find_if(series.begin(), series.end(),
                                  [&](const Series& one) { return one.name == name; });
  return found == series.end() ? nullptr : &*found;
}

const ObservedSeries* Layout::observed_at(int row) const {
  const auto found = std::ranges::find(observed, row, &ObservedSeries::row);
  return found == observed.end() ? nullptr : &*found;
}

bool Layout::biology_varies() const {
  return std::any_of(yearly_biology.begin(), yearly_biology.end(),
                     [](const auto& rows) { return !rows.empty(); });
}

Layout lay_out(const ModelSpec& spec, const Place& study) { return Planner(spec, study).plan(); }

}  // namespace shoal

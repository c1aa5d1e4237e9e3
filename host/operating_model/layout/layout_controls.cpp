// The rows that only some studies need: controls other than a TAC, and samples of lengths.
#include "host/operating_model/layout/planner.hpp"
#include "host/operating_model/spec/length_classes.hpp"

namespace shoal {

bool Layout::is_control(std::string_view name) const {
  return std::ranges::any_of(controls, [&](const std::vector<ControlSlot>& slots) {
    return std::ranges::count(slots, name, &ControlSlot::series) > 0;
  });
}

int Planner::place_control(int unit, ControlSlot slot) {
  ++model_.unit[unit].control_count;
  return series(layout_.controls[unit].emplace_back(std::move(slot)).series);
}

void Planner::place_control_series(int u) {
  const std::string own = model_.units == 1 ? "" : "." + spec_.units[u].name;
  model_.unit[u].controls = om_;
  for (int c = 0; c < kernel::kFleetControls; ++c) {
    const std::string& key = control_names()[c];
    const Needs::Use use = spec_.needs.controls[c];
    const int common =
        use == Needs::Use::kByUnit ? place_control(u, {key + own, {key}, {}}) : kernel::kNoRow;
    for (int i = 0; i < model_.fleets; ++i) {
      const std::string& fleet = spec_.fleets[i].name;
      if (spec_.unit_of(spec_.fleets[i]) == u)
        lists_.fleet_controls[i].series[c] =
            use == Needs::Use::kByFleet
                ? place_control(u, {join({key, fleet}, "."), {"fleet", fleet, key}, {key}})
                : common;
    }
  }
  if (!spec_.needs.closures) return;
  for (int area = 0; area < model_.areas; ++area) {
    const std::string& label = spec_.areas[area];
    if (spec_.unit_of_area[area] == u)
      lists_.area_controls[area].open = place_control(u, {"open." + label, {"open", label}, {}});
  }
  model_.unit[u].reallocation = place_control(u, {"reallocation" + own, {"reallocation"}, {}});
}

// These lie in the record, where each trajectory has its own.
void Planner::place_procedures_series() {
  const Needs& needs = spec_.needs;
  layout_.controls.resize(model_.units);
  if (needs.has_controls()) lists_.fleet_controls.resize(model_.fleets);
  if (needs.closures || (needs.has_controls() && spec_.effort_power > 0 && model_.areas > 1))
    lists_.area_controls.resize(model_.areas);
  for (int u = 0; u < model_.units; ++u) {
    if (needs.has_controls()) place_control_series(u);
    if (needs.workings > 0) model_.unit[u].workings = rows(needs.workings);
    if (needs.estimates) place_estimates(u);
  }
  for (int i = 0; i < count_of(spec_.length_samples); ++i)
    lists_.length_samples.emplace_back().series = observed(
        own_series("mean_length", spec_.length_samples[i].owner, spec_.length_samples.size() == 1),
        ObservedSeries::Kind::kMeanLength, i);
  if (!needs.changes_gear()) return;
  int vulnerabilities = 0;
  for (const StockSpec& stock : spec_.stocks) {
    for (int area = 0; area < model_.areas; ++area)
      vulnerabilities +=
          stock.occurs_in(area) ? count_of(stock.morphs()) * model_.area[area].gears.count() : 0;
  }
  model_.own_vulnerabilities =
      rows(1.0 * model_.most_ages * (vulnerabilities * kernel::kCatchKinds));
}

void Planner::place_vulnerability_parts() {
  const auto place = [&](int width, Varies varies) {
    model_.vulnerabilities_vary = model_.vulnerabilities_vary || varies.by_season ||
                                  (varies.by_year && varies.last_year > model_.history_years);
    return by_year(width, varies);
  };
  for (int i = 0; i < model_.fleets; ++i)
    lists_.fleet_controls[i].discarding =
        place(2, Variation(spec_, spec_.stock_of(spec_.fleets[i])).fate(spec_.fleets[i]));
  for (const kernel::Patch& patch : lists_.patches) {
    const kernel::Cell& cell = lists_.cells[patch.cell];
    const Variation variation(spec_, cell.stock);
    const kernel::Span gears = model_.area[patch.area].gears;
    for (int g = gears.first; g < gears.end; ++g) {
      const FleetSpec& fleet = spec_.fleets[model_.gear[g].first_fleet];
      const Varies landed = variation.weight_or(fleet.landed_weight, variation.weight());
      lists_.vulnerability_parts.push_back(
          {.selectivity = place(patch.ages, variation.selectivity(fleet.selectivity)),
           .landed_weight = place(patch.ages, landed),
           .discard_weight = place(patch.ages, variation.weight_or(fleet.discard_weight, landed)),
           .retention = place(2 * patch.ages + kernel::kRetentionRows, variation.fate(fleet)),
           .length = place(patch.ages + kernel::kSizeRows, variation.length()),
           .rescales = spec_.selectivities[fleet.selectivity].rescaled,
           .sorts_landings = fleet.sorts_landings(cell.stock, cell.sex),
           .sorts_discards = fleet.sorts_discards(cell.stock, cell.sex)});
    }
  }
  for (const int kind : {kernel::kSizeError, kernel::kDiscardError})
    model_.vulnerabilities_vary =
        model_.vulnerabilities_vary || !spec_.control_errors[kind].is_none();
}

void Planner::place_length_sample(int i) {
  const LengthSampleSpec& given = spec_.length_samples[i];
  kernel::LengthSample& sample = lists_.length_samples[i];
  const IndexSpec* survey = given.fleet < 0 ? &spec_.indices[given.index] : nullptr;
  sample.fleet = given.fleet;
  sample.first_season = survey == nullptr ? 0 : survey->first_season;
  sample.last_season = survey == nullptr ? model_.seasons - 1 : survey->last_season;
  sample.time = survey == nullptr ? 0 : static_cast<float>(survey->time);
  const LengthClasses classes = length_classes(spec_, given);
  sample.classes = classes.count + 1;
  sample.first_edge = static_cast<float>(classes.first_edge);
  sample.width = static_cast<float>(classes.width);
  sample.draws = given.draws;
  sample.lengths = rows(sample.classes);
  sample.uniforms = rows(1.0 * spec_.time.future_years() * sample.draws);
  sample.parts.first = count_of(lists_.length_parts);
  for (int p = 0; p < count_of(lists_.patches); ++p) {
    const kernel::Patch& patch = lists_.patches[p];
    const int stock = lists_.cells[patch.cell].stock,
              area = survey == nullptr ? spec_.fleets[given.fleet].area : survey->area;
    if ((area >= 0 && area != patch.area) || (survey != nullptr && !spec_.follows(*survey, stock)))
      continue;
    const Variation variation(spec_, stock);
    const Varies selected = survey == nullptr ? variation.sorting(spec_.fleets[given.fleet])
                                              : variation.selectivity(survey->selectivity);
    lists_.length_parts.push_back(
        {p, by_year(sample.classes * patch.ages, variation.length() | selected)});
  }
  sample.parts.end = count_of(lists_.length_parts);
}

void Planner::place_controls() {
  for (int i = 0; i < count_of(lists_.fleet_controls); ++i) {
    lists_.fleet_controls[i].last_f = rows(model_.seasons);
    lists_.fleet_controls[i].catchability =
        by_year(1, spec_.fleets[i].catchability.varies() ? Variation::always(spec_) : Varies{});
  }
  for (int area = 0; area < count_of(lists_.area_controls); ++area) {
    lists_.area_controls[area].size = static_cast<float>(spec_.area_sizes[area].value_or(-1));
    lists_.area_controls[area].rows = scratch(kernel::kAreaRows);
  }
  for (int u = 0; u < model_.units && spec_.needs.has_controls(); ++u) {
    for (int kind = 0; kind < kernel::kControlErrors; ++kind)
      model_.unit[u].control_errors[kind] =
          by_year(1, spec_.control_errors[kind].is_none() ? Varies{} : Variation::always(spec_));
  }
  if (spec_.needs.changes_gear()) place_vulnerability_parts();
  for (int i = 0; i < count_of(spec_.length_samples); ++i) place_length_sample(i);
}

// After the history is derived, which has none of this.
void Planner::add_controls_to_projection() {
  const Layout::Lists& lists = *layout_.lists;
  model_.fleet_controls = list_of(lists.fleet_controls);
  model_.area_controls = list_of(lists.area_controls);
  model_.vulnerability_parts = list_of(lists.vulnerability_parts);
  model_.length_samples = list_of(lists.length_samples);
  model_.length_parts = list_of(lists.length_parts);
  model_.age_samples = list_of(lists.age_samples);
  model_.effort_power = static_cast<float>(spec_.effort_power);
  for (int g = 0; g < model_.gears && spec_.needs.changes_gear(); ++g)
    model_.gear[g].discards = true;
}

}  // namespace shoal

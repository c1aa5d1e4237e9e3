#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

void read_tacs(Section& section, UnitSpec& unit) {
  if (section.has("last_tac")) unit.last_tac = section.number("last_tac", kNotNegative);
  Section years = section.child("committed_tac");
  for (const Node& entry : years.entries()) {
    const double year = to_number(entry.key).value_or(-1);
    if (year < 0 || year > size_caps::kLatestYear || year != std::floor(year)) {
      years.fail(entry.key, "must be a year, as in { 2025 = 150 }.");
    } else {
      unit.committed[static_cast<int>(year)] =
          years.checked(entry, entry.key, kNotNegative).value_or(0);
    }
  }
}

std::vector<double> read_season_shares(Section& section, int seasons) {
  std::vector<double> shares = section.numbers("season_shares", kNotNegative, seasons);
  if (!shares.empty() && sum(shares) == 0)
    section.fail("season_shares", "sum to zero. Give at least one season a share.");
  if (sum(shares) == 0) shares.assign(seasons, 1);
  const double total = sum(shares);
  for (double& share : shares) share /= total;
  return shares;
}

// One number, or one for each season. Empty if it is absent.
std::vector<double> read_pattern(Section& section, std::string_view key, int seasons) {
  const Node* pattern = section.find(key);
  if (pattern == nullptr || pattern->is(Node::Kind::kArray))
    return section.numbers(key, kNotNegative, seasons);
  std::vector<double> same(seasons, section.number(key, kNotNegative).value_or(0));
  return same;
}

void read_history_keys(Section& section, FleetSpec& fleet, int seasons) {
  const int driver =
      section.one_of("conditioned_on", {"catch", "effort", "f"}, "choice").value_or(0);
  fleet.on_effort = driver > 0;
  fleet.states_f = driver == 2;
  const bool numbers = section.one_of("catch_in", {"weight", "numbers"}, "choice") == 1;
  const bool dead = section.one_of("catch_of", {"landed", "dead"}, "choice") == 1;
  fleet.catch_kind = numbers ? (dead ? kernel::kDeadNumbers : kernel::kLandedNumbers)
                     : dead  ? kernel::kDeadWeight
                             : kernel::kLandedWeight;
  fleet.relative_f = read_pattern(section, "relative_f", seasons);
  fleet.reference_f = read_pattern(section, "reference_f", seasons);
}

}  // namespace

void ModelReader::read_areas(Section& root, Section& projection) {
  Section all = root.child("area");
  check_names(all, kernel::kMaxAreas);
  for (const Node& entry : all.entries()) spec_.areas.push_back(entry.key);
  for (const std::string& name : spec_.areas) {
    Section area = all.child(name);
    spec_.area_sizes.push_back(area.number("size", kPositive));
    if (spec_.area_sizes.back().has_value() != spec_.area_sizes[0].has_value())
      area.fail("size", "must be given for every area, or for none.");
    if (area.has("managed_with")) {
      const Names earlier(spec_.areas.begin(), spec_.areas.begin() + count_of(spec_.unit_of_area));
      const std::optional<int> other = area.one_of("managed_with", earlier, "area above this one");
      if (other) {
        spec_.unit_of_area.push_back(spec_.unit_of_area[*other]);
        continue;
      }
    }
    spec_.unit_of_area.push_back(count_of(spec_.units));
    read_tacs(area, spec_.units.emplace_back(UnitSpec{name, {}, {}}));
  }
  if (spec_.areas.empty()) {
    spec_.areas = {""};
    spec_.area_sizes.emplace_back();
    spec_.unit_of_area = {0};
    spec_.units.emplace_back();
  }
  const bool has_last = projection.has("last_tac"), has_committed = projection.has("committed_tac");
  if (!has_last && !has_committed) return;
  if (spec_.units.size() > 1)
    projection.fail(has_last ? "last_tac" : "committed_tac",
                    "belongs under each [area.NAME], since each has its own TAC.");
  read_tacs(projection, spec_.units[0]);
}

int ModelReader::selectivity(Section& section, const std::string& owner) {
  const Node* node = section.find("selectivity");
  if (node == nullptr || spec_.stocks[0].pooled) return -1;
  if (node->is(Node::Kind::kText)) {
    Names owners = names_of(spec_.fleets);
    for (const IndexSpec& index : spec_.indices) owners.push_back(index.name);
    const std::optional<int> found =
        section.one_of("selectivity", owners, "fleet or index above this one");
    if (!found) return -1;
    return *found < count_of(spec_.fleets)
               ? spec_.fleets[*found].selectivity
               : spec_.indices[*found - spec_.fleets.size()].selectivity;
  }
  spec_.selectivities.push_back({owner,
                                 curve_by_stock(section, "selectivity", CurveUse::kSelectivity),
                                 section.flag("rescale_selectivity", true)});
  return count_of(spec_.selectivities) - 1;
}

void ModelReader::read_fleets(Section& root) {
  Section all = root.child("fleet");
  check_names(all, kernel::kMaxFleets);
  if (all.entries().empty()) root.fail("fleet", "is missing. Add a section such as [fleet.trawl].");
  for (const Node& entry : all.entries()) {
    Section section = all.child(entry.key);
    FleetSpec fleet;
    fleet.name = entry.key;
    fleet.place = entry.place;
    fleet.season_shares = read_season_shares(section, spec_.time.seasons);
    if (spec_.stocks[0].pooled) {
      spec_.fleets.push_back(fleet);
      continue;
    }
    if (spec_.areas.size() > 1) section.require("area", '"' + spec_.areas[0] + '"');
    fleet.area = section.one_of("area", spec_.areas, "area").value_or(0);
    section.require("selectivity", "{ a50 = 4, a95 = 6 }");
    fleet.selectivity = selectivity(section, section.path(""));
    fleet.retention = curve_by_stock(section, "retention", CurveUse::kRetention);
    fleet.landed_weight = curve_by_stock(section, "landed_weight", CurveUse::kWeight);
    fleet.discard_weight = curve_by_stock(section, "discard_weight", CurveUse::kWeight);
    read_history_keys(section, fleet, spec_.time.seasons);
    fleet.discard_rate = parameter(section, "discard_rate", {0, 0.99}, Time::kYearly).value_or(0);
    fleet.discard_mortality =
        parameter(section, "discard_mortality", kShare, Time::kYearly).value_or(1);
    fleet.equilibrium_catch = parameter(section, "equilibrium_catch", kNotNegative).value_or(0);
    fleet.equilibrium_f = parameter(section, "equilibrium_f", {0, 10}).value_or(0);

    fleet.catchability = parameter(section, "catchability", kPositive, Time::kYearly).value_or(1);
    fleet.catch_log_sd = section.number("catch_log_sd", {1e-3, 10}).value_or(fleet.catch_log_sd);
    fleet.fixed_catch = parameter(section, "fixed_catch", kNotNegative).value_or(0);
    fleet.share = parameter(section, "share", kNotNegative).value_or(0);
    spec_.shares_tac = spec_.shares_tac || section.has("share") || section.has("fixed_catch");
    fleet.weights = read_weights(section);
    read_length_sample(section, {fleet.name, {}, count_of(spec_.fleets), -1, 0, 0, {}});
    read_catch_numbers(section, fleet);
    spec_.fleets.push_back(fleet);
  }
}

void ModelReader::read_errors(Section& root) {
  Section implementation = root.child("implementation"), reporting = root.child("reporting");
  spec_.implementation = yearly_error(implementation, "share");
  spec_.reporting = yearly_error(reporting, "bias");
  for (int kind = 0; const char* key : {"effort", "size", "discards", "closure"}) {
    Section own = implementation.child(key);
    spec_.control_errors[kind++] = yearly_error(own, "share");
  }
}

YearlyError ModelReader::yearly_error(Section& section, std::string_view mean_key) {
  return {parameter(section, mean_key, {0, 100}, Time::kYearly).value_or(1),
          parameter(section, "log_sd", {0, 3}).value_or(0), section.year("from").value_or(0)};
}

}  // namespace shoal

#include "host/procedure/controls.hpp"

#include <fmt/format.h>

#include "host/procedure/needs.hpp"

namespace shoal {

namespace {

Range range_of(const std::string& key) {
  const bool is_share = key.ends_with("at_linf") || key.starts_with("discard") ||
                        key == "reallocation" || key == "open";
  return is_share ? kShare : kNotNegative;
}

void add_formula(Section& keys, const Names& path, Formulas& formulas) {
  const std::string& key = path.back();
  const Node& value = *keys.find(key);
  if (value.is(Node::Kind::kNumber)) keys.number(key, range_of(path[0] == "open" ? path[0] : key));
  formulas.emplace(path, read_formula(keys, key));
}

bool has_table(Section& keys, std::string_view key) {
  const Node* found = keys.node().find(key);
  return found != nullptr && found->is(Node::Kind::kTable);
}

void read_control(const RuleReader& r, const std::string& key, Formulas& formulas) {
  if (sets_control(r.keys.node(), key)) return add_formula(r.keys, {key}, formulas);
  if (r.keys.node().find(key) != nullptr)
    r.note(key,
           fmt::format(
               "is named in a formula, so it is only a parameter, and does not set the control "
               "{0}. To set that too, give the parameter another name, as in {0} = \"x\".",
               key));
}

void read_by_fleet(const RuleReader& r, Formulas& formulas) {
  Section fleets = r.keys.child("fleet");
  for (const FleetSpec& fleet : r.spec.fleets) {
    Section own = fleets.child(fleet.name);
    for (const std::string& key : control_names()) {
      if (own.has(key)) add_formula(own, {"fleet", fleet.name, key}, formulas);
    }
  }
}

void read_closures(const RuleReader& r, Formulas& formulas) {
  Section open = r.keys.child("open");
  if (r.spec.areas[0].empty())
    r.keys.fail("open", "needs the study to have areas, as in [area.inshore].");
  for (const std::string& area : r.spec.areas) {
    if (open.has(area)) add_formula(open, {"open", area}, formulas);
  }
  read_control(r, "reallocation", formulas);
}

Formulas control_formulas(const RuleReader& r) {
  Formulas formulas;
  for (const std::string& key : control_names()) read_control(r, key, formulas);
  if (has_table(r.keys, "fleet")) read_by_fleet(r, formulas);
  if (has_table(r.keys, "open")) read_closures(r, formulas);
  return formulas;
}

void check_controls(const RuleReader& r, const Formulas& controls) {
  static const std::map<std::string, std::string> companions{
      {"retention_l5", "size_limit"},
      {"retention_at_linf", "size_limit"},
      {"selectivity_l5", "selectivity_lfs"},
      {"selectivity_at_linf", "selectivity_lfs"}};
  const bool has_lengths = std::ranges::all_of(
      r.spec.stocks, [](const StockSpec& stock) { return stock.growth.has_value(); });
  for (const auto& entry : controls) {
    Names path = entry.first;
    const auto refuse = [&](const std::string& why) {
      throw InputError(
          entry.second.place.say(fmt::format("{} {}", r.keys.path(join(entry.first, ".")), why)));
    };
    const int control = path[0] == "open" ? -1 : position(control_names(), path.back());
    if (r.spec.stocks[0].pooled)
      refuse("cannot be set for a pooled stock, which takes only a TAC.");
    // `tune` may bring a key for which the model has no series.
    const Needs::Use least = path[0] == "fleet" ? Needs::Use::kByFleet : Needs::Use::kByUnit;
    if (control < 0 ? !r.spec.needs.closures : r.spec.needs.controls[control] < least)
      refuse("is not set by any procedure of the study. Give this one a value for it first.");
    if (control > kernel::kEffort && control < kernel::kDiscardRate && !has_lengths)
      refuse("is a length, so every stock needs a `growth`.");
    if (control < 0 || !companions.contains(path.back())) continue;
    path.back() = companions.at(path.back());
    if (!controls.contains(path) && !controls.contains({path.back()}))
      refuse(fmt::format("shapes a curve that {} must set. Add that.", path.back()));
  }
}

bool sets(const Formulas& controls, const std::string& fleet, const char* key) {
  return controls.contains({key}) || controls.contains({"fleet", fleet, key});
}

bool limits_sizes(const Formulas& controls, const std::string& fleet) {
  return sets(controls, fleet, "size_limit") || sets(controls, fleet, "max_size");
}

void note_if_all_discards_die(const RuleReader& r, const Formulas& controls) {
  for (const FleetSpec& fleet : r.spec.fleets) {
    if (limits_sizes(controls, fleet.name) && !sets(controls, fleet.name, "discard_mortality") &&
        fleet.discard_mortality.is_fixed_at(1))
      return r.note(
          "rule",
          fmt::format(
              "makes {} throw fish back, and they all die. If some survive, set discard_mortality.",
              fleet.name));
  }
}

void note_if_gear_changes(const RuleReader& r, const Formulas& controls) {
  for (const auto& [path, formula] : controls) {
    if (path[0] == "open" || position(control_names(), path.back()) <= kernel::kEffort) continue;
    return r.keys.problems().note(
        formula.place, r.keys.path(join(path, ".")) +
                           " changes the gear, but f_msy, ssb_msy and the other reference points "
                           "stay those of the usual gear, so F over FMSY compares two gears. For "
                           "the new gear's own points, state it in an operating model.");
  }
}

void note_if_weights_are_stated(const RuleReader& r, const Formulas& controls) {
  for (const FleetSpec& fleet : r.spec.fleets) {
    if (limits_sizes(controls, fleet.name) &&
        !fleet.sorts_landings(std::max(r.spec.stock_of(fleet), 0), 0))
      return r.note("rule", fmt::format("limits the sizes that {} lands, but their weights stay "
                                        "those of its landed_weight, which is stated by age.",
                                        fleet.name));
  }
}

}  // namespace

Formulas read_control_formulas(const RuleReader& r) {
  Formulas formulas = control_formulas(r);
  if (formulas.empty()) return formulas;
  check_controls(r, formulas);
  note_if_all_discards_die(r, formulas);
  note_if_gear_changes(r, formulas);
  note_if_weights_are_stated(r, formulas);
  return formulas;
}

void compile_controls(const RuleReader& r, const Formulas& formulas, Compiler& compiler) {
  std::vector<kernel::Instruction>& code = r.code.instructions;

  const int first = count_of(code);
  int row = r.procedure.control_results;
  for (const ControlSlot& slot : r.layout.controls[r.unit]) {
    const auto found = formulas.find(formulas.contains(slot.key) ? slot.key : slot.common_key);
    if (found == formulas.end()) {
      code.push_back({.result = row++, .a = {}, .b = {}, .c = {}, .constant = INFINITY});
      continue;
    }
    compiler.compile(found->second, r.procedure.named_rows[slot.series] = row++);
    r.procedure.closes_areas = r.procedure.closes_areas || slot.key[0] == "open";
    r.procedure.sets_effort =
        r.procedure.sets_effort || (slot.key[0] != "open" && slot.key.back() == "effort");
  }
  r.procedure.controls = {first, count_of(code) - first};
}

}  // namespace shoal

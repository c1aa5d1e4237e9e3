#include "host/procedure/needs.hpp"

#include "host/common/size_caps.hpp"
#include "host/formula/parser.hpp"
#include "host/procedure/kinds.hpp"

namespace shoal {
namespace {

template <class Holds>
bool any_node(const Node& node, const Holds& holds) {
  return holds(node) ||
         std::ranges::any_of(node.items, [&](const Node& item) { return any_node(item, holds); });
}

bool text_mentions(const Node& node, const std::string& name) {
  if (node.text.find(name) == std::string::npos) return false;
  try {
    return mentions(parse_formula(node.text, node.key, node.place).root, name);
  } catch (const InputError&) {  // it is reported when the rule is read
    return true;
  }
}

void add_cycle(const Node& entry, Needs& needs) {
  const Node* lets = entry.find("let");
  const auto is_remembered = [](const Node& let) { return let.is(Node::Kind::kTable); };
  needs.banking = needs.banking || sets_control(entry, "bank") || sets_control(entry, "borrow");
  needs.cycle = needs.cycle || entry.find("only_while") != nullptr ||
                (lets != nullptr && std::ranges::any_of(lets->items, is_remembered));
}

// Over every member of a grid, and every area.
int longest_lag(const Family& family, int longest) {
  const auto take = [&](const Node& value) {
    if (value.is(Node::Kind::kNumber) && Range{0, size_caps::kYears}.holds(value.number))
      longest = std::max(longest, static_cast<int>(value.number));
  };
  any_node(family.entry, [&](const Node& node) {
    if (node.key == "data_lag") take(node);
    return false;
  });
  for (const GridAxis& axis : family.axes) {
    if (axis.path.back() == "data_lag") std::ranges::for_each(axis.values, take);
  }
  return longest;
}

void add_controls(const Node& entry, Needs& needs) {
  const Node *fleets = entry.find("fleet"), *open = entry.find("open");
  for (int c = 0; c < kernel::kFleetControls; ++c) {
    const std::string& key = control_names()[c];
    if (sets_control(entry, key))
      needs.controls[c] = std::max(needs.controls[c], Needs::Use::kByUnit);
    if (fleets != nullptr && std::ranges::any_of(fleets->items, [&](const Node& fleet) {
          return fleet.find(key) != nullptr;
        }))
      needs.controls[c] = Needs::Use::kByFleet;
  }
  needs.closures = needs.closures || (open != nullptr && open->is(Node::Kind::kTable));
}

}  // namespace

Node entry_for_unit(const Node& entry, const ModelSpec& spec, int unit) {
  Node own = entry;
  for (const UnitSpec& other : spec.units) {
    if (!other.name.empty()) own.remove(other.name);
  }
  if (const Node* local = entry.find(spec.units[unit].name)) own.overlay(*local);
  return own;
}

bool sets_control(const Node& entry, const std::string& key) {
  const Node* value = entry.find(key);
  if (value == nullptr || !value->is(Node::Kind::kNumber)) return value != nullptr;
  return !any_node(
      entry, [&](const Node& node) { return node.key != "index" && text_mentions(node, key); });
}

Needs needs_of(const Procedures& procedures, const ModelSpec& spec) {
  Needs needs;
  needs.longest_lag = std::max(spec.data_lag, 1);
  for (const Family& family : procedures.families()) {
    needs.longest_lag = longest_lag(family, needs.longest_lag);
    for (const int member : family.variants()) {
      for (int unit = 0; unit < count_of(spec.units); ++unit) {
        const Node entry = entry_for_unit(family.member(member), spec, unit);
        if (!spec.stocks[0].pooled) add_controls(entry, needs);
        add_cycle(entry, needs);
        const RuleKind* kind = rule_kind_named(entry.find("rule"));
        if (kind != nullptr && kind->needs != nullptr) kind->needs(entry, spec, needs);
      }
    }
  }
  needs.longest_lag = std::min(needs.longest_lag, std::max(spec.time.history_years, 1));
  return needs;
}

}  // namespace shoal

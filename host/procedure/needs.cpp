#include "host/procedure/needs.hpp"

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
  for (const Family& family : procedures.families()) {
    for (const int member : family.variants()) {
      for (int unit = 0; unit < count_of(spec.units); ++unit) {
        const Node entry = entry_for_unit(family.member(member), spec, unit);
        if (!spec.stocks[0].pooled) add_controls(entry, needs);
        const RuleKind* kind = rule_kind_named(entry.find("rule"));
        if (kind != nullptr && kind->needs != nullptr) kind->needs(entry, spec, needs);
      }
    }
  }
  return needs;
}

}  // namespace shoal

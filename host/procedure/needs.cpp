#include "host/procedure/needs.hpp"

#include "host/formula/parser.hpp"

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

bool may_need_anything(const Node& node) {
  return node.text == "ices_advice" || node.key == "indices" || node.key == "assessment" ||
         node.key == "open" || position(control_names(), node.key) >= 0;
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

void add_rule(const Node& entry, Needs& needs) {
  const Node *rule = entry.find("rule"), *assessment = entry.find("assessment");
  needs.normals = needs.normals || (rule != nullptr && rule->text == "ices_advice");
  needs.workings = needs.workings || (rule != nullptr && rule->text == "surplus_production" &&
                                      entry.find("indices") != nullptr);
  if (assessment == nullptr || assessment->is(Node::Kind::kNumber)) return;
  const auto is = [&](const char* model) {
    return any_node(*assessment, [&](const Node& node) { return node.text == model; });
  };
  needs.estimates = true;
  needs.normals = needs.normals || is("shortcut");
  needs.workings =
      needs.workings || is("delay_difference") || assessment->find("indices") != nullptr;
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
    for (const int member :
         any_node(family.entry, may_need_anything) ? family.spread() : std::vector<int>()) {
      for (int unit = 0; unit < count_of(spec.units); ++unit) {
        const Node entry = entry_for_unit(family.member(member), spec, unit);
        if (!spec.stocks[0].pooled) add_controls(entry, needs);
        add_rule(entry, needs);
      }
    }
  }
  return needs;
}

}  // namespace shoal

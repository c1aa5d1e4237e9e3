#include "host/procedure/description.hpp"

#include "host/procedure/constraints.hpp"
#include "host/procedure/forecast.hpp"
#include "host/procedure/needs.hpp"

namespace shoal {
namespace {

void describe_controls(Description& d) {
  for (const std::string& key : control_names()) {
    if (sets_control(d.keys(), key))
      d.say(d.has_phrase(key) ? key : "control", {{"name", key}, {"value", d.stated(key)}});
  }
  for (const Node& table : d.keys().items) {
    for (const Node& item : table.items) {
      if (table.key == "open") d.say("open", {{"name", item.key}, {"value", d.value_of(item)}});
      if (table.key != "fleet") continue;
      for (const Node& own : item.items)
        d.say("control", {{"name", item.key + "." + own.key}, {"value", d.value_of(own)}});
    }
  }
}

// The sentences that all units share, once and in the first unit's order. Those that differ follow
// each unit's name.
Names shared_once(const std::vector<Names>& by_unit, const Names& units, const Words& words) {
  const auto is_shared = [&](const std::string& sentence) {
    return std::ranges::all_of(by_unit,
                               [&](const Names& own) { return position(own, sentence) >= 0; });
  };
  Names shared = by_unit[0], differing;
  const auto place = std::ranges::find_if_not(shared, is_shared) - shared.begin();
  std::erase_if(shared, std::not_fn(is_shared));
  for (std::size_t u = 0; u < by_unit.size(); ++u) {
    Names own = by_unit[u];
    std::erase_if(own, is_shared);
    if (!own.empty())
      differing.push_back(
          words.say("rule.in_area", {{"name", units[u]}, {"text", join(own, " ")}}));
  }
  shared.insert(shared.begin() + place, differing.begin(), differing.end());
  return shared;
}

}  // namespace

void Description::say(const std::string& key, const Words::Fields& fields) {
  sentences_.push_back(words_.say("rule." + key, fields));
}

void Description::say(const std::string& key, double n, const Words::Fields& fields) {
  sentences_.push_back(words_.say("rule." + key, n, fields));
}

std::string Description::value_of(const Node& node) const {
  return node.is(Node::Kind::kNumber) ? number(node.number) : node.text;
}

std::string Description::stated(const std::string& key, const std::string& otherwise) const {
  const Node* node = keys_.find(key);
  return node == nullptr ? otherwise : value_of(*node);
}

std::string describe_procedure(const UnitProcedures& units, const Node& entry,
                               const ModelSpec& spec, const std::string& weight_unit,
                               const Words& words) {
  std::vector<Names> by_unit;
  bool says_interval = false;
  for (int u = 0; u < count_of(units); ++u) {
    const Node keys = entry_for_unit(entry, spec, u);
    Description d(units[u], keys, weight_unit, words);
    units[u].rule_kind->describe(d);
    describe_forecast(d);
    if (units[u].data_lag != spec.data_lag) d.say("data_lag", units[u].data_lag, {});
    describe_controls(d);
    if (units[u].sets_tac && !units[u].sets_f) describe_constraints(d);
    by_unit.push_back(d.sentences());
    says_interval = says_interval || (d.says_interval() && !units[u].sets_f);
  }
  Names sentences = shared_once(by_unit, names_of(spec.units), words);
  if (says_interval) sentences.push_back(words.say("rule.interval", units[0].interval));
  return join(sentences, " ");
}

}  // namespace shoal

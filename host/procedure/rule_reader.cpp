#include "host/procedure/rule_reader.hpp"

#include <fmt/core.h>

#include "host/common/limits.hpp"
#include "host/procedure/needs.hpp"

namespace shoal {
namespace {

void read_change_limits(Section& keys, kernel::ChangeLimits& change) {
  keys.read("damping", change.damping, {0, 1, true});
  keys.read("max_increase", change.max_increase, kNotNegative);
  keys.read("max_decrease", change.max_decrease, kShare);
}

void read_limits(Section& keys, kernel::Limits& limits, int first_decision) {
  read_change_limits(keys, limits.usual);
  keys.read("smoothing", limits.smoothing, {0, 1, true});
  keys.read("min_change", limits.min_change, kNotNegative);
  keys.read("min_increase", limits.min_increase, kNotNegative);
  keys.read("floor", limits.floor, kNotNegative);
  keys.read("ceiling", limits.ceiling, kNotNegative);
  if (keys.has("floor")) limits.floor_share = 0;
  if (limits.floor > limits.ceiling) keys.fail("ceiling", "is below the floor.");
  limits.phase_in = limits.usual;
  if (!keys.has("phase_in")) return;
  Section phase_in = keys.child("phase_in");
  phase_in.require("years", "3");
  limits.phase_in_end = first_decision + phase_in.whole("years", 0, limits::kYears).value_or(0);
  read_change_limits(phase_in, limits.phase_in);
}

void read_unit_rule(const RuleReader& reader) {
  static const Names names = names_of(rule_kinds());
  Section& keys = reader.keys;
  keys.require("rule", "\"index_target\"");
  const std::optional<int> kind = keys.one_of("rule", names, "rule");
  if (!kind) {
    keys.entries();  // with no rule, its other keys cannot be judged
    return;
  }
  kernel::UnitRule& procedure = reader.procedure;
  procedure.interval = keys.whole("interval", 1, limits::kYears).value_or(reader.spec.interval);
  rule_kinds()[*kind].read(reader);
  if (procedure.sets_f())  // it has no TAC to limit
    return reader.unused("interval", "the rule sets F every year");
  if (!procedure.rule.is<kernel::FormulaRule>()) read_formulas(reader, false);
  if (!procedure.sets_tac) return;
  read_limits(keys, procedure.limits, reader.layout.model.first_decision);
  if (procedure.rule.is<kernel::F01Proxy>()) {
    kernel::F01Proxy rule = procedure.rule.as<kernel::F01Proxy>();
    rule.phase_in_end = procedure.limits.phase_in_end;
    if (!keys.has("phase_in")) reader.unused("phase_in_multiplier", "there is no phase_in");
    procedure.rule.set(rule);
  }
}

}  // namespace

int RuleReader::find_index(std::string_view key) const {
  if (keys.has(key)) {
    const int named = keys.one_of(key, names_of(spec.indices), "index").value_or(-1);
    if (named >= 0 && !spec.indices[named].future)
      keys.fail(
          key,
          fmt::format(
              "names {}, which has no `future`, so the rule would get no new data. Give it one.",
              quote(spec.indices[named].name)));
    return named;
  }
  std::vector<int> candidates;
  for (int i = 0; i < count_of(spec.indices); ++i) {
    const IndexSpec& index = spec.indices[i];
    if (index.future && !index.hidden && (index.area < 0 || spec.unit_of_area[index.area] == unit))
      candidates.push_back(i);
  }
  return key == "index" && candidates.size() == 1 ? candidates[0] : -1;
}

int RuleReader::index(std::string_view key) const {
  const int found = find_index(key);
  if (found < 0 && !keys.has(key))
    keys.fail(key,
              "is missing. Name an index that has a `future`; it may be left out only if there is "
              "just one.");
  const std::vector<int> own = stocks();
  if (found >= 0 && !keys.has(key) && std::none_of(own.begin(), own.end(), [&](int s) {
        return spec.follows(spec.indices[found], s);
      })) {
    note(key, fmt::format("is taken to be {}, which follows no stock of area {}.",
                          quote(spec.indices[found].name), spec.units[unit].name));
  }
  return found < 0 ? 0 : layout.model.index[found].series;
}

kernel::IndexTerms RuleReader::indices(void (*read_term)(const RuleReader&, Section&,
                                                         kernel::IndexTerm&)) const {
  kernel::IndexTerms terms;
  if (!keys.has("indices")) {
    terms.count = 1;
    terms.term[0].series = index();
    terms.term[0].reference = {0, spec.time.history_years - 1};
    return terms;
  }
  Section all = keys.child("indices");
  float total = 0;
  for (int i = 0; i < count_of(spec.indices) && terms.count < kernel::kMaxRuleIndices; ++i) {
    if (!spec.indices[i].future || spec.indices[i].hidden || !all.has(spec.indices[i].name))
      continue;
    Section own = all.child(spec.indices[i].name);
    kernel::IndexTerm& term = terms.term[terms.count++];
    term.series = layout.model.index[i].series;
    term.reference = {0, spec.time.history_years - 1};
    own.read("weight", term.weight, kNotNegative);
    if (const std::optional<double> cv = own.number("cv", {1e-3, 100}))
      term.weight *= static_cast<float>(1 / std::log1p(*cv * *cv));
    if (read_term != nullptr) read_term(*this, own, term);
    total += term.weight;
  }
  if (count_of(all.node().items) > kernel::kMaxRuleIndices)
    keys.fail("indices", fmt::format("has more than the limit of {}.", kernel::kMaxRuleIndices));
  if (total == 0)
    keys.fail("indices",
              "have weights that sum to zero. Name indices that have a `future`, as in { survey = "
              "{ weight = 1 } }.");
  return terms;
}

kernel::Years RuleReader::years(Section& section, std::string_view key) const {
  const YearSpan span = section.years(key).value_or(spec.time.history());
  const int known = spec.time.first_year + layout.model.first_decision - spec.data_lag;
  if (key == "reference" && section.has(key) &&
      (span.first < spec.time.first_year || span.last > known)) {
    section.problems().note(
        section.place(key),
        fmt::format("{} is cut to the years that have been seen: {} to {} at the first decision.",
                    section.path(key), spec.time.first_year, known));
  }
  return {span.first - spec.time.first_year, span.last - spec.time.first_year};
}

void RuleReader::window(std::string_view key, int& years, int least) const {
  keys.read(key, years, least, limits::kYears);
  if (years > layout.model.first_decision)
    note(key, fmt::format("is longer than the {} before the first decision, so it is cut to those.",
                          counted(layout.model.first_decision, "year")));
}

std::vector<int> RuleReader::stocks() const {
  std::vector<int> fished;
  for (int s = 0; s < count_of(spec.stocks); ++s) {
    if (std::any_of(spec.fleets.begin(), spec.fleets.end(), [&](const FleetSpec& fleet) {
          return spec.unit_of(fleet) == unit && spec.stocks[s].occurs_in(fleet.area);
        }))
      fished.push_back(s);
  }
  return fished;
}

void RuleReader::note(std::string_view key, const std::string& message) const {
  keys.problems().note(keys.place(key), keys.path(key) + " " + message);
}

void RuleReader::unused(std::string_view key, const char* reason) const {
  if (keys.has(key)) note(key, fmt::format("is not used, since {}.", reason));
}

void add_procedure(const Node& entry, const ModelSpec& spec, const Layout& layout,
                   int first_free_row, RuleSet& set, Problems& problems) {
  const std::size_t first = set.rules.size();
  for (int u = 0; u < count_of(spec.units); ++u) {
    const std::string& area = spec.units[u].name;
    const Node* local = entry.find(area);
    if (local != nullptr && !local->is(Node::Kind::kTable))
      problems.error(local->place,
                     fmt::format("mp.{}.{} must be a table of that area's keys.", entry.key, area));
    const std::optional<Node> merged =
        area.empty() ? std::nullopt : std::optional(entry_for_unit(entry, spec, u));
    Section keys(merged ? &*merged : &entry,
                 "mp." + entry.key + (local == nullptr ? "" : "." + area), problems);
    set.named_rows.emplace_back();
    read_unit_rule({keys, spec, layout, u, first_free_row, set, set.rules.emplace_back()});
    if (set.rules.back().interval != set.rules[first].interval)
      keys.fail("interval", "must be the same in every area.");
  }
}

}  // namespace shoal

#include "host/procedure/unit_procedure.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/procedure/constraints.hpp"
#include "host/procedure/formulas.hpp"
#include "host/procedure/needs.hpp"

namespace shoal {
namespace {

// A robustness test that cannot reach a procedure would otherwise seem to be one that it survives.
void note_errors_that_miss(const RuleReader& r) {
  const ModelSpec& spec = r.spec;
  if (!r.procedure.sets_tac && !spec.implementation.is_none() &&
      spec.control_errors[kernel::kEffortError].is_none())
    r.note("rule",
           "sets no TAC, so the error in [implementation] does not reach it. For an error in its "
           "effort, state implementation.effort.");
  if (r.procedure.reads_true_stock() && r.procedure.rule_kind->is_reference == nullptr &&
      !spec.reporting.is_none())
    r.note("rule",
           "reads the true stock, so the error in [reporting] does not reach its estimates.");
}

void note_assessment_keys_that_miss(const RuleReader& r) {
  const AssessmentKind* kind = r.procedure.assessment_kind;
  if (kind == nullptr && !(r.procedure.sets_f && r.procedure.rule_kind->is_reference == nullptr))
    return;
  Names missed = r.spec.assessment.stated;
  std::erase_if(missed, [&](const std::string& key) {
    return kind != nullptr && (kind->knows_ages || key == "bias" ||
                               (kind->takes_m && (key == "m" || key == "m_scale")));
  });
  if (!missed.empty())
    r.note("rule", fmt::format("{}, so the operating model's assessment.{} does not reach it.",
                               kind == nullptr ? "has errors of its own and no assessment"
                                               : fmt::format("fits the {} model", kind->name),
                               join(missed, " or ")));
}

void read_data_lag(const RuleReader& r) {
  int& lag = r.procedure.data_lag = r.spec.data_lag;
  if (!states_key(r, "data_lag")) return;
  r.keys.read("data_lag", lag, 0, r.spec.time.history_years);
  for (const IndexSpec& index : r.spec.indices) {
    if (index.future && index.data_lag)
      r.note("data_lag", "does not reach an index that has a data_lag of its own.");
    if (lag == 0 && index.future && !index.data_lag && !r.spec.is_known_at_start(index))
      return r.keys.fail("data_lag",
                         fmt::format("cannot be 0, since index.{} is observed after the start of "
                                     "the year. Give that index a data_lag of its own.",
                                     index.name));
  }
}

// `tune` may bring a key for which the model was not laid out.
void check_cycle(const RuleReader& r) {
  if (r.procedure.bias != 1 && !r.layout.model.has_cycle)
    r.keys.fail(
        "assessment",
        "has a bias, which no procedure of the study states. Give this one a value for it first.");
}

void read_unit_procedure(const RuleReader& r) {
  static const Names names = names_of(rule_kinds());
  r.keys.require("rule", "\"index_target\"");
  const std::optional<int> kind = r.keys.one_of("rule", names, "rule");
  if (!kind) {
    r.keys.entries();  // with no rule, its other keys cannot be judged
    return;
  }
  UnitProcedure& procedure = r.procedure;
  procedure.rule_kind = &rule_kinds()[*kind];
  procedure.interval = r.keys.whole("interval", 1, size_caps::kYears).value_or(r.spec.interval);
  read_data_lag(r);
  procedure.rule_kind->read(r);
  if (procedure.sets_f) {
    r.unused("interval", "the rule sets F every year");
  } else {
    if (!procedure.rule_kind->reads_formulas) read_formulas(r);
    if (procedure.sets_tac) read_constraints(r);
  }
  note_errors_that_miss(r);
  note_assessment_keys_that_miss(r);
  check_cycle(r);
}

}  // namespace

UnitProcedures read_procedure(const Node& entry, const ModelSpec& spec, const Layout& layout,
                              const Definitions& definitions, Code& code, int first_free_row,
                              Problems& problems) {
  UnitProcedures units(spec.units.size());
  for (int u = 0; u < count_of(units); ++u) {
    const std::string& area = spec.units[u].name;
    const Node* local = entry.find(area);
    if (local != nullptr && !local->is(Node::Kind::kTable))
      problems.error(local->place,
                     fmt::format("mp.{}.{} must be a table of that area's keys.", entry.key, area));
    const std::optional<Node> merged =
        area.empty() ? std::nullopt : std::optional(entry_for_unit(entry, spec, u));
    Section keys(merged ? &*merged : &entry,
                 "mp." + entry.key + (local == nullptr ? "" : "." + area), problems);
    read_unit_procedure({keys, spec, layout, definitions, u, first_free_row, code, units[u]});
    first_free_row = std::max(first_free_row, units[u].end_row);
    if (units[u].interval != units[0].interval)
      keys.fail("interval", "must be the same in every area.");
    if (units[u].data_lag != units[0].data_lag)
      keys.fail("data_lag", "must be the same in every area.");
  }
  return units;
}

}  // namespace shoal

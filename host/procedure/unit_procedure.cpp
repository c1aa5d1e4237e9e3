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
  procedure.rule_kind->read(r);
  if (procedure.sets_f) {
    r.unused("interval", "the rule sets F every year");
  } else {
    if (!procedure.rule_kind->reads_controls) read_controls(r);
    if (procedure.sets_tac) read_constraints(r);
  }
  note_errors_that_miss(r);
}

}  // namespace

UnitProcedures read_procedure(const Node& entry, const ModelSpec& spec, const Layout& layout,
                              Code& code, int first_free_row, Problems& problems) {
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
    read_unit_procedure({keys, spec, layout, u, first_free_row, code, units[u]});
    if (units[u].interval != units[0].interval)
      keys.fail("interval", "must be the same in every area.");
  }
  return units;
}

}  // namespace shoal

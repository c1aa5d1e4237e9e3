#include "host/procedure/formulas.hpp"

#include <fmt/format.h>

#include "host/procedure/constraints.hpp"
#include "host/procedure/controls.hpp"
#include "host/procedure/forecast.hpp"
#include "host/procedure/needs.hpp"
#include "kernels/procedure/rules/formula_rule.hpp"

namespace shoal {

namespace {

using kernel::Op;

// A procedure's formulas, parsed.
struct ProcedureFormulas {
  Formulas controls;
  std::optional<Formula> tac, bank, borrow;
  std::map<kernel::Constraint, Formula> conditions;
  Definitions lets;
  Scope scope;  // as far as its constants and first values

  template <class Holds>
  bool any(const Holds& holds) const {
    const auto in_second = [&](const auto& named) { return holds(named.second); };
    return std::ranges::any_of(controls, in_second) || std::ranges::any_of(conditions, in_second) ||
           std::ranges::any_of(lets, in_second) || (tac && holds(*tac)) || (bank && holds(*bank)) ||
           (borrow && holds(*borrow));
  }
};

std::optional<Formula> read_transfer(const RuleReader& r, const std::string& key) {
  if (!states_key(r, key)) return std::nullopt;
  if (r.keys.node().find(key)->is(Node::Kind::kNumber)) r.keys.number(key, kShare);
  if (!r.spec.needs.banking)
    throw InputError(r.keys.place(key).say(
        r.keys.path(key) +
        " is not set by any procedure of the study. Give this one a value for it first."));
  return read_formula(r.keys, key);
}

void add_steps(const RuleReader& r, const RuleFormulas& rule, ProcedureFormulas& all) {
  const auto parsed = [&](const std::string& key, const std::string& text) {
    const std::string own = r.keys.node().find(key) != nullptr ? key : "rule";
    return parse_formula(text, r.keys.path(own), r.keys.place(own));
  };
  all.scope.constants = rule.constants;
  for (const auto& [name, formula] : all.lets) {
    if (rule.constants.contains(name) ||
        std::ranges::count(rule.steps, name, &std::pair<std::string, std::string>::first) > 0)
      formula.fail(0, fmt::format("the rule has a {} of its own. Give this another name.", name));
  }
  for (const auto& [name, text] : rule.steps) all.lets.emplace_back(name, parsed(name, text));
  all.tac = parsed("rule", rule.tac);
}

// Any key that the formulas mention is a parameter, so a misspelt one is still an unknown key.
Scope scope_of(const RuleReader& r, const ProcedureFormulas& all) {
  Scope scope = all.scope;
  scope.unit = r.unit;
  scope.index = r.find_index("index");
  scope.data_lag = r.procedure.data_lag, scope.interval = r.procedure.interval;
  scope.assessment = assessment_scope(r);
  for (const ControlSlot& slot : r.layout.controls[r.unit]) {
    if ((all.controls.contains(slot.key) ? slot.key : slot.common_key) == Names{"effort"} &&
        all.controls.contains({"effort"}))
      scope.effort = r.layout.find(slot.series)->row;
  }
  scope.shared = count_of(r.definitions);
  for (const Definitions* some : {&r.definitions, &all.lets}) {
    for (const auto& [name, formula] : *some) scope.definitions.emplace_back(name, &formula);
  }
  for (const Node& item : r.keys.node().items) {
    if (item.is(Node::Kind::kNumber) && !scope.constants.contains(item.key) &&
        all.any([&](const Formula& formula) { return mentions(formula.root, item.key); }))
      scope.constants[item.key] = r.keys.number(item.key, kAnyNumber).value_or(0);
  }
  return scope;
}

// The share of the TAC that is carried forward: what is banked, less what is borrowed. `row` and
// the next are free.
void compile_transfer(const RuleReader& r, const ProcedureFormulas& all, Compiler& compiler,
                      int row) {
  for (int own = row; const std::optional<Formula>* stated : {&all.bank, &all.borrow}) {
    Formula share = stated->value_or(parse_formula("0", "", {}));
    const auto limit = [](double value) {
      return Expression{Expression::Kind::kNumber, "", value, {}};
    };
    share.root = {Expression::Kind::kCall, "clamp", 0, {share.root, limit(0), limit(1)}};
    compiler.compile(share, own++);
  }
  const kernel::Operand banked{row}, borrowed{row + 1};
  r.code.instructions.push_back({Op::kSubtract, row, 1, 0, banked, borrowed, borrowed});
  r.procedure.transfer_result = row;
}

// The programs are compiled in the order in which a decision runs them, since they share values.
kernel::Program compile_all(const RuleReader& r, const ProcedureFormulas& all) {
  UnitProcedure& procedure = r.procedure;
  procedure.control_results = r.first_free_row + 1;
  const int conditions = procedure.control_results + count_of(r.layout.controls[r.unit]),
            transfer = conditions + (all.conditions.empty() ? 0 : kernel::kConstraints);
  Compiler compiler(r.spec, r.layout, scope_of(r, all), r.code,
                    transfer + (all.bank || all.borrow ? 2 : 0));
  const auto program = [&](const auto& compile) {
    const int first = count_of(r.code.instructions);
    compile();
    return kernel::Program{first, count_of(r.code.instructions) - first};
  };
  if (!all.controls.empty()) compile_controls(r, all.controls, compiler);
  if (procedure.yearly_tacs) compiler.forget_values();
  const kernel::Program tac = program([&] {
    if (all.tac) compiler.compile(*all.tac, r.first_free_row);
  });
  procedure.constraints.conditions = conditions;
  procedure.conditions = program([&] {
    for (const auto& [constraint, formula] : all.conditions) {
      procedure.constraints.conditional |= 1U << constraint;
      compiler.compile(formula, conditions + constraint);
    }
  });
  compiler.follow_tac();
  procedure.afterwards = program([&] {
    if (all.bank || all.borrow) compile_transfer(r, all, compiler, transfer);
    compiler.remember_all();
  });
  procedure.end_row = compiler.next_row();
  procedure.named_rows.insert(compiler.named_rows().begin(), compiler.named_rows().end());
  for (const std::string& note : compiler.notes())
    r.keys.problems().note(r.keys.place("tac"), r.keys.path("") + ": " + note);
  return tac;
}

enum class Tac { kBuiltIn, kFromKey, kFromRule };

kernel::Program read_and_compile(const RuleReader& r, Tac source, const RuleFormulas& rule) {
  ProcedureFormulas all;
  all.controls = read_control_formulas(r);
  if (source == Tac::kFromKey) {
    if (all.controls.empty())
      r.keys.require("tac", "\"last_tac * latest(index) / latest(index, 1)\"");
    r.procedure.sets_tac = all.controls.empty() || r.keys.has("tac");
    if (r.procedure.sets_tac)
      all.tac =
          parse_formula(r.keys.text("tac").value_or("0"), r.keys.path("tac"), r.keys.place("tac"));
  }
  if (r.procedure.sets_tac) {
    all.conditions = read_conditions(r);
    all.bank = read_transfer(r, "bank"), all.borrow = read_transfer(r, "borrow");
  } else if (r.procedure.yearly_tacs) {
    r.keys.fail("yearly_tacs", "needs the procedure to set a `tac`.");
  }
  if (source == Tac::kBuiltIn && !all.any([](const Formula& /*formula*/) { return true; }))
    return {};
  all.lets = read_definitions(r.keys, "let", &all.scope.first_values);
  if (source == Tac::kFromRule) add_steps(r, rule, all);
  return compile_all(r, all);
}

kernel::Program read_all(const RuleReader& r, Tac source, const RuleFormulas& rule = {}) {
  const std::size_t earlier_problems = r.keys.problems().count();
  kernel::Program program;
  r.keys.problems().attempt([&] { program = read_and_compile(r, source, rule); });
  if (r.keys.problems().count() > earlier_problems) r.keys.entries();
  return program;
}

}  // namespace

void RuleFormulas::take(const RuleReader& r, const std::string& key, const std::string& otherwise,
                        Range range) {
  const Node* stated = r.keys.node().find(key);
  if (stated != nullptr && stated->is(Node::Kind::kText)) {
    steps.emplace_back(key, *r.keys.text(key));
  } else if (const std::optional<double> usual = to_number(otherwise); r.keys.has(key) || usual) {
    constants[key] = r.keys.number(key, range).value_or(usual.value_or(range.low));
  } else {
    steps.emplace_back(key, otherwise);
  }
}

void read_formulas(const RuleReader& r) { read_all(r, Tac::kBuiltIn); }

void read_formula_rule(const RuleReader& r) {
  r.procedure.set_rule(kernel::FormulaRule{read_all(r, Tac::kFromKey), r.first_free_row});
}

void read_formula_rule(const RuleReader& r, const RuleFormulas& rule) {
  r.procedure.set_rule(kernel::FormulaRule{read_all(r, Tac::kFromRule, rule), r.first_free_row});
}

bool states_key(const RuleReader& r, const std::string& key) {
  if (sets_control(r.keys.node(), key)) return true;
  if (r.keys.node().find(key) != nullptr)
    r.note(key, fmt::format("is named in a formula, so it is only a parameter, and does not set "
                            "the procedure's {}. To set that, give the parameter another name.",
                            key));
  return false;
}

}  // namespace shoal

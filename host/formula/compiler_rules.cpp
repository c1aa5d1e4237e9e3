// What only a rule's formulas have: the decision's year and TACs, an assessment, a forecast and a
// memory.
#include <fmt/core.h>

#include "host/formula/compiler.hpp"

namespace shoal {

using kernel::Op;

// A study's own index keeps its name against all but the first two.
bool Compiler::is_rules_number(const std::string& name) const {
  if (!scope_.unit) return false;
  return name == "y" || name == "last_tac" ||
         ((position({"last_effort", "new_tac", "assessment_age"}, name) >= 0 ||
           position(estimate_names(), name) >= 0) &&
          layout_.find("index." + name) == nullptr);
}

// A series' value in the year of the TAC being set, or within lag() in an earlier one.
Compiler::Operand Compiler::of_tac_year(int series, bool in_om) {
  return apply(Op::kAhead, std::nullopt, Operand{series - years_back_, 0, 1, in_om});
}

Compiler::Operand Compiler::rules_number(const Expression& e) {
  const int tac = layout_.model.unit[*scope_.unit].tac;
  if (e.name == "y")
    return apply(Op::kSubtract, std::nullopt, of_tac_year(layout_.year + years_back_, true),
                 number(years_back_));
  if (e.name == "last_effort") return last_effort(e);
  if (e.name == "assessment_age") {
    const Operand ahead =
        apply(Op::kSubtract, std::nullopt, of_tac_year(layout_.year + years_back_, true),
              Operand{layout_.year, 0, 1, true});
    return apply(Op::kAdd, std::nullopt, ahead, number(std::max(scope_.data_lag, 1) - 1));
  }
  if (e.name == "new_tac" && years_back_ == 0 && !knows_new_tac_)
    fail(e,
         "new_tac is not yet set here. Only `bank`, `borrow` and a `let` that is remembered may "
         "read it.");
  if (e.name == "last_tac" || e.name == "new_tac")
    return years_back_ >= layout_.model.first_decision
               ? number(kMissing)
               : of_tac_year(e.name == "new_tac" ? tac : tac - 1);
  const int row = position(estimate_names(), e.name);
  return row == kernel::kEstimatedPointsError ? estimated_blim(e) : estimate(e, row);
}

Compiler::Operand Compiler::last_effort(const Expression& at) {
  if (scope_.effort == kernel::kNoRow)
    fail(at,
         "last_effort is the last value of the procedure's `effort`, which it does not set. For "
         "one fleet's, use latest(effort.FLEET).");
  if (years_back_ >= layout_.model.first_decision) return number(1);
  const Operand last{scope_.effort - 1 - years_back_, 0, 1, false};
  return apply(Op::kIf, std::nullopt, apply(Op::kIsPresent, std::nullopt, last), last, number(1));
}

void Compiler::need_assessment(const Expression& at, bool ages, bool forecast) const {
  const AssessmentScope& own = scope_.assessment;
  if (own.name.empty())
    fail(at, fmt::format("{} comes from an assessment. Name one, as in assessment = \"{}\".",
                         quote(at.name), ages ? "shortcut" : "delay_difference"));
  if (ages && !own.knows_ages)
    fail(at, fmt::format("{} needs an assessment that knows ages, and {} does not. Use assessment "
                         "= \"shortcut\".",
                         quote(at.name), own.name));
  if (forecast && !own.forecasts)
    fail(at,
         fmt::format(
             "{} comes from the forecast, which catch_by_age = false turns off. Remove that key.",
             quote(at.name)));
}

Compiler::Operand Compiler::estimate(const Expression& at, int row) {
  need_assessment(at, row >= kernel::kEstimatedF, row >= kernel::kForecastSsb);
  if ((row == kernel::kEstimatedFSpr || row == kernel::kEstimatedSsb100) && !spec_.target_spr)
    fail(at,
         fmt::format(
             "{} needs the operating model to name an SPR. Add one, as in reference.spr = 0.45.",
             quote(at.name)));
  if (years_back_ > layout_.model.first_decision) return number(kMissing);
  const int series = layout_.model.unit[*scope_.unit].estimates + row * spec_.time.years;
  return row >= kernel::kForecastSsb
             ? of_tac_year(series)
             : apply(Op::kCopy, std::nullopt, Operand{series - years_back_, 0, 1, false});
}

// The study's own `blim`. A shortcut sees the true one, with its error in the points of biomass.
Compiler::Operand Compiler::estimated_blim(const Expression& at) {
  need_assessment(at, false, false);
  int blim = scope_.shared - 1;
  while (blim >= 0 && scope_.definitions[blim].first != "blim") --blim;
  if (blim < 0)
    fail(at, "estimated_blim needs the study to define Blim. Add it, as in define.blim = 107000.");
  const auto known = std::exchange(known_, {});
  sees_truth_ = scope_.assessment.knows_ages;
  const Year now{-years_back_, 1};
  const Operand truth = definition(blim, YearWindow{now, now});
  sees_truth_ = false;
  known_ = known;
  const Operand value = emit({Op::kCopy, 0, 1, 0, truth, truth, truth}, std::nullopt, false);
  if (!scope_.assessment.knows_ages) return value;
  return apply(Op::kMultiply, std::nullopt, value, estimate(at, kernel::kEstimatedPointsError));
}

Compiler::Operand Compiler::ask_forecast(const Expression& e, kernel::Question question) {
  need_arguments(e, 1, 1, question == kernel::kCatchLeaving ? "estimated_blim" : "last_tac");
  need_assessment(e, true, true);
  if (years_back_ > 0)
    fail(e, fmt::format("an earlier decision's forecast is not kept. Remember its answer, as in "
                        "let.x = {{ value = \"{}(...)\", first = 0 }}, and read lag(x).",
                        e.name));
  if (question >= kernel::kSsbAfter && !scope_.assessment.spawning_note.empty())
    add_once(notes_, scope_.assessment.spawning_note);
  const Operand given =
      apply(Op::kGreater, std::nullopt, value(e.arguments[0], std::nullopt), number(0));
  return emit({Op::kForecast, 0, 1, 0, given, given, given, question}, std::nullopt, false);
}

// With no forecast, it is the assessment's own catch equation.
Compiler::Operand Compiler::catch_at_f(const Expression& e) {
  need_arguments(e, 1, 1, "estimated_f_msy");
  if (scope_.assessment.forecasts && years_back_ == 0) return ask_forecast(e, kernel::kCatchAtF);
  if (scope_.assessment.forecasts)
    add_once(notes_,
             "within lag(), catch_at_f is 1 - exp(-F) of that year's estimated biomass, which is "
             "more than F would take. For the forecast's own answer, remember it in a `let` with a "
             "first value.");
  const Over once;
  const Operand f = apply(Op::kGreater, once, value(e.arguments[0], once), number(0));
  const Operand z = apply(Op::kAdd, once, f, estimate(e, kernel::kEstimatedM));
  const Operand dying =
      apply(Op::kSubtract, once, number(1), apply(Op::kExp, once, apply(Op::kNegate, once, z)));
  return apply(Op::kMultiply, once,
               apply(Op::kMultiply, once, dying, estimate(e, kernel::kEstimatedBiomass)),
               apply(Op::kRatio, once, f, z));
}

bool Compiler::is_remembered(const Expression& e) const {
  return e.kind == Expression::Kind::kName && scope_.first_values.contains(e.name);
}

// The series in which a definition is remembered. Its past is filled just before its first use.
int Compiler::memory_of(const std::string& name) {
  const auto [known, is_new] = memories_.try_emplace(name, next_row_);
  if (is_new)
    code_.instructions.push_back({Op::kRecall,
                                  take_rows(spec_.time.years + scope_.interval),
                                  1,
                                  0,
                                  {},
                                  {},
                                  {},
                                  layout_.model.first_decision,
                                  static_cast<float>(scope_.first_values.at(name))});
  return known->second;
}

Compiler::Operand Compiler::remembered_years(const Expression& name, const YearWindow& span) {
  const int first_decision = layout_.model.first_decision;
  if (span.last.value + (span.last.relative - 1) * first_decision >= 0)
    fail(name, fmt::format(
                   "{} is remembered up to y - 1. For this decision's value, write its name alone.",
                   name.name));
  if (span.first.value + span.first.relative * first_decision < 0)
    fail(name, fmt::format("{} is read before {}, the first year of the run. Start later.",
                           quote(name.name), spec_.time.first_year));
  return {memory_of(name.name) + span.first.value, 1, span.first.relative, false};
}

void Compiler::remember_all() {
  for (int i = scope_.shared; i < count_of(scope_.definitions); ++i) {
    const auto& [label, formula] = scope_.definitions[i];
    if (!scope_.first_values.contains(label)) continue;
    formula_ = formula, steps_ = 0;
    const Operand now = definition(i, std::nullopt);
    const int series = memory_of(label);
    code_.instructions.push_back({Op::kRemember, series, scope_.interval, 0, now, now, now});
  }
}

}  // namespace shoal

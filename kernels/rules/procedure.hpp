// The list of rules, and one management unit's part of a procedure.
#pragma once

#include "kernels/assessments/delay_difference.hpp"
#include "kernels/assessments/production.hpp"
#include "kernels/rules/catch_slope.hpp"
#include "kernels/rules/constant_catch.hpp"
#include "kernels/rules/exploitation_rate.hpp"
#include "kernels/rules/f01_proxy.hpp"
#include "kernels/rules/formula_rule.hpp"
#include "kernels/rules/hockey_stick.hpp"
#include "kernels/rules/ices_advice.hpp"
#include "kernels/rules/ices_category3.hpp"
#include "kernels/rules/index_change.hpp"
#include "kernels/rules/index_proportion.hpp"
#include "kernels/rules/index_ratio.hpp"
#include "kernels/rules/index_slope.hpp"
#include "kernels/rules/index_target.hpp"
#include "kernels/rules/iterative_target.hpp"
#include "kernels/rules/limits.hpp"
#include "kernels/rules/mcc11.hpp"
#include "kernels/rules/mortality_target.hpp"
#include "kernels/rules/one_of.hpp"
#include "kernels/rules/ramp.hpp"
#include "kernels/rules/true_f.hpp"

namespace shoal::kernel {

using AnyRule = OneOf<IndexTarget, ConstantCatch, IndexRatio, CatchSlope, IndexSlope, IndexChange,
                      IterativeTarget, MortalityTarget, TrueF, Ramp, FormulaRule, ExploitationRate,
                      HockeyStick, IndexProportion, F01Proxy, IcesAdvice, IcesCategory3, Mcc11>;

struct NoAssessment {};
using AnyAssessment = OneOf<NoAssessment, Shortcut, Production, DelayDifference>;

struct UnitRule {
  int interval = 1;           // years between decisions
  int start_catch_years = 1;  // the first "last TAC" is the mean of this many historical catches
  bool sets_tac = true, sets_effort = false, closes_areas = false;
  // It leaves the unit's controls in the record from `control_results` on: infinite if it does not
  // set one.
  Program controls;
  int control_results = 0;
  Limits limits;
  AnyRule rule;
  AnyAssessment assessment;

  SHOAL_INLINE bool sets_f() const { return rule.is_a<SetsF>(); }
  bool reads_true_stock() const { return sets_f() || assessment.is<Shortcut>(); }
};

}  // namespace shoal::kernel

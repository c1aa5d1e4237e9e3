// The lists of rules and assessments, and one management unit's part of a procedure. On the host
// only rule_set.cpp includes this, so that an edit to a rule rebuilds little.
#pragma once

#include "kernels/procedure/assessments/delay_difference.hpp"
#include "kernels/procedure/assessments/production.hpp"
#include "kernels/procedure/assessments/shortcut.hpp"
#include "kernels/procedure/one_of.hpp"
#include "kernels/procedure/rules/catch_slope.hpp"
#include "kernels/procedure/rules/constant_catch.hpp"
#include "kernels/procedure/rules/exploitation_rate.hpp"
#include "kernels/procedure/rules/f01_proxy.hpp"
#include "kernels/procedure/rules/formula_rule.hpp"
#include "kernels/procedure/rules/hockey_stick.hpp"
#include "kernels/procedure/rules/ices_advice.hpp"
#include "kernels/procedure/rules/ices_category3.hpp"
#include "kernels/procedure/rules/index_change.hpp"
#include "kernels/procedure/rules/index_proportion.hpp"
#include "kernels/procedure/rules/index_ratio.hpp"
#include "kernels/procedure/rules/index_slope.hpp"
#include "kernels/procedure/rules/index_target.hpp"
#include "kernels/procedure/rules/iterative_target.hpp"
#include "kernels/procedure/rules/mcc11.hpp"
#include "kernels/procedure/rules/mortality_target.hpp"
#include "kernels/procedure/rules/ramp.hpp"
#include "kernels/procedure/rules/true_f.hpp"
#include "kernels/procedure/settings.hpp"

namespace shoal::kernel {

using AnyRule = OneOf<IndexTarget, ConstantCatch, IndexRatio, CatchSlope, IndexSlope, IndexChange,
                      IterativeTarget, MortalityTarget, TrueF, Ramp, FormulaRule, ExploitationRate,
                      HockeyStick, IndexProportion, F01Proxy, IcesAdvice, IcesCategory3, Mcc11>;

struct NoAssessment {};
using AnyAssessment = OneOf<NoAssessment, Shortcut, Production, DelayDifference>;

struct UnitRule : UnitSettings {
  AnyRule rule;
  AnyAssessment assessment;

  SHOAL_INLINE bool sets_f() const { return rule.is_a<SetsF>(); }
};

}  // namespace shoal::kernel

#include "host/procedure/kinds.hpp"

namespace shoal {

extern const RuleKind kConstantCatchRule, kIndexRatioRule, kCatchSlopeRule, kIndexSlopeRule,
    kIndexChangeRule, kIterativeTargetRule, kMortalityTargetRule, kIndexTargetRule, kTrueFRule,
    kSurplusProductionRule, kExploitationRateRule, kHockeyStickRule, kIndexProportionRule,
    kF01ProxyRule, kIcesAdviceRule, kRampRule, kRfbRule, kRbRule, kChrRule, kMcc11Rule,
    kWestCoastRule, kTier3Rule, kFormulaRule;

const std::vector<RuleKind>& rule_kinds() {
  static const std::vector<RuleKind> kinds{kConstantCatchRule,
                                           kIndexRatioRule,
                                           kCatchSlopeRule,
                                           kIndexSlopeRule,
                                           kIndexChangeRule,
                                           kIterativeTargetRule,
                                           kMortalityTargetRule,
                                           kIndexTargetRule,
                                           kTrueFRule,
                                           kSurplusProductionRule,
                                           kExploitationRateRule,
                                           kHockeyStickRule,
                                           kIndexProportionRule,
                                           kF01ProxyRule,
                                           kIcesAdviceRule,
                                           kRampRule,
                                           kRfbRule,
                                           kRbRule,
                                           kChrRule,
                                           kMcc11Rule,
                                           kWestCoastRule,
                                           kTier3Rule,
                                           kFormulaRule};
  return kinds;
}

extern const AssessmentKind kShortcutAssessment, kProductionAssessment, kDelayDifferenceAssessment;

const std::vector<AssessmentKind>& assessment_kinds() {
  static const std::vector<AssessmentKind> kinds{kShortcutAssessment, kProductionAssessment,
                                                 kDelayDifferenceAssessment};
  return kinds;
}

namespace {

template <class Kind>
const Kind* kind_named(const std::vector<Kind>& kinds, const Node* name) {
  for (const Kind& kind : kinds) {
    if (name != nullptr && name->text == kind.name) return &kind;
  }
  return nullptr;
}

}  // namespace

const RuleKind* rule_kind_named(const Node* name) { return kind_named(rule_kinds(), name); }
const AssessmentKind* assessment_kind_named(const Node* name) {
  return kind_named(assessment_kinds(), name);
}

}  // namespace shoal

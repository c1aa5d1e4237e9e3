#include "kernels/procedure/rules/ices_advice.hpp"

#include <fmt/core.h>
#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/formulas.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

// The share of the target F below Blim. The first three are the rules A, B and C of ICES's WKNSMSE.
enum class BelowBlim { kRamp, kFlat, kFloor, kRecover };
const Names& below_blim_names() {
  static const Names names{"ramp", "flat", "floor", "recover"};
  return names;
}

void read_with_assessment(const RuleReader& r) {
  read_assessment(r, "shortcut");
  for (const char* key : {"f_cv", "f_phi", "ssb_cv"}) {
    if (r.keys.has(key))
      r.keys.fail(key,
                  "stands in for an assessment's error, and this procedure has an assessment. "
                  "Remove it, and state the error there.");
  }
  RuleFormulas rule;
  rule.take(r, "f_msy", "estimated_f_msy", {0, 20});
  rule.take(r, "b_trigger", "0", kNotNegative);
  rule.take(r, "blim", "estimated_blim", kNotNegative);
  rule.take(r, "low_share", "0.25", kShare);
  const auto form = r.keys.choice<BelowBlim>("below_blim", below_blim_names());
  if (form != BelowBlim::kFlat && form != BelowBlim::kFloor)
    r.unused("low_share", "below_blim is not \"flat\" or \"floor\"");
  if (form == BelowBlim::kRecover && !need_forecast(r)) return static_cast<void>(r.keys.entries());
  const AssessmentKind* kind = r.procedure.assessment_kind;
  if (kind != nullptr && !kind->knows_ages && rule.constants.contains("f_msy"))
    r.note("f_msy", fmt::format("is taken as an F of the {} model, which is not the stock's own "
                                "measure. Leave it out for that model's FMSY.",
                                kind->name));
  const std::string ssb = r.procedure.forecast.is_made ? "forecast_ssb" : "estimated_ssb",
                    ramp = fmt::format("if({0} < b_trigger, {0} / b_trigger, 1)", ssb);
  rule.steps.emplace_back(
      "f_share", form == BelowBlim::kFlat ? fmt::format("if({} < blim, low_share, {})", ssb, ramp)
                 : form == BelowBlim::kFloor
                     ? fmt::format("max({1}, if({0} < blim, low_share, 0))", ssb, ramp)
                     : ramp);
  rule.steps.emplace_back("advised_f", "f_msy * f_share");
  rule.tac = form == BelowBlim::kRecover
                 ? "min(catch_at_f(advised_f), if(forecast_ssb < blim, catch_leaving(blim), 1e30))"
                 : "catch_at_f(advised_f)";
  read_formula_rule(r, rule);
}

void read_ices_advice(const RuleReader& r) {
  if (r.keys.has("assessment")) return read_with_assessment(r);
  for (const char* key :
       {"forecast", "below_blim", "max_increase", "max_decrease", "only_while", "bank", "borrow"}) {
    if (r.keys.has(key))
      r.keys.fail(
          key,
          "needs the rule to set a TAC. Give it an assessment, as in assessment = \"shortcut\".");
  }
  kernel::IcesAdvice rule;
  r.keys.read("f_msy", rule.f_msy, {0, 20});
  r.keys.read("b_trigger", rule.b_trigger, kNotNegative);
  r.keys.read("f_cv", rule.f_cv, {0, 3});
  r.keys.read("f_phi", rule.f_phi, {-0.99, 0.99});
  r.keys.read("ssb_cv", rule.ssb_cv, {0, 3});
  rule.truth = r.true_stock();
  if (r.spec.stocks[0].pooled) return;
  rule.has_implementation_error = !r.spec.implementation.is_none();
  if (r.spec.interval > 1)
    r.note("rule", "sets F every year, so projection.interval does not reach it.");
  if (r.spec.shares_tac && r.spec.fleets.size() > r.spec.units.size())
    r.note("rule",
           "fishes in the reference pattern of F, so the fleets' shares and fixed catches do not "
           "reach it.");
  if (r.spec.stocks[rule.truth.stock].f_measure == kernel::FMeasure::kExploitationRate)
    r.note(
        "rule",
        "takes effort to be in proportion to the exploitation rate, which holds only near FMSY.");
  r.procedure.set_rule(rule);
}

void describe_with_assessment(Description& d) {
  const auto weight = [&](const char* key) {
    const Node* stated = d.keys().find(key);
    return stated == nullptr                 ? "Blim"
           : stated->is(Node::Kind::kNumber) ? d.tonnes(stated->number)
                                             : stated->text;
  };
  d.say("ices_tac", {{"assessment", d.procedure().assessment_kind->describe(d)},
                     {"f", d.stated("f_msy", d.phrase("f_msy"))}});
  const Node* trigger = d.keys().find("b_trigger");
  if (trigger != nullptr && (trigger->number > 0 || !trigger->text.empty()))
    d.say("trigger", {{"tonnes", weight("b_trigger")}});
  if (const std::string form = d.stated("below_blim", "ramp"); form != "ramp")
    d.say("below_blim_" + form,
          {{"tonnes", weight("blim")}, {"share", d.stated("low_share", d.number(0.25))}});
}

void describe_ices_advice(Description& d) {
  if (!d.procedure().sets_f) return describe_with_assessment(d);
  const auto& rule = d.rule<kernel::IcesAdvice>();
  d.say("ices_advice", {{"f", rule.f_msy < 0 ? d.phrase("f_msy") : d.number(rule.f_msy)}});
  if (rule.b_trigger > 0) d.say("trigger", {{"tonnes", d.tonnes(rule.b_trigger)}});
}

void ices_advice_needs(const Node& keys, const ModelSpec& spec, Needs& needs) {
  if (keys.find("assessment") != nullptr) return assessment_needs(keys, spec, needs);
  needs.noises = std::max<int>(needs.noises, kernel::kFNoise + 1);
  needs.true_catch = needs.true_catch || !spec.implementation.is_none();
}

}  // namespace

extern const RuleKind kIcesAdviceRule{.name = "ices_advice",
                                      .read = read_ices_advice,
                                      .describe = describe_ices_advice,
                                      .needs = ices_advice_needs,
                                      .reads_formulas = true};

}  // namespace shoal

// The default rules of two US fishery management councils, which both fish at an SPR and set each
// year's TAC from one forecast.
#include "host/procedure/assessments/assessment.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/formulas.hpp"

namespace shoal {

namespace {

// Returns whether the procedure has all that these rules need.
bool read_spr_assessment(const RuleReader& r) {
  r.procedure.yearly_tacs = true;
  read_assessment(r, "shortcut");
  if (!r.spec.target_spr)
    r.keys.fail("rule",
                "fishes at an SPR, which the operating model must name. Add one, as in "
                "reference.spr = 0.45.");
  if (need_forecast(r) && r.spec.target_spr) return true;
  r.keys.entries();
  return false;
}

// The Pacific Council's. The overfishing limit is the catch at the SPR. A buffer for the
// assessment's uncertainty gives the acceptable biological catch. Below the ramp's top, the catch
// then falls in a straight line with SSB, to none at its foot.
void read_west_coast(const RuleReader& r) {
  if (!read_spr_assessment(r)) return;
  RuleFormulas rule;
  rule.take(r, "p_star", "0.45", {0.001, 0.5});
  rule.take(r, "sigma", "0.5", {0, 5});
  rule.take(r, "sigma_growth", "0.075", {0, 5});
  rule.take(r, "f_share", "1", {0, 100});
  std::vector<double> ramp = r.keys.numbers("ramp", kShare, 2);
  if (ramp.empty()) ramp = {0.1, 0.4};
  if (ramp[0] > ramp[1])
    r.keys.fail("ramp", "must be [closed below, full above], with the smaller first.");
  rule.constants.insert({{"ramp_low", ramp[0]}, {"ramp_high", ramp[1]}});
  rule.steps.insert(
      rule.steps.end(),
      {{"ofl", "catch_at_f(f_share * estimated_f_spr)"},
       {"buffer", "exp(sigma * (1 + sigma_growth * max(assessment_age - 1, 0)) * qnorm(p_star))"},
       {"abc", "ofl * buffer"},
       {"depletion", "forecast_ssb / estimated_ssb0"},
       {"ramp_share",
        "if(depletion >= ramp_high, 1, if(depletion <= ramp_low, 0, ramp_high / depletion * "
        "(depletion - ramp_low) / (ramp_high - ramp_low)))"}});
  rule.tac = "abc * ramp_share";
  read_formula_rule(r, rule);
}

// The North Pacific Council's Tier 3. F falls in a straight line from the target SSB to none at
// alpha of it. That target is the SPR's share of what the mean recruits would give unfished.
void read_tier3(const RuleReader& r) {
  if (!read_spr_assessment(r)) return;
  RuleFormulas rule;
  rule.constants["target_spr"] = *r.spec.target_spr;
  rule.take(r, "alpha", "0.05", {0, 0.99});
  rule.take(r, "f_share", "1", {0, 100});
  rule.take(r, "b_target", "target_spr * estimated_ssb100", kPositive);
  rule.steps.insert(
      rule.steps.end(),
      {{"status", "forecast_ssb / b_target"},
       {"advised_f", "f_share * estimated_f_spr * clamp((status - alpha) / (1 - alpha), 0, 1)"}});
  rule.tac = "catch_at_f(advised_f)";
  read_formula_rule(r, rule);
}

void describe_f_share(Description& d) {
  if (d.keys().find("f_share") != nullptr) d.say("f_share", {{"value", d.stated("f_share")}});
}

void describe_west_coast(Description& d) {
  d.say("west_coast", {{"assessment", d.procedure().assessment_kind->describe(d)},
                       {"p", d.stated("p_star", d.number(0.45))},
                       {"sigma", d.stated("sigma", d.number(0.5))}});
  describe_f_share(d);
  const Node* ramp = d.keys().find("ramp");
  const double low = ramp == nullptr ? 0.1 : ramp->items[0].number,
               high = ramp == nullptr ? 0.4 : ramp->items[1].number;
  if (high > 0)
    d.say("ramp", {{"high", d.percent(high)}, {"low", d.percent(low)}, {"base", d.phrase("b0")}});
}

void describe_tier3(Description& d) {
  d.say("tier3", {{"assessment", d.procedure().assessment_kind->describe(d)},
                  {"alpha", d.stated("alpha", d.number(0.05))}});
  describe_f_share(d);
}

}  // namespace

extern const RuleKind kWestCoastRule{.name = "west_coast",
                                     .read = read_west_coast,
                                     .describe = describe_west_coast,
                                     .needs = shortcut_or_stated_needs,
                                     .reads_formulas = true};
extern const RuleKind kTier3Rule{.name = "tier3",
                                 .read = read_tier3,
                                 .describe = describe_tier3,
                                 .needs = shortcut_or_stated_needs,
                                 .reads_formulas = true};

}  // namespace shoal

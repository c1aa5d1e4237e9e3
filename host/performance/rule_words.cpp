#include "host/performance/rule_words.hpp"

#include "host/procedure/needs.hpp"

namespace shoal {
namespace {

using namespace kernel;

// For one management unit.
class RuleSentences {
 public:
  RuleSentences(const UnitRule& unit, const Node& entry, const std::string& weight_unit,
                const Words& words)
      : unit_(unit), entry_(entry), weight_unit_(weight_unit), words_(words) {
    unit.rule.visit([this](const auto& rule) { add(rule); });
    add_controls();
    if (unit.sets_tac && !unit.sets_f()) add_limits(unit.limits);
  }

  const Names& all() const { return sentences_; }

 private:
  void say(const std::string& key, const Words::Fields& fields = {}) {
    sentences_.push_back(words_.say("rule." + key, fields));
  }
  std::string number(double value) const { return words_.number(value); }
  std::string percent(double share) const { return words_.percent(share); }
  std::string tonnes(double value) const { return number(value) + "\u00A0" + weight_unit_; }
  std::string value_of(const Node& node) const {
    return node.is(Node::Kind::kNumber) ? number(node.number) : node.text;
  }
  std::string stated(const char* key, const std::string& otherwise = "") const {
    const Node* node = entry_.find(key);
    return node == nullptr ? otherwise : value_of(*node);
  }

  // A rule that has no sentence of its own.
  template <class Rule>
  void add(const Rule& /*rule*/) {
    say("other", {{"name", stated("rule")}});
  }

  void add(const ConstantCatch& rule) {
    if (rule.tonnes * rule.scale == 0) return say("closed");
    if (rule.tonnes > 0) return say("fixed_catch", {{"tonnes", tonnes(rule.tonnes * rule.scale)}});
    sentences_.push_back(
        words_.say("rule.constant_catch", rule.years, {{"share", percent(rule.scale)}}));
  }
  void add(const IndexRatio& rule) {
    say("index_ratio", {{"recent", number(rule.recent)}, {"earlier", number(rule.earlier)}});
  }
  void add(const CatchSlope& rule) {
    say("catch_slope", {{"lambda", number(rule.lambda)},
                        {"years", number(rule.years)},
                        {"change", percent(rule.max_change)}});
  }
  void add(const IndexSlope& rule) {
    say("index_slope", {{"start", percent(rule.start)},
                        {"lambda", number(rule.lambda)},
                        {"years", number(rule.years)}});
  }
  void add(const IndexChange& rule) {
    say("index_change",
        {{"rise", percent(rule.delta_max)}, {"fall", percent(std::abs(rule.delta_min))}});
  }
  void add(const IterativeTarget& rule) {
    say("iterative_target",
        {{"years", number(rule.years)}, {"reference", number(rule.reference_years)}});
  }
  void add(const MortalityTarget& rule) {
    say("mortality_target", {{"reference", number(rule.reference_years)}});
  }
  void add(const IndexTarget& rule) {
    say("index_target", {{"x", percent(rule.x)},
                         {"delta", percent(rule.delta)},
                         {"w", percent(rule.w)},
                         {"lambda", percent(rule.lambda)}});
  }
  void add(const TrueF& rule) {
    if (rule.f_msy_share == 0) return say("closed");
    const std::string point = stated("point", "f_msy");
    say("true_f", {{"share", percent(rule.f_msy_share)},
                   {"point", point == "f_msy" ? words_.say("rule.f_msy") : point}});
  }
  void add(const Ramp& rule) {
    const char* assessment = unit_.assessment.is<Shortcut>()     ? "rule.shortcut"
                             : unit_.assessment.is<Production>() ? "rule.production"
                                                                 : "rule.delay_difference";
    say("assessed", {{"assessment", words_.say(assessment)}, {"share", percent(rule.f_msy_share)}});
    if (rule.high > 0)
      say("ramp", {{"high", percent(rule.high)},
                   {"low", percent(rule.low)},
                   {"base", words_.say(rule.on_b0 ? "rule.b0" : "rule.b_msy")}});
  }
  void add(const FormulaRule& /*rule*/) {
    if (unit_.sets_tac) say("formula", {{"formula", stated("tac")}});
  }
  void add(const ExploitationRate& rule) {
    const RateCurve& curve = rule.curve;
    const int last = curve.count - 1;
    say("exploitation_rate", {{"low", percent(rule.scale * curve.rate[0])},
                              {"low_biomass", tonnes(curve.biomass[0])},
                              {"high", percent(rule.scale * curve.rate[last])},
                              {"high_biomass", tonnes(curve.biomass[last])}});
    if (rule.years > 1) say("averaged", {{"n", number(rule.years)}});
    if (rule.trend_index >= 0) say("rising", {{"index", stated("trend_index")}});
  }
  void add(const HockeyStick& rule) {
    say("hockey_stick", {{"low", tonnes(rule.min_catch)}, {"high", tonnes(rule.max_catch)}});
  }
  void add(const IndexProportion& rule) {
    say("index_proportion",
        {{"years", number(rule.years)}, {"tonnes", tonnes(rule.base_catch * rule.multiplier)}});
  }
  void add(const F01Proxy& rule) { say("f01_proxy", {{"share", percent(rule.multiplier)}}); }
  void add(const IcesAdvice& rule) {
    say("ices_advice", {{"f", rule.f_msy < 0 ? words_.say("rule.f_msy") : number(rule.f_msy)}});
    if (rule.b_trigger > 0) say("trigger", {{"tonnes", tonnes(rule.b_trigger)}});
  }
  void add(const IcesCategory3& rule) {
    say(std::array{"rfb", "rb", "chr"}[static_cast<int>(rule.kind)],
        {{"share", percent(rule.multiplier)}});
  }
  void add(const Mcc11& rule) {
    say("mcc11", {{"tonnes", tonnes(rule.base_catch * rule.multiplier)}});
  }

  void add_controls() {
    for (const std::string& key : control_names()) {
      if (sets_control(entry_, key))
        say(words_.all().contains("rule." + key) ? key : "control",
            {{"name", key}, {"value", stated(key.c_str())}});
    }
    for (const Node& table : entry_.items) {
      for (const Node& item : table.items) {
        if (table.key == "open") say("open", {{"name", item.key}, {"value", value_of(item)}});
        if (table.key != "fleet") continue;
        for (const Node& own : item.items)
          say("control", {{"name", item.key + "." + own.key}, {"value", value_of(own)}});
      }
    }
  }

  void add_limits(const Limits& limits) {
    const float rise = limits.usual.max_increase, fall = limits.usual.max_decrease;
    if (limits.smoothing != 1 || limits.usual.damping != 1) say("softened");
    if (rise >= 0 && fall >= 0) {
      say("max_change", {{"rise", percent(rise)}, {"fall", percent(fall)}});
    } else if (rise >= 0 || fall >= 0) {
      say(rise >= 0 ? "max_increase" : "max_decrease", {{"share", percent(std::max(rise, fall))}});
    }
    if (limits.min_change > 0) say("min_change", {{"tonnes", tonnes(limits.min_change)}});
    if (limits.floor > 0) say("floor", {{"tonnes", tonnes(limits.floor)}});
    if (std::isfinite(limits.ceiling)) say("ceiling", {{"tonnes", tonnes(limits.ceiling)}});
    if (entry_.find("phase_in") != nullptr) say("phase_in");
  }

  const UnitRule& unit_;
  const Node& entry_;
  const std::string& weight_unit_;
  const Words& words_;
  Names sentences_;
};

// In the order of the first unit's. What differs follows each unit's name.
Names shared_once(const std::vector<Names>& by_unit, const Names& units, const Words& words) {
  const auto is_shared = [&](const std::string& sentence) {
    return std::ranges::all_of(by_unit,
                               [&](const Names& own) { return position(own, sentence) >= 0; });
  };
  Names shared = by_unit[0], differing;
  const auto place = std::ranges::find_if_not(shared, is_shared) - shared.begin();
  std::erase_if(shared, std::not_fn(is_shared));
  for (std::size_t u = 0; u < by_unit.size(); ++u) {
    Names own = by_unit[u];
    std::erase_if(own, is_shared);
    if (!own.empty())
      differing.push_back(
          words.say("rule.in_area", {{"name", units[u]}, {"text", join(own, " ")}}));
  }
  shared.insert(shared.begin() + place, differing.begin(), differing.end());
  return shared;
}

}  // namespace

std::string describe_rule(const Study& study, int procedure, const Words& words) {
  const OperatingModel& model = study.models[0];
  const Node entry = study.procedures.entry(procedure);
  RuleSet rules = model.empty_rules();
  model.add_rules(entry, rules);
  std::vector<Names> by_unit;
  by_unit.reserve(rules.rules.size());
  for (int u = 0; u < count_of(rules.rules); ++u)
    by_unit.push_back(
        RuleSentences(rules.rules[u], entry_for_unit(entry, model.spec, u), study.unit, words)
            .all());
  Names sentences = shared_once(by_unit, names_of(model.spec.units), words);
  if (!rules.rules[0].sets_f() && !rules.rules[0].rule.is<ConstantCatch>())
    sentences.push_back(words.say("rule.interval", rules.rules[0].interval));
  return join(sentences, " ");
}

}  // namespace shoal

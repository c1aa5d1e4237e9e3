#include "kernels/procedure/rules/ices_category3.hpp"

#include "host/operating_model/spec/length_classes.hpp"
#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {
namespace {

using Category3 = kernel::IcesCategory3;

Category3 read_category3(const RuleReader& r, Category3::Kind kind) {
  Category3 rule;
  rule.kind = kind;
  rule.index = r.index();
  r.window("index_years", rule.index_years);
  r.keys.read("trigger", rule.trigger, kNotNegative);
  r.keys.read("w", rule.w, kNotNegative);
  if (r.keys.has("trigger_years")) rule.trigger_years = r.years(r.keys, "trigger_years");
  if (rule.trigger >= 0) {
    for (const char* key : {"w", "trigger_years"}) r.unused(key, "the trigger is stated");
  }
  r.keys.read("m", rule.multiplier, kNotNegative);
  if (const std::vector<double> ends = r.keys.numbers("stability", kNotNegative, 2);
      !ends.empty()) {
    if (ends[0] > 1 || ends[1] < 1)
      r.keys.fail("stability",
                  "must be the least and the most times the last TAC, as in [0.7, 1.2].");
    std::tie(rule.most_down, rule.most_up) =
        std::pair(static_cast<float>(ends[0]), static_cast<float>(ends[1]));
  }
  r.default_interval(kind == Category3::Kind::kChr ? 1 : 2);
  return rule;
}

// Lref is the mean length at F = M, with M / k = 1.5.
const LengthSampleSpec* read_lengths(const RuleReader& r, Category3& rule) {
  Names owners;
  for (const LengthSampleSpec& sample : r.spec.length_samples) owners.push_back(sample.owner);
  if (owners.empty()) {
    r.keys.fail("rule",
                "reads mean lengths. Give a fleet a length_sample, as in { effective_size = 100, "
                "above = 26 }.");
    r.keys.entries();
    return nullptr;
  }
  if (owners.size() > 1) r.keys.require("lengths", '"' + owners[0] + '"');
  const int chosen =
      r.keys.one_of("lengths", owners, "fleet or index with a length_sample").value_or(0);
  rule.lengths = r.layout.model.length_samples[chosen].series;
  if (!r.keys.has("reference_length")) r.keys.require("linf", "58.5");
  const double lc = r.keys.number("lc", kNotNegative).value_or(r.spec.length_samples[chosen].above);
  rule.reference_length =
      static_cast<float>(0.75 * lc + 0.25 * r.keys.number("linf", kPositive).value_or(1));
  r.keys.read("reference_length", rule.reference_length, kPositive);
  return &r.spec.length_samples[chosen];
}

void read_rfb(const RuleReader& r) {
  Category3 rule = read_category3(r, Category3::Kind::kRfb);
  read_lengths(r, rule);
  if (!r.keys.has("m")) r.keys.require("k", "0.11");
  const double k = r.keys.number("k", kPositive).value_or(0);
  if (!r.keys.has("m")) rule.multiplier = k < 0.2 ? 0.95F : 0.9F;
  if (!r.keys.has("m") && k >= 0.32)
    r.keys.fail("k", "is 0.32 or more, for which ICES has no multiplier. Use chr, or state `m`.");
  r.procedure.set_rule(rule);
}

void read_rb(const RuleReader& r) { r.procedure.set_rule(read_category3(r, Category3::Kind::kRb)); }

void read_chr(const RuleReader& r) {
  Category3 rule = read_category3(r, Category3::Kind::kChr);
  r.keys.read("harvest_rate", rule.harvest_rate, kNotNegative);
  r.keys.read("harvest_scale", rule.harvest_scale, kNotNegative);
  if (r.keys.has("harvest_years")) {
    rule.harvest_years = r.years(r.keys, "harvest_years");
  } else if (const LengthSampleSpec* sample =
                 rule.harvest_rate < 0 ? read_lengths(r, rule) : nullptr) {
    if (std::ranges::none_of(real_mean_lengths(r.spec, *sample),
                             [&](const auto& seen) { return seen.second > rule.reference_length; }))
      r.keys.fail("rule",
                  "has no past year whose mean length is above the reference. State harvest_rate "
                  "or harvest_years.");
  }
  rule.dying = static_cast<float>(1 - r.keys.number("discard_share", {0, 0.99}).value_or(0) *
                                          r.keys.number("discard_survival", kShare).value_or(0));
  r.procedure.set_rule(rule);
}

void describe_category3(Description& d) {
  const auto& rule = d.rule<Category3>();
  d.say(d.procedure().rule_kind->name, {{"share", d.percent(rule.multiplier)}});
  d.say("stability", {{"low", d.percent(rule.most_down)}, {"high", d.percent(rule.most_up)}});
}

}  // namespace

extern const RuleKind kRfbRule{.name = "rfb", .read = read_rfb, .describe = describe_category3};
extern const RuleKind kRbRule{.name = "rb", .read = read_rb, .describe = describe_category3};
extern const RuleKind kChrRule{.name = "chr", .read = read_chr, .describe = describe_category3};

}  // namespace shoal

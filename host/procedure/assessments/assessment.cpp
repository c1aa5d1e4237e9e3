#include "host/procedure/assessments/assessment.hpp"
#include <fmt/core.h>
#include "host/procedure/forecast.hpp"
#include "host/procedure/needs.hpp"

namespace shoal {

namespace {

// What an index measures, and when in the year.
void read_as_taken(const RuleReader& r, const IndexSpec& index, bool counts_fish,
                   kernel::FittedIndices::Index& fitted) {
  const char* key = indices_key(r);
  const bool of_recruits = index.measures == IndexSpec::Measure::kRecruitment,
             of_numbers = index.measures == IndexSpec::Measure::kNumbers;
  if (index.only_age || (of_recruits && !counts_fish))
    r.keys.fail(key, fmt::format("takes {}, an index of one age, which this assessment cannot "
                                 "read. Name an index of the whole stock.",
                                 quote(index.name)));
  if (of_numbers && !counts_fish && !index.only_age)
    r.note(key,
           fmt::format("takes {}, which counts fish, as an index of biomass.", quote(index.name)));
  fitted.measures = of_recruits  ? kernel::Abundance::kRecruits
                    : of_numbers ? kernel::Abundance::kNumbers
                                 : kernel::Abundance::kBiomass;
  fitted.at_end = index.first_season == r.spec.time.seasons;
  if (!fitted.at_end)
    fitted.time = static_cast<float>((0.5 * (index.first_season + index.last_season) + index.time) /
                                     r.spec.time.seasons);
}

// A fitted model's years end with its catches, and the production model's indices share their
// years.
void check_index_lags(const RuleReader& r, const std::vector<int>& lags, bool counts_fish) {
  if (std::ranges::any_of(lags, [&](int lag) { return lag < r.procedure.data_lag; }))
    r.note(indices_key(r),
           "takes an index that is seen sooner than the catches. The model reads it only as far as "
           "they go.");
  const auto effective = [&](int lag) { return std::max(lag, r.procedure.data_lag); };
  if (!counts_fish &&
      std::ranges::any_of(lags, [&](int lag) { return effective(lag) != effective(lags[0]); }))
    r.keys.fail(indices_key(r),
                "have different data lags, which the production model cannot take. Give them one, "
                "or use delay_difference.");
}

void read_stated(const RuleReader& r, const Node& stated) {
  r.keys.find("assessment");
  Node table = stated.is(Node::Kind::kTable) ? stated : Node();
  table.place = stated.place;
  if (!stated.is(Node::Kind::kTable)) table.reach({"model"}).assign(stated);
  const AssessmentKind* kind = assessment_kind_named(table.find("model"));
  const bool is_fitted = kind == nullptr || !kind->reads_true_stock;
  if (is_fitted && r.keys.has("index") && table.find("index") == nullptr &&
      table.find("indices") == nullptr)
    table.reach({"index"}).assign(*r.keys.find("index"));
  Section keys(&table, r.keys.path("assessment"), r.keys.problems());
  keys.require("model", "\"delay_difference\"");
  if (!keys.one_of("model", names_of(assessment_kinds()), "assessment") || kind == nullptr)
    return static_cast<void>(keys.entries());
  const bool by_age = r.keys.flag("catch_by_age", kind->knows_ages);
  if (by_age && !kind->knows_ages) r.keys.fail("catch_by_age", "is for the shortcut. Remove it.");
  r.procedure.forecast.is_made = by_age && kind->knows_ages;
  keys.read("bias", r.procedure.bias, {0.01, 100});
  use_assessment(r.within(keys), *kind);
}

}  // namespace

void read_assessment(const RuleReader& r, const char* otherwise) {
  const Node* stated = r.keys.node().find("assessment");
  const Node usual = text_node(otherwise, r.keys.place("rule"));
  if (stated != nullptr && stated->is(Node::Kind::kNumber) && !usual.text.empty())
    r.keys.fail("assessment",
                fmt::format("must name one of {}.", join(names_of(assessment_kinds()))));
  if (stated == nullptr && !usual.text.empty()) stated = &usual;
  if (stated != nullptr && !stated->is(Node::Kind::kNumber)) read_stated(r, *stated);
  read_forecast(r);
}

void assessment_needs(const Node& keys, const ModelSpec& spec, Needs& needs) {
  const Node* stated = keys.find("assessment");
  if (stated == nullptr || stated->is(Node::Kind::kNumber)) return;
  needs.assessed = needs.estimates = true;
  needs.cycle = needs.cycle || stated->find("bias") != nullptr;
  const AssessmentKind* kind =
      assessment_kind_named(stated->is(Node::Kind::kTable) ? stated->find("model") : stated);
  if (kind != nullptr && kind->needs != nullptr) kind->needs(*stated, spec, needs);
}

void shortcut_or_stated_needs(const Node& keys, const ModelSpec& spec, Needs& needs) {
  Node own = keys;
  if (keys.find("assessment") == nullptr) own.reach({"assessment"}).assign(text_node("shortcut"));
  assessment_needs(own, spec, needs);
}

bool need_forecast(const RuleReader& r) {
  const AssessmentKind* kind = r.procedure.assessment_kind;
  if (kind != nullptr && !r.procedure.forecast.is_made)
    r.keys.fail(
        "assessment",
        fmt::format(
            "must make a forecast for the rule {}, and {} does not. Use assessment = \"shortcut\".",
            r.procedure.rule_kind->name,
            kind->knows_ages ? "one with catch_by_age = false" : kind->name));
  return r.procedure.forecast.is_made;
}

void use_assessment(const RuleReader& r, const AssessmentKind& kind) {
  r.procedure.assessment_kind = &kind;
  kind.read(r);
}

kernel::FittedIndices fitted_indices(const RuleReader& r, bool counts_fish) {
  const kernel::IndexTerms terms = r.indices();
  kernel::FittedIndices indices;
  std::vector<int> lags;
  for (const kernel::IndexTerm& term : std::span(terms.term, terms.count)) {
    if (term.weight == 0) continue;
    kernel::FittedIndices::Index& fitted =
        indices.index[indices.count++] = {term.series, term.weight};
    for (int i = 0; i < count_of(r.spec.indices); ++i) {
      if (r.layout.model.index[i].series != term.series) continue;
      read_as_taken(r, r.spec.indices[i], counts_fish, fitted);
      lags.push_back(r.spec.indices[i].data_lag.value_or(r.procedure.data_lag));
    }
  }
  check_index_lags(r, lags, counts_fish);
  return indices;
}

const char* indices_key(const RuleReader& r) {
  return r.keys.node().find("indices") != nullptr ? "indices" : "index";
}

// The words are the same for every procedure, so that a study has the note once.
void note_unfished_start(const RuleReader& r) {
  for (const FleetSpec& fleet : r.spec.fleets) {
    if (r.spec.unit_of(fleet) == r.unit &&
        !(fleet.equilibrium_catch.is_fixed_at(0) && fleet.equilibrium_f.is_fixed_at(0)))
      return r.keys.problems().note(
          fleet.place,
          fmt::format("{} fished before {}, but the assessments within the procedures start from "
                      "an unfished stock in that year. That biases their estimates.",
                      fleet.name, r.spec.time.first_year));
  }
}

}  // namespace shoal

#include "host/procedure/assessments/assessment.hpp"

namespace shoal {

void read_assessment(const RuleReader& r) {
  const Node* stated = r.keys.node().find("assessment");
  if (stated == nullptr || stated->is(Node::Kind::kNumber)) return;
  r.keys.find("assessment");
  Node table = stated->is(Node::Kind::kTable) ? *stated : Node();
  table.place = stated->place;
  if (!stated->is(Node::Kind::kTable)) table.reach({"model"}).assign(*stated);
  const AssessmentKind* kind = assessment_kind_named(table.find("model"));
  const bool is_fitted = kind == nullptr || !kind->reads_true_stock;
  if (is_fitted && r.keys.has("index") && table.find("index") == nullptr &&
      table.find("indices") == nullptr)
    table.reach({"index"}).assign(*r.keys.find("index"));
  Section keys(&table, r.keys.path("assessment"), r.keys.problems());
  keys.require("model", "\"delay_difference\"");
  if (!keys.one_of("model", names_of(assessment_kinds()), "assessment") || kind == nullptr)
    return static_cast<void>(keys.entries());
  use_assessment(r.within(keys), *kind);
}

void assessment_needs(const Node& keys, const ModelSpec& spec, Needs& needs) {
  const Node* stated = keys.find("assessment");
  if (stated == nullptr || stated->is(Node::Kind::kNumber)) return;
  needs.estimates = true;
  const AssessmentKind* kind =
      assessment_kind_named(stated->is(Node::Kind::kTable) ? stated->find("model") : stated);
  if (kind != nullptr && kind->needs != nullptr) kind->needs(*stated, spec, needs);
}

void use_assessment(const RuleReader& r, const AssessmentKind& kind) {
  r.procedure.assessment_kind = &kind;
  kind.read(r);
}

kernel::FittedIndices fitted_indices(const RuleReader& r) {
  const kernel::IndexTerms terms = r.indices();
  kernel::FittedIndices indices;
  for (const kernel::IndexTerm& term : std::span(terms.term, terms.count)) {
    if (term.weight == 0) continue;
    for (int i = 0; i < count_of(r.spec.indices); ++i) {
      if (r.layout.model.index[i].series == term.series &&
          r.spec.indices[i].measures == IndexSpec::Measure::kNumbers)
        indices.in_numbers |= 1U << indices.count;
    }
    indices.index[indices.count++] = {term.series, term.weight};
  }
  return indices;
}

}  // namespace shoal

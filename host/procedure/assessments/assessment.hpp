// The key `assessment`, for the rules that act on one.
#pragma once

#include "host/procedure/rule_reader.hpp"
#include "kernels/procedure/assessments/fitted_indices.hpp"

namespace shoal {

// It reads the forecast's keys too. A name alone stands for { model = NAME }, and takes the rule's
// own index. If the key is absent, the assessment is `otherwise`, or none.
void read_assessment(const RuleReader& r, const char* otherwise = "");
void assessment_needs(const Node& keys, const ModelSpec& spec, Needs& needs);
void shortcut_or_stated_needs(const Node& keys, const ModelSpec& spec, Needs& needs);
// For a rule that cannot work without one. Returns whether the assessment makes one.
bool need_forecast(const RuleReader& r);

// Reads this kind's keys from the reader's own table.
void use_assessment(const RuleReader& r, const AssessmentKind& kind);

// From `indices`, or else from `index`.
// A model that `counts_fish` has numbers and recruits, and not only a biomass.
kernel::FittedIndices fitted_indices(const RuleReader& r, bool counts_fish);
// The key that names those indices, for a note or an error.
const char* indices_key(const RuleReader& r);
void note_unfished_start(const RuleReader& r);

}  // namespace shoal

// All that the host knows of each built-in rule and assessment. Each has one source, in rules/ or
// assessments/.
#pragma once

#include "host/operating_model/spec/spec.hpp"

namespace shoal {

struct RuleReader;
class Description;

// Adds what an entry's keys need of an operating model. It may not depend on the values of numbers.
using AddNeeds = void (*)(const Node& keys, const ModelSpec& spec, Needs& needs);

struct RuleKind {
  const char* name;
  void (&read)(const RuleReader& r);
  void (&describe)(Description& d);
  AddNeeds needs = nullptr;
  // Whether a procedure is only for comparison, and no candidate. `is_whole` is false if the keys
  // are one area's.
  bool (*is_reference)(const Node& keys, bool is_whole) = nullptr;
  bool reads_formulas = false;  // by itself, since its own share their definitions
};

struct AssessmentKind {
  const char* name;
  void (&read)(const RuleReader& r);
  // As it stands within a sentence.
  std::string (&describe)(const Description& d);
  AddNeeds needs = nullptr;
  bool reads_true_stock = false;  // rather than being fitted to data
  bool knows_ages = false;        // and so hands a perceived stock to a forecast
  bool takes_m = false;           // as given, so that an operating model may mislead it
};

const std::vector<RuleKind>& rule_kinds();
const std::vector<AssessmentKind>& assessment_kinds();
// These are null if the name is absent or unknown.
const RuleKind* rule_kind_named(const Node* name);
const AssessmentKind* assessment_kind_named(const Node* name);

}  // namespace shoal

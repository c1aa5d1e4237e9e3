// The key `forecast`, for a procedure whose assessment hands on a perceived stock.
#pragma once

#include "host/procedure/description.hpp"
#include "host/procedure/rule_reader.hpp"

namespace shoal {

// Once the assessment has been read. Without such an assessment, it refuses the keys.
void read_forecast(const RuleReader& r);
AssessmentScope assessment_scope(const RuleReader& r);
void describe_forecast(Description& d);

}  // namespace shoal

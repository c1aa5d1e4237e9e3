// The kernel on one scalar lane, with every step of its rules written down.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "kernels/batch.hpp"

namespace shoal::kernel {

struct RuleStep {
  int year = 0, unit = 0;
  std::string name;
  double value = 0;
};

// Of a unit whose procedure sets a TAC.
struct TacDecision {
  int year = 0, unit = 0;
  double proposed = 0;  // by the rule; not finite if it could not be computed
  double tac = 0;       // after the constraints
};

struct DecisionTrace {
  std::vector<RuleStep> steps;
  std::vector<TacDecision> decisions;
  std::vector<double> record;  // by row
};

// For each unit, the record rows of its formula's definitions.
using NamedRows = std::vector<std::map<std::string, int>>;

// Each of these takes the batch's first procedure on its first replicate.
DecisionTrace trace_trajectory(const Batch<float>& batch, const NamedRows& names);
DecisionTrace trace_trajectory(const Batch<double>& batch, const NamedRows& names);
// One decision, on the series that `om` holds. A procedure that remembers or banks makes its
// earlier decisions first, but is left with the TACs that `om` holds.
DecisionTrace trace_decision(const Batch<double>& batch, const NamedRows& names, int year);

// The batch's metrics for one replicate, whose series the caller has put in `record`.
void evaluate_metrics(const Batch<float>& batch, int replicate, float* record);

}  // namespace shoal::kernel

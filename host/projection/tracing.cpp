#include "host/projection/tracing.hpp"

#include "host/projection/projector.hpp"

namespace shoal {

TracedProcedure::TracedProcedure(const OperatingModel& model, const Node& entry)
    : model_(model),
      rules_(model.metrics.code),
      units_(model.read_procedure(entry, rules_.code())) {
  rules_.add(units_);
  for (const UnitProcedure& unit : units_) names_.push_back(unit.named_rows);
}

kernel::DecisionTrace TracedProcedure::project(const OmRows& om) const {
  return om.doubles.empty()
             ? kernel::trace_trajectory(batch_of(model_, rules_, om.singles.data(), 1), names_)
             : kernel::trace_trajectory(batch_of(model_, rules_, om.doubles.data(), 1), names_);
}

kernel::DecisionTrace TracedProcedure::decide(const double* om, int year) const {
  return kernel::trace_decision(batch_of(model_, rules_, om, 1), names_, year);
}

void evaluate_metrics(const OperatingModel& model, const OmRows& om, int replicate, float* record) {
  const Code& code = model.metrics.code;
  kernel::evaluate_metrics({.model = &model.layout.model,
                            .om = om.singles.data(),
                            .code = code.instructions.data(),
                            .metrics = {0, count_of(code.instructions)},
                            .record_rows = code.record_rows},
                           replicate, record);
}

}  // namespace shoal

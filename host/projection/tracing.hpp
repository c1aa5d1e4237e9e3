// One procedure on one replicate, with every step of its decisions written down. Advice, replay and
// the report all get their decisions here.
#pragma once

#include "host/operating_model/state/om_rows.hpp"
#include "host/procedure/rule_set.hpp"
#include "host/study/study.hpp"
#include "kernels/cpu/trace.hpp"

namespace shoal {

class TracedProcedure {
 public:
  // Throws InputError. The model must outlive it.
  TracedProcedure(const OperatingModel& model, const Node& entry);

  const UnitProcedures& units() const { return units_; }
  // The whole projection of the first replicate, in double precision if the rows have it.
  kernel::DecisionTrace project(const OmRows& om) const;
  // One year's decision in every unit, on the series that the first replicate of these rows holds.
  // The year counts from the first of the run.
  kernel::DecisionTrace decide(const double* om, int year) const;

 private:
  const OperatingModel& model_;
  RuleSet rules_;
  UnitProcedures units_;
  kernel::NamedRows names_;
};

// A model's metrics for one replicate, whose series the caller has put in the record.
void evaluate_metrics(const OperatingModel& model, const OmRows& om, int replicate, float* record);

}  // namespace shoal

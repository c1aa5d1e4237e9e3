// What one management unit's part of a procedure has besides its rule and its assessment.
#pragma once

#include "kernels/procedure/forecast/forecast_settings.hpp"
#include "kernels/procedure/tac_constraints.hpp"

namespace shoal::kernel {

struct UnitSettings {
  int interval = 1;           // years between decisions
  int start_catch_years = 1;  // the first "last TAC" is the mean of this many historical catches
  int data_lag = 1;
  float bias = 1;            // of its assessment's biomasses
  bool yearly_tacs = false;  // a decision sets a TAC of its own for each year until the next
  bool sets_tac = true, sets_effort = false, closes_areas = false;
  // The program that leaves the unit's controls in the record, from `control_results` on. A control
  // that the procedure does not set is left infinite.
  Program controls;
  int control_results = 0;
  ForecastSettings forecast;
  Program conditions;  // of the constraints
  TacConstraints constraints;
  // Once the TAC is set, this works out the share of it to carry forward, and what to remember.
  Program afterwards;
  int transfer_result = kNoRow;
};

}  // namespace shoal::kernel

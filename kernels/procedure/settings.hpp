// What one management unit's part of a procedure has besides its rule and its assessment.
#pragma once

#include "kernels/procedure/tac_constraints.hpp"

namespace shoal::kernel {

struct UnitSettings {
  int interval = 1;           // years between decisions
  int start_catch_years = 1;  // the first "last TAC" is the mean of this many historical catches
  bool sets_tac = true, sets_effort = false, closes_areas = false;
  // The program that leaves the unit's controls in the record, from `control_results` on. A control
  // that the procedure does not set is left infinite.
  Program controls;
  int control_results = 0;
  TacConstraints constraints;
};

}  // namespace shoal::kernel

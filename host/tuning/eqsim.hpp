// ICES's reference points by simulation, as its EqSim finds them: a long projection at each F of a
// grid, with and without the trigger, which is scored on its last years.
#pragma once

#include "host/study/study.hpp"
#include "shoal/findings.hpp"
#include "shoal/requests.hpp"

namespace shoal {

// For each reference operating model. Throws InputError.
ReferencePoints simulate_reference_points(const Study& study, const ReferencePointRequest& request,
                                          const RunOptions& options);

// eqsim_text.cpp
std::string verdict_on(const ReferencePoints::OfModel& model);
std::string describe_reference_points(const Study& study, const ReferencePointRequest& request,
                                      const ReferencePoints& points);
std::string draw_reference_points(const Study& study, const ReferencePoints& points);

}  // namespace shoal

// Projects procedures under many models and summarises them, keeping no replicate's values. On a
// GPU the values never leave the card.
#pragma once

#include "host/projection/projector.hpp"
#include "host/projection/summary.hpp"

namespace shoal {

struct SummaryRequest {
  ModelSet set;
  Coverage coverage = Coverage::kEveryModel;
  bool keeps_influence = false;
  int first_replicate = 0;  // of as many as the study has
  int threads = 1;
  std::function<void()> between_steps = [] {};  // may throw, to stop the work
};

Summary project_summary(Projector& projector, const Procedures& procedures,
                        const SummaryRequest& request);

// One model's columns, [procedure][replicate][column], as a results file would hold them.
std::vector<float> project_columns(Projector& projector, const Procedures& procedures, int model,
                                   int threads);

}  // namespace shoal

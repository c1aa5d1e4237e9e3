// What the numbers in a results file rest on, in sentences.
#pragma once

#include "host/performance/naming.hpp"
#include "host/performance/scores.hpp"

namespace shoal {

// Rejected replicates, estimates on a bound, and the warnings of the chosen models. They are in
// English with the study's names, unless a naming gives a language and labels. Warnings stay in
// English.
Names notes_on_models(const ResultsFile& results, const std::vector<bool>& chosen,
                      const Naming* naming = nullptr);
// Those, and the replicates that have no value for a metric. `listed` are named first.
Names notes_on(const Scores& scores, const std::vector<int>& listed = {},
               const Naming* naming = nullptr);
// The study's own too, for the whole file.
Names all_notes(const ResultsFile& results);

// Under a heading. Empty if there are none.
std::string describe_notes(const Names& notes);

}  // namespace shoal

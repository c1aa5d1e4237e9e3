// Turns assessments into a study, and says how closely that repeats them. docs/importing.md has the
// formats. These throw InputError.
#pragma once

#include "host/import/assessment.hpp"
#include "host/import/comparison.hpp"
#include "shoal/study.hpp"

namespace shoal {

// The study of these assessments, with no check of it.
Files study_of(std::span<const Assessment> assessments, const ImportOptions& options);

}  // namespace shoal

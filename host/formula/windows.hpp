// The ranges of years in a metric, against the years that a study has.
#pragma once

#include "host/formula/parser.hpp"
#include "host/operating_model/spec/spec.hpp"

namespace shoal {

// A shipped metric is written for a long study, so its windows are cut to fit a short one.
enum class WindowPolicy { kAsWritten, kCutToFit };

// Returns a note for each window that was cut, or that counts back from `last` into the history.
Names check_windows(Expression& formula, const Timeline& time, WindowPolicy policy);

}  // namespace shoal

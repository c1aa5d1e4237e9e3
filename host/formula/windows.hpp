// The ranges of years in a metric, against the years that a study has.
#pragma once

#include "host/formula/parser.hpp"
#include "host/operating_model/spec/spec.hpp"

namespace shoal {

// A shipped metric is written for a long study, so its windows are cut to fit a short one.
enum class WindowPolicy { kAsWritten, kCutToFit };

// Returns a note for each window that was cut, or that counts back from `last` into the history.
Names check_windows(Expression& formula, const Timeline& time, WindowPolicy policy);

// The calendar years of a range such as "last - 9:last", or none if it is no such range.
std::optional<YearSpan> years_in(const std::string& range, const Timeline& time,
                                 WindowPolicy policy, Names& notes);

}  // namespace shoal

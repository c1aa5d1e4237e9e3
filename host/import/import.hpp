// Turns an assessment's output into the files of a study: study.toml and its tables. The study
// replays the assessment's history on its Fs, and has no procedures. Both throw InputError.
#pragma once

#include <string_view>

#include "host/study/files/inputs.hpp"
#include "host/study/model/spec.hpp"

namespace shoal {

// From the text of a Stock Synthesis 3.30 Report.sso.
Inputs::Files import_stock_synthesis(std::string_view report, const Place& file);

// From an FLStock saved as CSV, which says nothing of the ages of Fbar or of a stock-recruit curve.
// Future recruits vary about the history's mean.
Inputs::Files import_flstock(std::string_view csv, const Place& file, YearSpan fbar_ages);

}  // namespace shoal

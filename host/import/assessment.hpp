// What every reader of another tool's files gives.
#pragma once

#include <functional>

#include "host/import/source.hpp"
#include "host/import/study_text.hpp"
#include "host/input/section.hpp"
#include "shoal/options.hpp"

namespace shoal {

using AnnualValues = std::map<int, double>;

// The assessment's own results.
struct Answers {
  std::map<std::string, AnnualValues> history;  // by Shoal's name for the series
  std::map<std::string, double> reference;
  AnnualValues forecast_catch, forecast_ssb;
  std::string forecast_recruits;  // a table of the history's and the forecast's
  std::vector<double> last_ssb_of_draws;
};

struct Assessment {
  std::string name, description;
  YearSpan years;
  int replicates = 200;  // unless the user says
  // Writes its operating model into a study whose history may be longer than its own.
  using ModelWriter = std::function<void(StudyText& study, YearSpan history)>;
  ModelWriter write;
  ModelWriter write_draws;     // in place of that, if the replicates are drawn from its uncertainty
  ModelWriter write_forecast;  // as if it were a history, with each fleet's own catches
  Answers answers;
  Names indices;  // that go on into the future, the most informative first
  Names notes;    // what was approximated or left out
  std::vector<std::filesystem::path> files;  // that it was read from

  // What ICES's rule and risks need, for a stock that is managed that way.
  struct IcesPoints {
    double blim = kMissing, recent_f = kMissing;
  };
  std::optional<IcesPoints> ices;
};

Assessment read_stock_synthesis(const Source& report, const ImportOptions& options);
Assessment read_flstock(const Source& csv, const ImportOptions& options);
Assessment read_lowestoft(const Source& index, const ImportOptions& options);

}  // namespace shoal

// Performance metrics: what they are, and their programs for one operating model.
#pragma once

#include "host/formula/compiler.hpp"
#include "host/formula/definitions.hpp"
#include "host/language/wording.hpp"

namespace shoal {

struct Metric {
  enum class Summary { kMean, kQuantile, kWorstYear, kYearsAbove };

  std::string name;
  Wording wording;
  Formula formula;
  Summary summary = Summary::kMean;
  double quantile = 0.5;
  bool pooled = false;  // the reference set gives a weighted quantile of all its replicates
  bool higher_is_better = true;
  bool is_year = false;  // and so is written with no separator of thousands
  bool is_aim = false;   // on which the procedures are ranked
  std::optional<double> above, below;
  bool limit_on_mean = false;  // the limits hold for the reference mean, not for every model
  YearSpan years;              // for the two yearly summaries
  double threshold = 0;        // for kYearsAbove
  // How a kept replicate counts if its value is missing or infinite: not at all, or as a number.
  bool skips_missing = false;
  std::optional<double> missing_counts_as;
  Names notes;  // on how it was read

  bool says_how_missing_counts() const { return skips_missing || missing_counts_as; }

  bool is_yearly() const {
    return summary == Summary::kWorstYear || summary == Summary::kYearsAbove;
  }
  int yearly_values() const { return is_yearly() ? years.last - years.first + 1 : 0; }
  bool has_limit() const { return above || below; }
  // A value within one part in a million of a limit does not pass it.
  bool passes(double value) const;
};

struct MetricSet {
  std::vector<Metric> metrics;
  Definitions definitions;

  // A trajectory gives one value for each metric, and then the yearly values of each that has them.
  int columns() const { return first_yearly_column(count_of(metrics)); }
  int first_yearly_column(int metric) const;
  // The last that is marked as the aim, or else the first that has no limit.
  int aim() const;
};

// A results file holds its metrics by their places, so it names the edition of the shipped sets
// that it was made with. The second added the terms to `ices`.
inline constexpr int kMetricSetsEdition = 2;

// From the keys `metric_sets`, `define` and `metric`.
MetricSet read_metrics(Section& root, const Timeline& time, int edition = kMetricSetsEdition);

// Whether one of a study's metrics reads this series. It may be asked before they are read.
bool metrics_read(const Node& study, const std::string& series);

struct MetricCode {
  Code code;
  int first_row = 0;  // of the columns, in the record
  Names series_used;
};

MetricCode compile_metrics(const MetricSet& set, const ModelSpec& spec, const Layout& layout,
                           Problems& problems);

}  // namespace shoal

// The performance table's values, as CSV or as a frame.
#pragma once

#include <ostream>

#include "host/performance/scores.hpp"

namespace shoal {

// The reference set, or its part at one level of a factor.
struct NamedSet {
  std::string name;
  ModelSet set;
};

// These throw InputError for a factor or a metric that the study lacks.
std::vector<NamedSet> reference_sets(const Scores& scores, const std::string& factor);
std::vector<int> chosen_metrics(const Study& study, const TableOptions& options);

// Both have the columns om, mp, metric, value and se.
void write_table_csv(const Scores& scores, const TableOptions& options, std::ostream& out);
Frame table_frame(const Scores& scores, const TableOptions& options);

}  // namespace shoal

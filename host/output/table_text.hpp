// The performance table as text, and the parts of it that a run's brief output shares.
#pragma once

#include "host/performance/performance_table.hpp"

namespace shoal {

inline constexpr int kAllUpTo = 60, kBestFew = 20;  // rows
inline constexpr int kLeftColumns = 3;

std::string describe_table(const Scores& scores, const TableOptions& options);

// Each robustness test that has some weight among the chosen models.
std::vector<NamedSet> tests_of(const Scores& scores);
std::string title_of(const Study& study, const NamedSet& named);
// A header, the best procedures, and their errors. The last columns are the metrics.
std::vector<Names> ranked_rows(const Scores& scores, const Ranking& ranking, const ModelSet& set,
                               int most);
// Empty if there are none.
std::string limits_of(const Study& study, bool several_models);
std::string how_many_pass(const Ranking& ranking);

}  // namespace shoal

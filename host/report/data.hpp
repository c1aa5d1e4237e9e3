// The figures' data, as JSON for the scripts in page/.
#pragma once

#include <nlohmann/json.hpp>

#include "host/performance/naming.hpp"
#include "host/performance/scores.hpp"

namespace shoal::report {

using Json = nlohmann::json;

// Some operating models that the reader can look at together.
struct View {
  std::string name;
  std::string kind;  // reference, robustness, model or level
  Named named;
  std::string group;  // the label of a level's factor
  ModelSet set;
};

struct Context {
  const Scores& scores;
  Engine& engine;
  const Naming& naming;
  std::vector<View> views;
  std::vector<int> detailed;  // procedures that are drawn through time

  const Study& study() const { return scores.study(); }
};

// To so many significant figures, which keeps the page small; null if missing.
Json rounded(double value, int digits = 4);

template <class Values>
Json rounded_all(const Values& values, int digits = 4) {
  Json list = Json::array();
  for (const double value : values) list.push_back(rounded(value, digits));
  return list;
}

// ranking.cpp: all that the page has of the procedures.
Json of_projections(const ResultsFile& results, const ReportOptions& options, const Naming& naming,
                    Engine& engine);

// through_time.cpp
int most_detailed(const Study& study, int views);
Json through_time(const Context& context);

// outlook.cpp: the catch and the next TAC under some procedures.
Json outlook(const Context& context, const std::vector<int>& procedures);

// convergence.cpp and rule_shapes.cpp
Json convergence(const Context& context);
Json rule_shapes(const Context& context);

// fits.cpp
Json fits_to_data(const ResultsFile& results, const Naming& naming, int threads);
Json retrospectives_in(const ResultsFile& results);

// The 5%, 25%, 50%, 75% and 95% points.
inline constexpr std::array kBands{0.05, 0.25, 0.5, 0.75, 0.95};

}  // namespace shoal::report

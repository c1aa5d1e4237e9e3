// What conditioning found, as a results file holds it.
#pragma once

#include "host/language/words.hpp"
#include "host/results/reader.hpp"

namespace shoal {

// A note for each stated distribution that a model's rejections have cut into.
Names narrowed_draws(const ResultsFile& results, const Schema& schema, int model,
                     const std::string& name, const Words& words);

struct Diagnostics {
  Diagnostics(const ResultsFile& results, const Schema& schema, int model);

  std::vector<int> counts;  // of replicates, by FitStatus
  // Each quantity of /fit/value that the model has, over its kept replicates, in rising order.
  std::vector<std::pair<std::string, std::vector<double>>> derived_quantities;

  const std::vector<double>* find(const std::string& name) const;
  std::string kept_and_why(const Words& words) const;
  // In how many replicates, for the stock that has the most.
  int f_msy_at_bound() const;
};

// How the draws of each model fared, the stock's status, the fit to each data set, and the
// retrospective. If `options` ask for another than the file holds, it is made now.
std::string describe_conditioning(const ResultsFile& results, const RunOptions& options);

}  // namespace shoal

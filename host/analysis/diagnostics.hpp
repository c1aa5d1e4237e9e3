// What conditioning found, as a results file holds it.
#pragma once

#include "host/results/reader.hpp"

namespace shoal {

// A note for each stated distribution that a model's rejections have cut into.
Names narrowed_draws(const ResultsFile& results, const Schema& schema, int model);

struct Diagnostics {
  Diagnostics(const ResultsFile& results, const Schema& schema, int model);

  std::vector<int> counts;  // of replicates, by FitStatus
  // Each quantity of /fit/value that the model has, over its kept replicates, in rising order.
  std::vector<std::pair<std::string, std::vector<double>>> facts;

  const std::vector<double>* find(const std::string& name) const;
  std::string kept_and_why() const;
  // In how many replicates, for the stock that has the most.
  int f_msy_at_bound() const;
};

}  // namespace shoal

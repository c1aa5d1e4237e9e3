// A study's real observations, as its tables give them.
#pragma once

#include <map>
#include <vector>

#include "host/common/problems.hpp"

namespace shoal {

struct Observation {
  double value = 0, sd = 0;
  Place place;
  std::vector<double> by_season{};  // if the table has seasons; `value` is then their sum
};
using Observations = std::map<int, Observation>;  // by calendar year

struct Composition {
  double sample_size = 0;
  std::vector<double> shares;
};

// Of one fleet's catch or one survey.
struct Samples {
  std::map<int, Composition> ages, lengths, stocks;
  std::vector<double> length_edges;  // between the bins; the first and last bins are open
  Observations mean_length, mean_weight;
};

struct Data {
  std::vector<Observations> catches, effort, f;  // by fleet
  std::vector<Observations> indices;
  std::vector<Observations> environment;
  std::vector<std::map<int, Observations>> catch_numbers;  // by fleet and then by age
  std::vector<Samples> samples;                            // the fleets', then the indices'
};

}  // namespace shoal

// Tuning: the values of one or two of a procedure's parameters that meet a goal on the weighted
// reference set. Every candidate meets the same random numbers.
#pragma once

#include "host/study/study.hpp"
#include "shoal/estimate.hpp"

namespace shoal {

// As the command line gives them.
struct TuneRequest {
  std::string procedure;
  Names vary;     // KEY=LOW:HIGH
  Names targets;  // METRIC=VALUE or METRIC=VALUE,VALUE
  std::string maximise, minimise;
  Names limits;  // METRIC>VALUE or METRIC<VALUE; if none, the study's own
};

struct Tuned {
  std::string goal;
  bool met = false;
  Names remarks;
  std::vector<Estimate> parameters;      // the nearest attainable, if the goal was not met
  std::vector<Estimate> metrics, fresh;  // on the study's replicates, and on new ones
  std::string entry;                     // a line for [mp]
};

struct Tuning {
  Names parameters;
  std::vector<Tuned> results;
  int candidates = 0;
  Names notes;
};

// Throws InputError.
Tuning tune(const Study& study, const TuneRequest& request, const RunOptions& options);
std::string describe_tuning(const Study& study, const Tuning& tuning);

}  // namespace shoal

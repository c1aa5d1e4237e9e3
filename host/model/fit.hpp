// What conditioning finds for one draw, whichever method found it.
#pragma once

#include "host/model/drawn_model.hpp"

namespace shoal {

enum class FitStatus { kKept, kNoConvergence, kHessian, kFAtCap, kUnreachable, kNoEquilibrium };

// In the order of FitStatus.
const Names& status_names();
const Names& status_reasons();

// One component of the SRA's likelihood.
struct DataSet {
  enum class Kind { kIndex, kAges, kLengths, kMeanLength, kCatch, kPrior };
  Kind kind = Kind::kIndex;
  int series = 0;  // a fleet, or the number of fleets plus an index; for a prior, its target
  int stock = 0;
  double weight = 1;
  std::string name;
  int first_bin = 0, bins = 0;  // a composition's place in Fit::compositions
};

std::vector<DataSet> data_sets(const ModelSpec& spec);

struct Fit {
  // All sizes follow from the model.
  explicit Fit(const ModelSpec& spec);

  FitStatus status = FitStatus::kKept;
  double objective = kMissing, largest_gradient = kMissing;
  std::vector<double> r0, autocorrelation;          // by stock
  std::vector<double> least, most;                  // by stock: what an unreachable target could be
  std::vector<double> catchability, equilibrium_f;  // by fleet
  std::vector<double> ogives;            // [selectivity][stock][low, high, tail], if estimated
  std::vector<double> deviations;        // [stock][year]: the log of the recruits' multiplier
  std::vector<double> f;                 // [fleet][year][season]
  std::vector<double> misfit, residual;  // by data set: -log likelihood, and RMS in units of SD
  std::vector<double> compositions;      // expected, pooled over the years

  bool kept() const { return status == FitStatus::kKept; }
  // Keeps the first reason for rejection.
  void reject(FitStatus reason) { status = kept() ? reason : status; }
  // Gives the drawn model the estimated selectivities.
  void apply_to(DrawnModel& drawn) const;

  // A flat form, for storage.
  void pack(std::vector<double>& values) const;
  std::size_t packed_size() const;
  void unpack(std::span<const double> values);
};

}  // namespace shoal

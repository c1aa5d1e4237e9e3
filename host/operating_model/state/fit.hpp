// What conditioning finds for one draw, whichever method found it.
#pragma once

#include "host/operating_model/state/drawn_model.hpp"

namespace shoal {

enum class FitStatus { kKept, kNoConvergence, kHessian, kFAtCap, kUnreachable, kNoEquilibrium };

// In the order of FitStatus.
const Names& status_names();
const Names& status_reasons();

// One component of the SRA's likelihood.
struct DataSet {
  enum class Kind { kIndex, kAges, kLengths, kMeanLength, kMeanWeight, kStocks, kCatch, kPrior };
  Kind kind = Kind::kIndex;
  int series = 0;  // a fleet, or the number of fleets plus an index; for a prior, its target
  int stock = 0;
  double weight = 1;
  std::string name;
  int first_bin = 0, bins = 0;  // a composition's place in Fit::compositions

  // The set's data: compositions if it has bins, and otherwise observations.
  const std::map<int, Composition>& compositions(const ModelSpec& spec) const;
  const Observations& observations(const ModelSpec& spec) const;
};

std::vector<DataSet> data_sets(const ModelSpec& spec);

// One ogive that the SRA estimates. It holds from `first_year` until the next of its sex.
struct EstimatedShape {
  int id = 0, stock = 0;
  int sex = 0;  // females' stands for both, unless the males have their own
  int first_year = 0;
  int place = 0;  // in Fit::ogives

  const Curve& curve(const ModelSpec& spec) const {
    return spec.selectivities[id].by_stock[stock].of_sex(sex);
  }
};

std::vector<EstimatedShape> estimated_shapes(const ModelSpec& spec);

struct Fit {
  // All sizes follow from the model.
  explicit Fit(const ModelSpec& spec);

  FitStatus status = FitStatus::kKept;
  double objective = kMissing, largest_gradient = kMissing;
  std::vector<double> r0, autocorrelation;          // by stock
  std::vector<double> least, most;                  // by stock: what an unreachable target could be
  std::vector<double> catchability, equilibrium_f;  // by fleet
  std::vector<double> ogives;                       // [place][low, high, tail], if estimated
  std::vector<double> deviations;        // [stock][year]: the log of the recruits' multiplier
  std::vector<double> f;                 // [fleet][year][season]
  std::vector<double> misfit, residual;  // by data set: -log likelihood, and RMS in units of SD
  std::vector<double> compositions;      // expected, pooled over the years

  // By stock and by index. Each is empty unless the study estimates one.
  std::vector<double> m_scale, steepness, q;

  Ogive<double> ogive(int place) const {
    return {ogives[3L * place], ogives[3L * place + 1], ogives[3L * place + 2]};
  }
  void set_ogive(int place, const Ogive<double>& shape) {
    std::ranges::copy(std::array{shape.low, shape.high, shape.tail}, &ogives[3L * place]);
  }

  bool kept() const { return status == FitStatus::kKept; }
  // Keeps the first reason for rejection.
  void reject(FitStatus reason) { status = kept() ? reason : status; }
  // Gives the drawn model the estimates of selectivity, M, steepness and q.
  void apply_to(DrawnModel& drawn) const;

  // A flat form, for storage.
  void pack(std::vector<double>& values) const;
  std::size_t packed_size() const;
  void unpack(std::span<const double> values);
};

}  // namespace shoal

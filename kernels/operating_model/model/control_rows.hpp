// Where a model keeps what a procedure may set besides a TAC, and what those controls act on.
#pragma once

#include "kernels/operating_model/model/terms.hpp"

namespace shoal::kernel {

// What a procedure may set for a fleet, besides a TAC. Each is a series, which is missing where the
// fleet goes on as usual.
enum Control {
  kEffort,
  kSizeLimit,
  kRetentionL5,
  kRetentionAtLinf,
  kMaxSize,
  kSelectivityFull,
  kSelectivityL5,
  kSelectivityAtLinf,
  kDiscardRate,
  kDiscardMortality,
  kFleetControls
};
enum ControlError { kEffortError, kSizeError, kDiscardError, kClosureError, kControlErrors };

struct FleetControls {
  int series[kFleetControls] = {};  // kNoRow for those that no procedure sets
  int last_f = 0;                   // by season
  ByYear catchability;              // relative to the last historical year
  ByYear discarding;                // the usual rate, and the share of discards that die
};

// An area's scratch rows: its exploitable biomass when the projection starts, and this year's share
// that is open and multipliers on its fleets' effort, on their shares of a TAC and on their fixed
// catches.
enum AreaRow { kAreaStart, kAreaOpen, kAreaEffort, kAreaShare, kAreaFixed, kAreaRows };

struct AreaControls {
  int open = kNoRow;  // series
  float size = -1;    // negative: in proportion to its exploitable biomass
  int rows = 0;       // scratch
};

// The spread of lengths at age is normal. So, nearly, is that of the weight over those lengths,
// whose mean and SD are these multiples of the mean length.
enum SizeRow { kLinf, kLengthCv, kWeightCentre, kWeightSpread, kSizeRows };
// A double normal by length that has the shape of a fleet's usual retention.
enum RetentionRow { kUsualL5, kUsualFull, kUsualAtLinf, kRetentionRows };

// The parts of a Vulnerability, for a procedure that changes some of them.
struct VulnerabilityParts {
  ByYear selectivity, landed_weight, discard_weight;  // at age
  ByYear retention;  // at age, as a share of the fish; again, of their weight; then RetentionRow
  ByYear length;     // at age, and then SizeRow
  bool rescales = true;  // its selectivity, to peak at 1
  // Whether the weights are those of any fish of an age, so that sorting by length changes them.
  bool sorts_landings = true, sorts_discards = true;
};

}  // namespace shoal::kernel

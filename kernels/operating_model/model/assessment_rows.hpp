// Where a model keeps what assessments estimate, and the stock as they perceive it.
#pragma once

#include "kernels/operating_model/model/terms.hpp"

namespace shoal::kernel {

// Series of an assessment's estimates, in the years of the decisions. Only a study in which some
// assessment knows ages has those from kEstimatedF on. A forecast's are for the year of its TAC.
enum EstimateRow {
  kEstimatedSsb,
  kEstimatedBiomass,
  kEstimatedSsb0,
  kEstimatedSsbMsy,
  kEstimatedFMsy,
  kEstimatedMsy,
  kEstimatedM,
  kEstimatedF,
  kEstimatedFSpr,
  kEstimatedSsb100,
  kEstimatedPointsError,
  kForecastSsb,
  kForecastRecruits,
  kEstimateRows
};

enum Noise { kStatusNoise, kFNoise, kBiomassPointsNoise, kFPointsNoise, kNoises };
static_assert(kNoises <= kRuleMemoryRows);

// Some rows of the perceived model, and the true rows that they are taken from.
struct Belief {
  enum Kind { kFixed, kBiology, kMortality, kSelectivity, kCurve };
  Kind kind = kFixed;
  ByYear from;
  int to = 0, width = 0;       // with every season's
  bool has_next_year = false;  // in the rows that follow
};

// The perceived model's patterns of F, which stand where its stocks' reference patterns would.
enum Pattern { kUsualPattern, kLastPattern, kSparePattern, kPatterns };

struct Model;

// The stock as an assessment hands it to a forecast. That is a model too, of one year, with no
// observations. All its rows lie in the trajectory's scratch: first those of its `om`, which is its
// record too, then its own scratch, and then the state from which a year is tried.
struct Perception {
  const Model* model = nullptr;
  List<Belief> beliefs;  // those that may change between decisions come first
  int changing_beliefs = 0;
  int rows = 0;  // scratch
  // Rows of the perceived model. The second is its last multiple for an F.
  int ones = 0, last_effort = 0;
  Years known;                        // the years for whose start there is a true state
  int lookback = 0;                   // how many earlier years' states are kept
  int past_starts = 0;                // [years before the projection - 1][state]
  int past_states = 0;                // scratch: [year % lookback][state]
  ByYear m{kNoRow}, m_scale{kNoRow};  // what is believed of M, if the model says
  bool is_exact = false;              // for advice, which has no errors
  bool hides_recruits = false;        // of the first year, from every procedure
};

}  // namespace shoal::kernel

// Where a model keeps its indices, and its samples of lengths and of ages.
#pragma once

#include "kernels/operating_model/model/terms.hpp"

namespace shoal::kernel {

// What one fish of a cell, or of a patch if the index is taken within a step, adds to an index.
struct IndexPart {
  int cell = 0, patch = kNone;
  int numbers = 0, ages = 0;  // scratch
  ByYear weights;
};

struct IndexModel {
  Span parts;
  ByYear multiplier;  // q times error, or its log if `curved`; missing if not simulated
  int power = 0;
  bool curved = false;
  bool simulated = false;
  int first_season = 0, last_season = 0;  // `seasons` stands for the end of the year
  float time = 0;                         // the share of the step that has passed
  int series = 0;
  int data_lag = kNone;  // its own, in place of the procedure's
};

// A sample of the lengths of a fleet's landings or of a survey. Its first class is the fish too
// small to count, and its last is open.
struct LengthSample {
  int fleet = kNone;                      // a survey has none
  int first_season = 0, last_season = 0;  // as an index's are
  float time = 0;
  int classes = 0, draws = 0;
  float first_edge = 0, width = 1;
  Span parts;
  int lengths = 0;   // by class
  int uniforms = 0;  // [projected year][draw]; missing in a year with no sample
  int counts = 0;    // scratch
  int series = 0;
};

struct LengthPart {
  int patch = 0;
  ByYear shares;  // [class][age]: of a fleet's usual landings, or times a survey's selectivity
};

// The numbers at age of a fleet's catch, or of a survey whose ages are a multinomial sample. That
// survey's series are its indices'.
struct AgeSample {
  int fleet = kNone, stock = 0;
  CatchKind counts = kLandedNumbers;
  int ages = 0, draws = 0;     // with no draws, the only errors are lognormal
  int series = 0, stride = 0;  // of the first age, and from one age's to the next
  int errors = 0;    // a fleet's: [projected year][age]; missing where there is a real value
  int uniforms = 0;  // [projected year][draw]; missing in a year with no sample
  int numbers = 0;   // scratch
};

}  // namespace shoal::kernel

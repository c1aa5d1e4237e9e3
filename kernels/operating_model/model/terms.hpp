// The limits and the small types in which a model is described.
#pragma once

#include "kernels/maths/rows.hpp"

namespace shoal::kernel {

inline constexpr int kMaxStocks = 8;
inline constexpr int kMaxAreas = 8;
inline constexpr int kMaxFleets = 24;
inline constexpr int kMaxIndices = 48;
inline constexpr int kRuleMemoryRows = 4;  // that a unit's procedure keeps between its decisions
inline constexpr int kNone = -1;           // in place of a position in a list

// The year before the first holds the mean biology on which reference points may be taken.
inline constexpr int kMeanYear = -1;

// Years from `first` to `last`, both included.
struct Years {
  int first = 0, last = 0;
};

struct When {
  int year = 0, season = 0;
};

// Rows of `om` that may differ by year, up to the `last` that does, and by season. A stride of 0
// means that they do not.
struct ByYear {
  int first = 0;
  int stride = 0, last = 0;
  int season_stride = 0;
  SHOAL_INLINE int at(int year) const { return first + stride * (year < last ? year : last); }
  SHOAL_INLINE int at(When when) const { return at(when.year) + season_stride * when.season; }
};

// Part of a model that lies beside it, in the host's memory or the device's.
template <class T>
struct List {
  const T* items = nullptr;
  int count = 0;
  SHOAL_INLINE const T& operator[](int i) const { return items[i]; }
};

// Positions in a list, with `end` not included.
struct Span {
  int first = 0, end = 0;
  SHOAL_INLINE int count() const { return end - first; }
};

// What a catch counts.
enum CatchKind { kLandedWeight, kDeadWeight, kLandedNumbers, kDeadNumbers, kCatchKinds };

}  // namespace shoal::kernel

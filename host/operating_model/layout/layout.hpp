// Decides where everything about an operating model lies in the kernel's memories.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "host/operating_model/spec/spec.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {

struct Series {
  // Dynamic series differ between procedures. The others are known beforehand, and stay in the
  // rows that all procedures share.
  enum class Kind { kDynamic, kPastOnly, kReference, kHelper };

  std::string name;
  int row = 0;
  Kind kind = Kind::kDynamic;
  bool in_om() const { return kind != Kind::kDynamic; }
};

// A series that procedures may see.
struct ObservedSeries {
  enum class Kind {
    kCatch,
    kTac,
    kIndex,
    kMeanLength,
    kMeanAge,
    kAgeCount,
    kCatchNumbers,
    kEnvironment
  };

  std::string name;
  int row = 0;
  Kind kind = Kind::kIndex;
  int owner = 0;  // its unit, index, sample of lengths, stock, sample of ages or environment
  int age = 0;    // its class, from 0
};

// One of the things that a unit's procedure may set besides a TAC.
struct ControlSlot {
  std::string series;
  Names key;         // its path within the procedure
  Names common_key;  // that serves if the procedure lacks that one
};

// The series of an assessment's estimates, in the order of kernel::EstimateRow.
const Names& estimate_names();

// Series of one reference point. `multiple` is of the stock's reference pattern of F.
struct PointRows {
  int f = kernel::kNoRow, ssb = kernel::kNoRow, caught = kernel::kNoRow, multiple = kernel::kNoRow;
};

// Rows of series that only the host fills.
struct ReferenceRows {
  int ssb0 = 0, dynamic_ssb0 = 0, dynamic_ssb_msy = 0, unfished_ssb = 0;
  int generation_time = kernel::kNoRow;
  int ssb_if_closed = kernel::kNoRow, ssb_per_recruit = kernel::kNoRow;  // if they are needed
  std::map<FPoint, PointRows> points;
};

// Rows of a quantity that differs by year, with the number that each year has.
struct YearlyRows {
  kernel::ByYear rows;
  int count = 0;
};

struct Layout {
  // What the models' lists point into.
  struct Lists {
    std::vector<kernel::Cell> cells;
    std::vector<kernel::Patch> patches;
    std::vector<kernel::Vulnerability> vulnerabilities;
    std::vector<kernel::Route> routes;
    std::vector<kernel::IndexPart> index_parts;
    std::vector<kernel::FleetControls> fleet_controls;
    std::vector<kernel::AreaControls> area_controls;
    std::vector<kernel::VulnerabilityParts> vulnerability_parts;
    std::vector<kernel::LengthSample> length_samples;
    std::vector<kernel::LengthPart> length_parts;
    std::vector<kernel::AgeSample> age_samples;
    std::vector<int> scratch_cuts;
  };
  struct Perceived {
    kernel::Model model;
    Lists lists;
    std::vector<kernel::Belief> beliefs;
  };

  kernel::Model model;  // for projections
  kernel::Model
      history;  // for prescribed years: each fleet has its own catch, and indices are exact
  std::shared_ptr<const Lists> lists;
  std::shared_ptr<const Perceived> perceived;  // if some procedure needs one
  std::vector<Series> series;
  std::vector<ObservedSeries> observed;
  std::vector<int> true_environment;
  std::vector<ReferenceRows> reference;  // by stock
  ReferenceRows total;
  std::vector<std::vector<YearlyRows>>
      yearly_biology;                              // by stock: all that its equilibrium rests on
  std::vector<std::vector<ControlSlot>> controls;  // by unit, in the order of their rows
  std::vector<int> fitted;                         // by index
  int year = 0, ones = 0;

  const Series* find(std::string_view name) const;
  // Null if no procedure may see the series of this row.
  const ObservedSeries* observed_at(int row) const;
  bool is_control(std::string_view name) const;
  // So that reference points may differ between years.
  bool biology_varies() const;
};

// Throws InputError if the model is too large.
Layout lay_out(const ModelSpec& spec, const Place& study);

}  // namespace shoal

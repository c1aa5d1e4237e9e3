// What the calls that write no results file give. In each, `text` is what the program prints, and
// `frames()` has the same figures as tidy tables.
#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>

#include "shoal/estimate.hpp"
#include "shoal/frame.hpp"

namespace shoal {

// What a run would take.
struct RunEstimate {
  double trajectories = 0, memory_bytes = 0, disk_bytes = 0;
  double conditioning_seconds = 0, projecting_seconds = 0;
  std::string text;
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
  Names parameters, metrics;
  std::vector<Tuned> results;  // one for each goal
  int candidates = 0;
  Names notes;
  std::string text;

  bool met() const;
  // "goals", "parameters", "metrics" and "notes".
  Frames frames() const;
};

struct ReferencePoints {
  // All three are NaN if it is not defined.
  struct Point {
    std::string name;  // FMSY, FMSY lower, FMSY upper, Fp05 or Flim
    Estimate f;
    double yield = 0, ssb = 0;  // medians, at that F
  };
  // By F, in the scored years.
  struct Curves {
    std::vector<double> f, yield, mean_yield, ssb, risk;
    std::vector<Point> points;
  };
  struct OfModel {
    std::string name;
    double blim = 0, b_trigger = 0;
    Curves constant_f, with_trigger;
    std::string verdict;  // whether FMSY is defined and precautionary
  };

  std::vector<OfModel> models;
  Names notes;
  std::string text, figure;  // the second is SVG

  // "points", "curves", "verdicts" and "notes".
  Frames frames() const;
};

// One real observation against what was projected for it. `index` is an index's name, another
// series', or "catch / TAC".
struct Circumstance {
  std::string procedure, index;
  int year = 0;
  double observed = 0, low = 0, median = 0, high = 0, share_below = 0;
  bool exceptional() const { return observed < low || observed > high; }
};

struct Advice {
  struct Step {
    int unit = 0;
    std::string name;
    double value = 0;
  };
  // Both are NaN where there is none.
  struct Tac {
    double proposed = std::numeric_limits<double>::quiet_NaN();  // by the rule
    double advised = proposed;                                   // after the constraints
  };
  struct OfProcedure {
    std::string name;
    std::vector<Step> steps;
    int next_decision = 0;  // if this year has none, so that the last TAC stands
    bool sets_tac = true;
    std::vector<Tac> tacs{};  // by unit

    // The advice for a unit, or NaN.
    double tac(int unit) const;
    // The last step of this name in a unit, or NaN.
    double step(int unit, const std::string& step_name) const;
    // Whether the rule gave no TAC of its own, or this year has no decision.
    bool keeps_last_tac(int unit) const;
  };

  int year = 0;
  Names notes;
  std::vector<OfProcedure> procedures;
  Names units;  // the areas that have a TAC; a lone one has no name
  std::vector<Circumstance> circumstances{};
  std::string text{};
  std::string figure{};  // of the circumstances, as SVG

  // "tacs", "steps", "circumstances" and "notes".
  Frames frames() const;
};

// How far an imported study is from one of the assessment's own results.
struct Gap {
  std::string what, where;  // as "SSB" and ", worst in 1990"
  double theirs = std::numeric_limits<double>::quiet_NaN(), ours = theirs;
  double share = 0;  // of theirs
};

struct Imported {
  struct Model {
    std::string name, description;
    std::vector<Gap> gaps;
    Names notes;  // what was approximated or left out
  };

  Files files;  // study.toml and its tables
  std::vector<Model> models;
  Names notes;
  std::string text{};
  std::vector<std::filesystem::path>
      inputs{};  // the assessments' files, for `write_folder` to spare

  // "gaps" and "notes".
  Frames frames() const;
};

struct BackendCheck {
  std::string study, backend;
  bool identical = false;  // to the scalar back end, bit for bit
};

struct SelfTest {
  std::vector<BackendCheck> checks;
  std::string text;

  bool passed() const;
};

struct Throughput {
  std::string backend;
  int threads = 0;
  double trajectory_years = 0;  // a second
  double host_seconds = 0;      // of processor time, for each procedure
  // On a GPU.
  double threads_per_launch = 0;
  std::int64_t allocations = 0;
};

struct Speed {
  std::vector<Throughput> backends;  // the CPU's first
  std::string text;
};

}  // namespace shoal

// What to tune, to advise on, and to show of a results file. Each member matches a flag of the
// `shoal` program, and is written in the same way.
#pragma once

#include <filesystem>
#include <optional>

#include "shoal/frame.hpp"

namespace shoal {

struct TuneRequest {
  std::string procedure;
  Names vary;     // KEY=LOW:HIGH
  Names targets;  // METRIC=VALUE or METRIC=VALUE,VALUE
  std::string maximise, minimise;
  Names limits;  // METRIC>VALUE or METRIC<VALUE; if none, the study's own
};

struct AdviceRequest {
  std::optional<int> year;  // of the TAC; by default the first that the latest data allow
  Names last_tacs;          // TONNES, or AREA=TONNES
  std::filesystem::path new_catch, new_indices;
  bool off_cycle = false;  // decide even in a year between a procedure's decisions
  // A results file to check the new observations against, and the joint coverage of the intervals.
  std::filesystem::path results{};
  double level = 0.95;
  Files files{};      // new tables that are in memory, under the paths above and below
  Names new_data{};   // KEY=FILE, for a key of [data]
  Names past_tacs{};  // YEAR=TONNES, or AREA.YEAR=TONNES
};

// ICES's reference points by simulation.
struct ReferencePointRequest {
  std::optional<double> blim{};       // by default the study's own `blim`
  std::optional<double> b_trigger{};  // by default Bpa
  double f_cv = 0.212, f_phi = 0.423, ssb_cv = 0;
  int years = 200, scored_years = 50;
  int steps = 41;
  std::optional<double> f_max{};  // by default far enough to find every point
  std::string stock{};
  // Either of these fits recruitment afresh, in place of the study's own curve.
  std::string recruitment_years{};  // FIRST:LAST
  Names curves{};                   // ricker, segmented, beverton_holt or segmented_at_blim
};

struct Selection {
  Names oms, mps;  // empty for all
  Names where;     // FACTOR=LEVEL, PARAMETER=VALUE or PARAMETER=LOW:HIGH
};

struct TableOptions {
  Selection selection;
  // In place of the file's own: a shipped set, a TOML file, or lines of TOML that each end in "\n".
  std::string new_metrics;
  Names metrics;         // those to show and to compare on; empty for all
  std::string rank_by;   // a metric
  std::string group_by;  // a factor
  Names compare;         // two procedures
  int top = 0;           // rows; 0 for all of a few, or the best few of many
  bool csv = false;
};

struct ExportOptions {
  Selection selection;
  Names series;                     // empty for ssb, catch, tac and f
  std::vector<double> quantiles;    // across the replicates, in place of each one
  bool metrics = false;             // each replicate's metric values, in place of series
  std::optional<int> replicates{};  // only the first so many
};

struct ReportOptions {
  Names detailed;               // procedures to draw through time; empty for the best
  std::string rank_by;          // a metric
  std::string language = "en";  // or fr, es
};

}  // namespace shoal

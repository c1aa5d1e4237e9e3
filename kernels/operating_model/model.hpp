// The read-only description of one operating model: its sizes, and the rows where things lie.
//
// The kernel works in three memories, each laid out as in maths/rows.hpp:
//   om       what all procedures share: biology, noise, history and reference points
//   record   the series of one trajectory, then formula values. `om` begins with the same series
//            in the same rows, which is where their history comes from
//   scratch  the population's state, and the solvers' working values
// Years count from the first historical year. A series takes one row for each year.
#pragma once

#include "kernels/operating_model/model/assessment_rows.hpp"
#include "kernels/operating_model/model/control_rows.hpp"
#include "kernels/operating_model/model/observation_rows.hpp"

namespace shoal::kernel {

enum class Shape { kSimple, kGeneral, kPooled };
enum Event { kFAtCap, kKeptLastTac, kFitFailed, kEventCount };
enum class FMeasure { kApical, kMean, kExploitationRate };

// Numbers at age of one stock, sex and season of settlement. They stay in one area, or are spread
// afresh over several at each step.
struct Cell {
  int stock = 0, sex = 0, morph = 0;
  int area = kNone;     // if it keeps to one
  int settles = kNone;  // the season in which its recruits enter; none for every step
  bool spawns = true;
  ByYear mortality, weight, fecundity;  // at age; mortality is for one step
  ByYear recruit_share;
  Span patches;
  int numbers = 0;  // scratch
};

// A patch's scratch rows at age: the mean numbers during the step, the share that survives it, its
// F, and the slope of those numbers by F. The most often read come first.
enum PatchRow { kPatchMean, kPatchSurvival, kPatchF, kPatchSlope, kPatchRows };

// A cell's fish in one area.
struct Patch {
  int cell = 0, area = 0, ages = 0;
  bool is_share = false;                   // of the cell, rather than all of it
  ByYear share;                            // at age
  int vulnerabilities = 0;                 // the first; it has one for each gear of its area
  int numbers = 0, work[kPatchRows] = {};  // scratch
};

// What a unit of one gear's F takes from one fish of a patch in a step, at age.
struct Vulnerability {
  ByYear taken[kCatchKinds];
};

// The share of one cell that goes to another, or stays, at the end of a step, by its new age.
struct Route {
  int from = 0, to = 0;
  ByYear rate;
};

// Every curve is one of three forms, which may be flat above some SSB.
enum CurveForm { kBevertonHolt, kRicker, kRickerPower };
enum CurveRow { kAlpha, kBeta, kFlatAbove, kPower, kHalving, kLift, kForm, kCurveRows };

struct StockRecruit {
  unsigned forms = 1U << kBevertonHolt;  // a bit for each that some replicate has
  bool flat_topped = false, depensatory = false;
  ByYear rows;
  ByYear multiplier;
  int stated = kNoRow;  // by year: recruits that replace the curve's, where they are not missing
};

struct StockSeries {
  int ssb = 0, biomass = 0, recruits = 0, caught = 0, discards = 0;
};

struct StockModel {
  int ages = 0;       // classes
  int first_age = 0;  // spawnings from birth to recruitment
  int sexes = 1;
  bool plus_group = true;
  bool ages_yearly = false;  // and spawns once a year; otherwise it does both at every step
  int spawning_season = 0;
  float f_before_spawning = 0, m_before_spawning = 0;  // shares of the step's
  Span cells, patches, routes;
  StockRecruit recruitment;
  FMeasure f_measure = FMeasure::kApical;
  Span f_ages;            // classes
  int adult_m = 0;        // M of the mature fish in the last historical year, for rules
  int least_numbers = 0;  // added to every class, which keeps a collapsed stock out of denormals
  StockSeries series;
  int f = 0, curve_recruits = 0;  // series; the second only where recruits are stated
  int recruit_queue = 0;          // scratch, in the state: see RecruitQueueRow
  int annual_totals = 0;          // scratch: see AnnualTotalRow
  int f_at_age = 0;               // scratch: [sex][age]

  // Sampled catch at age. Nothing is sampled if `age_draws` is 0.
  int age_draws = 0;
  float aged_fish = 0;
  int age_uniforms = 0;   // [year][draw]
  int catch_at_age = 0;   // series: [age][year]
  int mean_age = 0;       // series
  int catch_numbers = 0;  // scratch

  // The spawning potential ratio, if the study reads it.
  int spr = kNoRow;      // series
  int unfished_spr = 0;  // by year: the SSB per recruit that it is a share of
  int spr_rows = 0;      // scratch

  SHOAL_INLINE bool spawns_in(int season) const {
    return !ages_yearly || season == spawning_season;
  }
  SHOAL_INLINE bool spawns_before_fishing() const {
    return spawning_season == 0 && f_before_spawning == 0;
  }
  // Recruits of age 0 that are fished before their parents have spawned.
  SHOAL_INLINE bool recruits_depend_on_f() const { return first_age == 0 && f_before_spawning > 0; }
};

// Fleets that take the same fish in the same area, so that only the sum of their Fs matters.
struct Gear {
  int area = 0;
  CatchKind counts = kLandedWeight;
  bool discards = false;
  int first_fleet = 0;
};

struct AreaModel {
  int unit = 0;
  Span gears;
  int slopes = 0;  // scratch: [gear][gear]
};

struct FleetModel {
  int area = 0, gear = 0;
  int next_of_gear = kNone;
  bool history_is_f = false;
  int history = 0;           // [year][season], its catch or its F
  int fixed = 0, share = 0;  // tonnes taken first, then the share of the rest of the TAC
  int season_share = 0;      // by season
  int ratio = 0;             // by season: its F for a unit of its unit's effort
  // [stock][season]: its F in the stock's reference pattern, and when that pattern meets the cap
  int reference = 0, ceiling = 0;
  int caught = 0;  // series
  int f = 0;       // series: [season][year]
};

// A management unit: the areas that share one TAC.
struct UnitModel {
  ByYear implementation, reporting;  // implementation error on the TAC; error on the catch
  int fixed = 0;                     // the sum of its fleets' fixed amounts
  int season_share = 0;              // by season, if its fleets keep a ratio of F
  bool last_tac_given = false;
  int tac = 0, caught = 0, reported = 0;  // series
  int counted = 0;                        // series: what the TAC counts
  int available = 0;     // series: the TAC after banking and borrowing, or else the same as `tac`
  int rule_memory = 0;   // scratch
  int normals = kNoRow;  // [noise][year], if some procedure has errors of its own
  // The rest are there only if some procedure needs them.
  int controls = 0, control_count = 0;  // series: [control][year]
  int reallocation = kNoRow;            // series, one of those
  ByYear control_errors[kControlErrors];
  int estimates = kNoRow, estimate_count = 0;  // series: [EstimateRow][year]
  int age_normals = kNoRow;                    // [projected year][most ages]
  int transfer = kNoRow, banked = kNoRow;      // series: the share to carry forward, and the tonnes
  int workings = kNoRow;                       // record, for an assessment
};

struct Model {
  Shape shape = Shape::kSimple;
  int stocks = 1, areas = 1, fleets = 1, gears = 1, units = 1, indices = 0, seasons = 1;
  int years = 0, history_years = 0;
  int first_decision = 0;  // the year after the last committed TAC
  // Whether some procedure forecasts, is biased, banks, has a conditional constraint, or reads an
  // index that has its own lag. The GPU has a leaner kernel for a simple model with none of these.
  bool has_cycle = false;
  bool has_index_lags = false;
  unsigned observed_seasons = 0;  // a bit for each that has an index, and one for the year's end
  bool keeps_f_ratio = false;     // a unit's fleets do, rather than each taking its own share
  StockModel stock[kMaxStocks];
  AreaModel area[kMaxAreas];
  FleetModel fleet[kMaxFleets];
  Gear gear[kMaxFleets];
  UnitModel unit[kMaxAreas];
  IndexModel index[kMaxIndices];
  List<Cell> cells;
  List<Patch> patches;
  List<Vulnerability> vulnerabilities;
  List<Route> routes;
  List<IndexPart> index_parts;
  List<FleetControls> fleet_controls;  // these six are empty unless the study needs them
  List<AreaControls> area_controls;
  List<VulnerabilityParts> vulnerability_parts;
  List<LengthSample> length_samples;
  List<LengthPart> length_parts;
  List<AgeSample> age_samples;
  List<int> scratch_cuts;  // rising: the rows at which a projection's scratch may be split

  // With `vulnerability_parts`, a trajectory has its own in the record: [vulnerability][kind][most
  // ages].
  int own_vulnerabilities = 0, most_ages = 0;
  bool vulnerabilities_vary = false;  // from step to step, whatever the procedure does
  float effort_power = 0;             // on an area's biomass, as effort follows the fish

  Perception perception;
  ByYear assessment_bias{kNoRow};  // in place of every procedure's own, if the model states one

  int max_f = 0, kept = 0;
  int start = 0;  // the state when the projection starts
  StockSeries total;
  int total_tac = 0, decision = 0;  // series
  int series_rows = 0;              // the rows that the record and `om` have in common
  int events = 0;                   // record
  int gear_rows = 0, fleet_rows = 0, unit_rows = 0, matrix = 0, spare = 0;  // scratch
  int pattern = 0, per_recruit = 0;  // scratch, for equilibria
  int saved_state = kNoRow;  // scratch: the state and the gears' Fs, while a rule tries a year out
  int state_rows = 0, om_rows = 0, scratch_rows = 0;

  SHOAL_INLINE int vulnerability_of(const Patch& patch, int gear) const {
    return patch.vulnerabilities + gear - area[patch.area].gears.first;
  }

  // For copying a model to another memory. The perceived model must follow it.
  template <class Visit>
  void each_list(const Visit& visit) {
    visit(cells), visit(patches), visit(vulnerabilities), visit(routes), visit(index_parts),
        visit(fleet_controls), visit(area_controls), visit(vulnerability_parts),
        visit(length_samples), visit(length_parts), visit(age_samples), visit(scratch_cuts),
        visit(perception.beliefs);
  }
};

template <class V>
SHOAL_INLINE void count_event(const Model& model, const Memory<V>& memory, Event event,
                              Mask<V> happened) {
  memory.record.add(model.events + event, count_if<V>(happened));
}

}  // namespace shoal::kernel

// The read-only description of one operating model: its sizes, and the rows where things lie.
//
// The kernel works in three memories, each laid out as in maths/rows.hpp:
//   om       what all procedures share: biology, noise, history and reference points
//   record   the series of one trajectory, then formula values. `om` begins with the same series
//            in the same rows, which is where their history comes from
//   scratch  the population's state, and the solvers' working values
// Years count from the first historical year. A series takes one row for each year.
#pragma once

#include "kernels/maths/rows.hpp"

namespace shoal::kernel {

inline constexpr int kMaxStocks = 8;
inline constexpr int kMaxAreas = 8;
inline constexpr int kMaxFleets = 24;
inline constexpr int kMaxIndices = 48;
inline constexpr int kRuleMemoryRows = 2;  // that a unit's procedure keeps between its decisions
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

enum class Shape { kSimple, kGeneral, kPooled };
enum Event { kFAtCap, kKeptLastTac, kFitFailed, kEventCount };
enum class FMeasure { kApical, kMean, kExploitationRate };

// What a catch counts.
enum CatchKind { kLandedWeight, kDeadWeight, kLandedNumbers, kDeadNumbers, kCatchKinds };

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

// What one fish of a cell, or of a patch if the index is taken within a step, adds to an index.
struct IndexPart {
  int cell = 0, patch = kNone;
  int numbers = 0, ages = 0;  // scratch
  ByYear weights;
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

  SHOAL_INLINE bool spawns_in(int season) const {
    return !ages_yearly || season == spawning_season;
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

// Series of an assessment's estimates, in the years of the decisions.
enum EstimateRow {
  kEstimatedSsb,
  kEstimatedBiomass,
  kEstimatedSsb0,
  kEstimatedSsbMsy,
  kEstimatedFMsy,
  kEstimatedMsy,
  kEstimatedM,
  kEstimatedScale,
  kEstimateRows
};

enum Noise { kStatusNoise, kFNoise, kNoises };

// A management unit: the areas that share one TAC.
struct UnitModel {
  ByYear implementation, reporting;  // implementation error on the TAC; error on the catch
  int fixed = 0;                     // the sum of its fleets' fixed amounts
  int season_share = 0;              // by season, if its fleets keep a ratio of F
  bool last_tac_given = false;
  int tac = 0, caught = 0, reported = 0;  // series
  int counted = 0;                        // series: what the TAC counts
  int rule_memory = 0;                    // scratch
  int normals = kNoRow;                   // [noise][year], if some procedure has errors of its own
  // The rest are there only if some procedure needs them.
  int controls = 0, control_count = 0;  // series: [control][year]
  int reallocation = kNoRow;            // series, one of those
  ByYear control_errors[kControlErrors];
  int estimates = kNoRow;  // series: [EstimateRow][year]
  int workings = kNoRow;   // record, for an assessment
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
};

struct Model {
  Shape shape = Shape::kSimple;
  int stocks = 1, areas = 1, fleets = 1, gears = 1, units = 1, indices = 0, seasons = 1;
  int years = 0, history_years = 0;
  int first_decision = 0;  // the year after the last committed TAC
  int data_lag = 1;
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
  List<FleetControls> fleet_controls;  // these five are empty unless the study needs them
  List<AreaControls> area_controls;
  List<VulnerabilityParts> vulnerability_parts;
  List<LengthSample> length_samples;
  List<LengthPart> length_parts;
  List<int> scratch_cuts;  // rising: the rows at which a projection's scratch may be split

  // With `vulnerability_parts`, a trajectory has its own in the record: [vulnerability][kind][most
  // ages].
  int own_vulnerabilities = 0, most_ages = 0;
  bool vulnerabilities_vary = false;  // from step to step, whatever the procedure does
  float effort_power = 0;             // on an area's biomass, as effort follows the fish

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

  // For copying a model to another memory.
  template <class Visit>
  void each_list(const Visit& visit) {
    visit(cells), visit(patches), visit(vulnerabilities), visit(routes), visit(index_parts),
        visit(fleet_controls), visit(area_controls), visit(vulnerability_parts),
        visit(length_samples), visit(length_parts), visit(scratch_cuts);
  }
};

template <class V>
SHOAL_INLINE void count_event(const Model& model, const Memory<V>& memory, Event event,
                              Mask<V> happened) {
  memory.record.add(model.events + event, count_if<V>(happened));
}

}  // namespace shoal::kernel

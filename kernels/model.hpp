// The read-only description of one operating model: its sizes, and the rows where things lie.
//
// The kernel works in three memories, each laid out as in maths/rows.hpp:
//   deck     what all procedures share: biology, noise, history and reference points
//   record   the series of one trajectory, then formula values. The deck begins with the same
//            series in the same rows, which is where their history comes from
//   scratch  the population's state, and the solvers' working values
// Years count from the first historical year. A series takes one row for each year.
#pragma once

#include "kernels/maths/rows.hpp"

namespace shoal::kernel {

inline constexpr int kMaxStocks = 8;
inline constexpr int kMaxAreas = 8;
inline constexpr int kMaxFleets = 24;
inline constexpr int kMaxIndices = 48;

// Deck rows that may differ by year. A stride of 0 means that they do not.
struct ByYear {
  int first = 0;
  int stride = 0;
  SHOAL_INLINE int at(int year) const { return first + stride * year; }
};

enum class Shape { kSimple, kGeneral, kPooled };
enum class RecruitmentCurve { kBevertonHolt, kRicker };

enum Event { kFAtCap, kKeptLastTac, kFitFailed, kEventCount };

struct StockSeries {
  int ssb = 0, biomass = 0, recruits = 0, caught = 0, discards = 0;
};

struct StockModel {
  int ages = 0;       // classes, the plus group included
  int first_age = 0;  // steps from spawning to recruitment
  RecruitmentCurve curve = RecruitmentCurve::kBevertonHolt;
  unsigned areas = 1;  // a bit for each area where it occurs

  ByYear mortality, weight, spawning_weight;  // at age; mortality is for one step
  ByYear alpha, beta;
  ByYear recruit_multiplier;
  ByYear msy_effort;      // the multiple of the reference pattern of F that gives MSY
  int distribution = 0;   // [season][area][age]
  int adult_m = 0;        // deck: M of the mature fish in the last historical year, for rules
  int least_numbers = 0;  // added to every class, which keeps a collapsed stock out of denormals

  StockSeries series;
  int f = 0, f_msy = 0;

  int state = 0;     // scratch: numbers at age, then the SSB of earlier steps, latest first
  int f_at_age = 0;  // scratch
  int patches = 0;   // scratch: [area][PatchRow][age]

  // Sampled catch at age (A.34). Nothing is sampled if `age_draws` is 0.
  int age_draws = 0;
  float aged_fish = 0;
  int age_uniforms = 0;   // deck: [year][draw]
  int catch_at_age = 0;   // series: [age][year]
  int mean_age = 0;       // series
  int catch_numbers = 0;  // scratch
};

struct FleetModel {
  int area = 0;
  int gear = 0;
  int ratio = 0;                // deck, by season: its F for a unit of its gear's effort
  ByYear killed[kMaxStocks];    // deaths in one step for a unit of F, at age
  ByYear retained[kMaxStocks];  // likewise, of fish that are landed
  ByYear landed[kMaxStocks];    // `retained` times weight
  int caught = 0;               // series
  int f = 0;                    // series: [season][year]
};

// Fleets whose F rises and falls together, and so is one unknown in the catch equation.
struct GearModel {
  int unit = 0;
  int fixed = 0, share = 0;  // deck: tonnes taken first, then the share of the rest of the TAC
  int season_share = 0;      // deck, by season
  int reference = 0;         // deck: [stock][season], its effort in the stock's reference pattern
  bool history_is_f = false;
  int history = 0;  // deck: [year][season], its catch or its F
};

// A management unit: the areas that share one TAC.
struct UnitModel {
  ByYear implementation, reporting;  // multipliers on the TAC and on the catch
  int fixed = 0;                     // deck: the sum of its gears' fixed amounts
  bool last_tac_given = false;
  int tac = 0, caught = 0, reported = 0;  // series
  int rule_memory = 0;                    // scratch
};

struct IndexModel {
  ByYear weights[kMaxStocks];  // [season][age]: what one fish adds to the index
  ByYear multiplier;           // q times error, or its log if `curved`; missing if not simulated
  int power = 0;
  bool curved = false;
  bool simulated = false;
  int first_season = 0, last_season = 0;  // `seasons` stands for the end of the year
  int series = 0;
};

struct Model {
  Shape shape = Shape::kSimple;
  int stocks = 1, areas = 1, fleets = 1, gears = 1, units = 1, indices = 0, seasons = 1;
  int years = 0, history_years = 0;
  int first_decision = 0;  // the year after the last committed TAC
  int data_lag = 1;

  StockModel stock[kMaxStocks];
  FleetModel fleet[kMaxFleets];
  GearModel gear[kMaxFleets];
  UnitModel unit[kMaxAreas];
  IndexModel index[kMaxIndices];

  int max_f = 0, kept = 0;  // deck
  int start = 0;            // deck: the state when the projection starts
  StockSeries total;
  int total_tac = 0, decision = 0;  // series
  int series_rows = 0;              // the rows that the record and the deck have in common
  int events = 0;                   // record
  int solver = 0, shortfalls = 0;   // scratch
  int state_rows = 0, deck_rows = 0, scratch_rows = 0;
};

// One lane's view of the three memories.
template <class V>
struct Memory {
  ConstRows<V> deck;
  Rows<V> record;
  Rows<V> scratch;
};

template <class V>
SHOAL_INLINE void count_event(const Model& model, const Memory<V>& memory, Event event,
                              Mask<V> happened) {
  memory.record.add(model.events + event, count_if<V>(happened));
}

}  // namespace shoal::kernel

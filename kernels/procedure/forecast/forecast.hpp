// The short-term forecast. It carries a perceived stock from the last year of data to the year of
// the TAC, and then tries that year out. A TAC is divided among the fleets and seasons just as it
// will be, so with no error the forecast comes true.
#pragma once

#include "kernels/procedure/forecast/beliefs.hpp"
#include "kernels/procedure/forecast/effort_search.hpp"

namespace shoal::kernel {

// What a year of fishing came to. The catch is as the TAC counts it.
template <class V>
struct ForecastYear {
  V caught, f, ssb;
};

template <class V, Shape kShape>
class Forecast {
 public:
  SHOAL_INLINE explicit Forecast(const Occasion<V>& at)
      : at_(at),
        settings_(at.settings.forecast),
        stock_(at.model, at.memory),
        model_(stock_.model),
        fish_(model_.stock[settings_.stock]),
        unit_(model_.unit[&at.unit - at.model.unit]) {}

  // Takes the stock through a year before the decision's. The catch is missing if a TAC is unknown.
  SHOAL_APART ForecastYear<V> run_year_between(int year, bool knows_last_f) const {
    V all = V(0);
    for (int u = 0; u < model_.units; ++u) {
      const V planned = planned_catch(at_.model.unit[u], year);
      stock_.rows.set(model_.unit[u].tac, planned);
      all = all + planned;
    }
    const bool at_last_f = settings_.at_last_f && knows_last_f && year > at_.last_catch_year();
    if (at_last_f) {
      fish(year, kLastPattern, V(1));
    } else if (kShape == Shape::kGeneral && year < at_.model.history_years) {
      repeat_pattern_of(year, all);
    } else {
      take_tacs(year);
    }
    stock_.keep();
    const ForecastYear<V> outcome = this_year();
    return {select(at_last_f ? every_lane<V>(true) : is_present(all), outcome.caught, all),
            outcome.f, outcome.ssb};
  }

  // Takes it through the year whose TAC has just been set.
  SHOAL_INLINE void run_tac_year(V tac) const {
    solve(Goal::kCatch, tac, false);
    stock_.keep();
  }

  // At spawning time in the year of the TAC. Any fishing before that is at the last F.
  SHOAL_INLINE V ssb(bool knows_last_f) const {
    Beliefs<V>(at_).take_year(tac_year());
    if (fish_.spawns_before_fishing())
      return Steps<V>(model_, stock_.memory(), {}).unfished_spawners(fish_);
    fish(tac_year(), knows_last_f ? kLastPattern : kUsualPattern, V(knows_last_f ? 1 : 0));
    return this_year().ssb;
  }

  SHOAL_INLINE V answer(Question question, V value) const {
    V found;
    if (kShape == Shape::kSimple && question == kCatchAtF) {
      found = catch_of_one_fleet(clamp(value, V(0), max_f()));
    } else {
      const Goal goal = question == kCatchAtF       ? Goal::kF
                        : question == kCatchLeaving ? Goal::kSsb
                                                    : Goal::kCatch;
      const ForecastYear<V> year = solve(goal, value, question == kSsbAfter || goal == Goal::kSsb);
      found = question == kFAtCatch ? year.f : question == kSsbAfter ? year.ssb : year.caught;
    }
    return select(is_present(value), found, value);
  }

 private:
  enum class Goal { kF, kCatch, kSsb };
  using Instructions = FishingInstruction<V>[PopulationOf<V, kShape>::kMaxUnits];

  SHOAL_INLINE int tac_year() const { return at_.year + at_.ahead; }
  SHOAL_INLINE V max_f() const { return stock_.rows[model_.max_f]; }
  SHOAL_INLINE ForecastYear<V> this_year() const {
    return {stock_.rows[unit_.counted], stock_.rows[fish_.f], stock_.rows[fish_.series.ssb]};
  }

  // A year's TAC, unless its catch has been seen. Each stands in for the other if that is missing.
  SHOAL_INLINE V planned_catch(const UnitModel& unit, int year) const {
    const V tac = at_.memory.record[unit.available + year],
            caught = at_.memory.record[unit.reported + year];
    return year <= at_.last_catch_year() ? or_else(caught, tac) : or_else(tac, caught);
  }

  SHOAL_APART void advance(int year, FishingInstruction<V> instruction) const {
    Beliefs<V>(at_).take_year(year);
    Instructions instructions;
    for (FishingInstruction<V>& own : instructions) own = instruction;
    PopulationOf<V, kShape>(model_, stock_.memory()).advance(0, instructions);
  }

  SHOAL_INLINE void fish_on(int year, Pattern pattern, V multiple) const {
    const V scale = kShape == Shape::kSimple ? stock_.pattern(pattern, 0)[0] : V(1);
    advance(year,
            {.kind = Command::kFishAtReferenceF, .multiple = multiple * scale, .stock = pattern});
  }
  SHOAL_INLINE void fish(int year, Pattern pattern, V multiple) const {
    stock_.restore();
    fish_on(year, pattern, multiple);
  }

  // A limit on effort held in the years between, but is no part of the catch at an F.
  SHOAL_INLINE void take_tacs(int year) const {
    const bool limits_effort = at_.settings.sets_effort && year < at_.year;
    stock_.restore();
    advance(year, {Command::kTakeTac, V(0), 0, limits_effort || at_.settings.closes_areas,
                   limits_effort});
  }

  // In a historical year the fleets and seasons keep the pattern that they had.
  SHOAL_INLINE void repeat_pattern_of(int year, V all_catches) const {
    stock_.copy_pattern(kSparePattern, at_.model, at_.memory.record.from(year).view(), V(1));
    EffortSearch<V> search(all_catches, all_catches, V(1), V(100));
    V caught;
    do {
      fish(year, kSparePattern, search.amount());
      caught = V(0);
      for (int u = 0; u < model_.units; ++u) caught = caught + stock_.rows[model_.unit[u].counted];
    } while (search.report(caught));
  }

  SHOAL_INLINE V catch_of_one_fleet(V f) const {
    const ConstRows<V> rows = stock_.rows.view();
    const ByYear* taken = model_.vulnerabilities[0].taken;
    return catch_curve(
               FleetOnStock<V>{stock_.kept().view(), rows.from(model_.cells[0].mortality.first),
                               rows.from(taken[kDeadNumbers].first),
                               rows.from(taken[kLandedWeight].first),
                               stock_.state().from(model_.spare), fish_.ages},
               f)
        .value;
  }

  // The year that has just been run, with the SSB of the first spawning that all its catch comes
  // before.
  SHOAL_INLINE ForecastYear<V> outcome(bool with_ssb) const {
    ForecastYear<V> year = this_year();
    if (!with_ssb || settings_.spawns_after_catch) return year;
    if (fish_.spawns_before_fishing()) {
      year.ssb = Steps<V>(model_, stock_.memory(), {1, 0}).unfished_spawners(fish_);
    } else {
      stock_.copy_pattern(kSparePattern, model_, stock_.rows.view(),
                          V(settings_.goes_on_fishing ? 1 : 0));
      fish_on(tac_year() + 1, kSparePattern, V(1));
      year.ssb = stock_.rows[fish_.series.ssb];
    }
    return year;
  }

  // The multiple of the usual pattern at which the first fleet meets the cap on F.
  SHOAL_INLINE V most_effort() const {
    if (settings_.takes_tac_pattern) return max_f();
    V most = V(1e6);
    for (int i = 0; i < model_.fleets; ++i) {
      const int ceiling = at_.model.fleet[i].ceiling + settings_.stock * model_.seasons;
      for (int season = 0; season < model_.seasons; ++season) {
        const V f = stock_.pattern(kUsualPattern, i)[season];
        most = select(f > V(0), min(at_.memory.om[ceiling + season] / f, most), most);
      }
    }
    return most;
  }

  // What is sought, as something that rises from 0 with fishing.
  struct Aim {
    Goal goal;
    bool with_ssb;
    V unfished, target;

    SHOAL_INLINE V effect(const ForecastYear<V>& year) const {
      return goal == Goal::kSsb ? log(unfished / max(year.ssb, V(1e-20)))
             : goal == Goal::kF ? year.f
                                : year.caught;
    }
    SHOAL_INLINE V scale() const { return goal == Goal::kSsb ? V(1) : target; }
  };

  // Every unit fishes at one multiple of the usual pattern. Leaves their catches in `catches`. With
  // `as_tacs`, the outcome is that of taking those catches as the fleets will take a TAC.
  SHOAL_INLINE ForecastYear<V> solve_by_effort(const Aim& aim, bool as_tacs, V* catches) const {
    const int last_effort = at_.model.perception.last_effort;
    const V guess = aim.goal == Goal::kCatch ? V(0.2) : aim.target * stock_.rows[last_effort];
    EffortSearch<V> search(aim.target, aim.scale(), guess, most_effort());
    ForecastYear<V> year;
    do {
      fish(tac_year(), kUsualPattern, search.amount());
      for (int u = 0; u < model_.units; ++u) catches[u] = stock_.rows[model_.unit[u].counted];
      for (int u = 0; u < model_.units && as_tacs; ++u)
        stock_.rows.set(model_.unit[u].tac, catches[u]);
      if (as_tacs) take_tacs(tac_year());
      year = outcome(aim.with_ssb);
    } while (search.report(aim.effect(year)));
    stock_.rows.set(last_effort,
                    select(year.f > V(1e-6), search.amount() / year.f, stock_.rows[last_effort]));
    return year;
  }

  // Every unit's TAC is one multiple of its catch in `catches`.
  SHOAL_INLINE ForecastYear<V> solve_by_tac(const Aim& aim, const V* catches) const {
    EffortSearch<V> search(aim.target, aim.scale(), V(1), V(100));
    ForecastYear<V> year;
    do {
      for (int u = 0; u < model_.units; ++u)
        stock_.rows.set(model_.unit[u].tac, search.amount() * catches[u]);
      take_tacs(tac_year());
      year = outcome(aim.with_ssb);
    } while (aim.goal != Goal::kCatch && search.report(aim.effect(year)));
    year.caught = select(search.has_stalled(), year.caught, stock_.rows[unit_.tac]);
    return year;
  }

  SHOAL_APART ForecastYear<V> solve(Goal goal, V value, bool with_ssb) const {
    Aim aim{goal, with_ssb, V(0), min(value, V(1e20))};
    if (goal == Goal::kSsb) {
      fish(tac_year(), kUsualPattern, V(0));
      aim.unfished = outcome(true).ssb;
      aim.target = aim.effect({V(0), V(0), value});
    }
    V catches[PopulationOf<V, kShape>::kMaxUnits];
    if (goal != Goal::kCatch || model_.units > 1) {
      const bool as_tacs = kShape == Shape::kGeneral && model_.units > 1 && goal != Goal::kCatch &&
                           !settings_.pattern_takes_tac;
      ForecastYear<V> year = solve_by_effort(aim, as_tacs, catches);
      if (as_tacs) year.caught = catches[&unit_ - model_.unit];
      if (settings_.pattern_takes_tac || as_tacs) return year;
    }
    if (goal == Goal::kCatch) catches[&unit_ - model_.unit] = aim.target;
    return solve_by_tac(aim, catches);
  }

  const Occasion<V>& at_;
  const ForecastSettings& settings_;
  PerceivedStock<V> stock_;
  const Model& model_;  // the perceived one, of which the next two are parts
  const StockModel& fish_;
  const UnitModel& unit_;
};

// Calls `use` with the forecast for the model's shape. A pooled stock has none.
template <class V, class Use>
SHOAL_INLINE void with_forecast(Occasion<V> at, Shape shape, const Use& use) {
  if (shape == Shape::kGeneral) use(Forecast<V, Shape::kGeneral>(at));
  if (shape == Shape::kSimple) use(Forecast<V, Shape::kSimple>(at));
}

}  // namespace shoal::kernel

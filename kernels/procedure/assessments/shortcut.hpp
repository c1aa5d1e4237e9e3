// The shortcut for an assessment: the true stock at the start of the year after the last catch that
// was seen, and its true reference points, each times an error.
#pragma once

#include "kernels/procedure/forecast/forecast_steps.hpp"
#include "kernels/procedure/true_catch.hpp"

namespace shoal::kernel {

// A lognormal error whose mean is the bias.
struct EstimationError {
  float bias = 1, log_sd = 0;
};

struct Shortcut {
  static constexpr int kAgeSds = 16;

  TrueStock truth;
  int f_spr = kNoRow, ssb_per_recruit = kNoRow;  // rows by year, where they are wanted
  float correlation = 0.7F;                      // of every error, from one decision to the next
  EstimationError errors[kNoises] = {{1, 0.3F}, {}, {}, {}};
  // Further errors in the numbers of each age, which are new at each decision. Older ages have the
  // last SD.
  int age_sd_count = 0;
  float age_log_sd[kAgeSds] = {}, age_correlation = 0;
  bool sees_recruits = true;  // of the year after the last catch

  template <class V, class Trace>
  SHOAL_INLINE V error(const ProcedureData<V, Trace>& data, Noise noise) const {
    const float sd = errors[noise].log_sd;
    if (data.model.perception.is_exact) return V(1);
    if (sd == 0) return V(errors[noise].bias);
    const V normal = data.correlated_error(noise, sqrt(1 - correlation * correlation), correlation);
    return V(errors[noise].bias) * exp(fma(V(sd), normal, V(-0.5F * sd * sd)));
  }

  template <class V>
  SHOAL_INLINE static ConstRows<V> true_state(const Occasion<V>& at, int year) {
    const Model& model = at.model;
    const Perception& kept = model.perception;
    const int back = model.history_years - year;
    if (back >= 0)
      return at.memory.om.from(back == 0 ? model.start
                                         : kept.past_starts + (back - 1) * model.state_rows);
    return at.memory.scratch
        .from(year == at.year ? 0 : kept.past_states + year % kept.lookback * model.state_rows)
        .view();
  }

  template <class V>
  SHOAL_INLINE void add_age_errors(const Occasion<V>& at, const Rows<V>& state) const {
    const StockModel& stock = at.model.stock[truth.stock];
    const ConstRows<V> normals = at.memory.om.from(
        at.unit.age_normals + (at.year - at.model.history_years) * at.model.most_ages);
    V normal = normals[0];
    for (int a = 0; a < stock.ages; ++a) {
      if (a > 0)
        normal = fma(V(age_correlation), normal,
                     V(sqrt(1 - age_correlation * age_correlation)) * normals[a]);
      const float sd = age_log_sd[a < age_sd_count ? a : age_sd_count - 1];
      const V own = exp(fma(V(sd), normal, V(-0.5F * sd * sd)));
      for (int c = stock.cells.first; c < stock.cells.end; ++c)
        state.set(at.model.cells[c].numbers + a, own * state[at.model.cells[c].numbers + a]);
      if (a == 0)
        state.set(stock.recruit_queue + kRecruitsDue,
                  own * state[stock.recruit_queue + kRecruitsDue]);
    }
  }

  // The true recruits of the forecast's years, for each of a year's spawnings.
  template <class V>
  SHOAL_INLINE static V past_recruits(const Occasion<V>& at, const StockModel& stock,
                                      ForecastSettings::Recruits kind) {
    using Recruits = ForecastSettings::Recruits;
    const ForecastSettings& own = at.settings.forecast;
    const int seen = assessed_year(at) - 1,
              last = own.recruit_years.last < seen ? own.recruit_years.last : seen;
    const int first = last - own.recruit_years.first < own.latest_recruits
                          ? own.recruit_years.first
                          : last - own.latest_recruits + 1;
    const Window<V> past{at.memory.record.from(stock.series.recruits + first).view(),
                         last - first + 1};
    const V yearly = kind == Recruits::kMean     ? mean_of(past)
                     : kind == Recruits::kMedian ? median_of(past)
                                                 : geometric_mean_of(past);
    return yearly / V(stock.ages_yearly ? 1 : at.model.seasons);
  }

  // Sets the recruits of the forecast, which are missing if they come from the curve.
  template <class V>
  SHOAL_INLINE void expect_recruits(const Occasion<V>& at, const PerceivedStock<V>& stock, int s,
                                    V scale) const {
    const ForecastSettings::Recruits kind = at.settings.forecast.recruits;
    const StockModel& own = stock.model.stock[s];
    const V expected = kind == ForecastSettings::Recruits::kCurve
                           ? missing<V>()
                           : scale * past_recruits(at, at.model.stock[s], kind);
    stock.rows.from(own.recruitment.stated).fill(2, expected);
    if (sees_recruits && !at.model.perception.hides_recruits) return;
    const Steps<V> steps(at.model, {at.memory.om, at.memory.record, stock.scratch()},
                         {assessed_year(at), 0});
    const Rows<V> queue = stock.state().from(own.recruit_queue);
    queue.set(kRecruitsDue, or_else(expected, queue[kCurveRecruits]));
    for (int c = own.cells.first; c < own.cells.end; ++c)
      steps.numbers(at.model.cells[c]).set(0, V(0));
    steps.settle(at.model.stock[s], queue[kRecruitsDue]);
  }

  // Fills the perceived stock. Returns its SSB over what it would be with one error for all ages.
  template <class V>
  SHOAL_INLINE V perceive(const Occasion<V>& at, V scale, V f_error) const {
    const Model& model = at.model;
    const PerceivedStock<V> stock(model, at.memory);
    const int year = assessed_year(at);
    if (at.year == model.first_decision || model.units > 1 || model.perception.is_exact)
      Beliefs<V>(at).take_fixed();
    Beliefs<V>(at).take_means(year - 1);
    if (knows_last_f(at))
      stock.copy_pattern(kLastPattern, model, at.memory.record.from(year - 1).view(), f_error);
    const ConstRows<V> truly = true_state(at, year);
    for (int row = 0; row < model.state_rows; ++row) stock.state().set(row, scale * truly[row]);

    const Steps<V> steps(model, {at.memory.om, at.memory.record, stock.scratch()}, {year, 0});
    const bool errs_by_age = age_sd_count > 0 && !model.perception.is_exact;
    V by_age = V(1);
    if (errs_by_age) {
      const V before = steps.unfished_spawners(model.stock[truth.stock]);
      add_age_errors(at, stock.state());
      by_age = steps.unfished_spawners(model.stock[truth.stock]) / before;
    }
    for (int s = 0; s < model.stocks; ++s) expect_recruits(at, stock, s, scale);
    stock.keep();
    return by_age;
  }

  template <class V, class Trace>
  SHOAL_FUNCTION Estimates<V> assess(const ProcedureData<V, Trace>& data) const {
    if (!data.reach.cycle || data.reach.shape == Shape::kPooled) return {};
    const Occasion<V> at = data;
    const StockModel& stock = at.model.stock[truth.stock];
    const V scale = data.bias() * error(data, kStatusNoise), f_error = error(data, kFNoise),
            biomass_points = error(data, kBiomassPointsNoise),
            f_points = error(data, kFPointsNoise);
    const V by_age = perceive(at, scale, f_error);

    const int year = assessed_year(at), delay = at.settings.forecast.regime_delay;
    const Memory<V> seen{at.memory.om, at.memory.record,
                         PerceivedStock<V>(at.model, at.memory).scratch()};
    const ConstRows<V> points = at.memory.om.from(at.year < delay ? 0 : at.year - delay),
                       last = at.memory.record.view().from(year - 1);
    const V ssb = stock.spawns_before_fishing() || !knows_last_f(at)
                      ? Steps<V>(at.model, seen, {year, 0}).unfished_spawners(stock)
                      : scale * by_age * last[stock.series.ssb];
    at.estimate(kEstimatedPointsError).set(0, biomass_points);
    if (knows_last_f(at))
      at.estimate(kEstimatedF).set(0, data.note("estimated F", f_error * last[stock.f]));
    if (f_spr != kNoRow)
      at.estimate(kEstimatedFSpr)
          .set(0, data.note("estimated F at the SPR", f_points * points[f_spr]));
    if (ssb_per_recruit != kNoRow)
      at.estimate(kEstimatedSsb100)
          .set(0, data.note("estimated SSB100%",
                            biomass_points * scale * points[ssb_per_recruit] *
                                past_recruits(at, stock, ForecastSettings::Recruits::kMean)));
    return {ssb,
            TrueCatch<V>(data, truth, seen, year).exploitable_biomass(),
            ssb / (biomass_points * points[truth.ssb0]),
            ssb / (biomass_points * points[truth.ssb_msy]),
            f_points * points[truth.f_msy],
            biomass_points * f_points * points[truth.msy]};
  }
};

}  // namespace shoal::kernel

// A forecast's part in a decision, and the questions that rules and formulas put to it.
#pragma once

#include "kernels/procedure/forecast/forecast.hpp"

namespace shoal::kernel {

// The year at whose start the perceived stock stands.
template <class V>
SHOAL_INLINE int assessed_year(const Occasion<V>& at) {
  const Years known = at.model.perception.known;
  const int year = at.last_catch_year() + 1;
  return year < known.first ? known.first : year > known.last ? known.last : year;
}

template <class V>
SHOAL_INLINE bool knows_last_f(const Occasion<V>& at) {
  return assessed_year(at) > at.model.perception.known.first;
}

template <class V, class Trace>
struct CarryForward {
  const ProcedureData<V, Trace>& data;

  // To the year of the TAC that is about to be set. Its SSB is missing if a TAC before it is.
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& forecast) const {
    Mask<V> known = data.ahead == 0 ? every_lane<V>(true)
                                    : is_present(data.estimate(kForecastSsb)[data.ahead - 1]);

    for (int year = assessed_year(data); year < data.year && data.ahead == 0; ++year) {
      const ForecastYear<V> between = forecast.run_year_between(year, knows_last_f(data));
      known = known && is_present(between.caught);
      data.trace.look_ahead(year - data.year);
      data.note("forecast catch", between.caught);
      data.note("forecast F", select(known, between.f, missing<V>()));
    }
    data.trace.look_ahead(data.ahead);
    const PerceivedStock<V> stock(data.model, data.memory);
    const int recruits =
        stock.model.stock[data.settings.forecast.stock].recruit_queue + kRecruitsDue;
    data.estimate(kForecastRecruits)
        .set(data.ahead,
             data.note("forecast recruits", select(known, stock.kept()[recruits], missing<V>())));
    data.estimate(kForecastSsb)
        .set(data.ahead, data.note("forecast SSB",
                                   select(known, forecast.ssb(knows_last_f(data)), missing<V>())));
  }
};

template <class V>
struct TakeTac {
  V tac;
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& forecast) const {
    forecast.run_tac_year(tac);
  }
};

// Where a decision sets each year's TAC, the forecast first takes the one before.
template <class V, class Trace>
SHOAL_INLINE void carry_forward(const ProcedureData<V, Trace>& data) {
  Occasion<V> before = data;
  if (--before.ahead >= 0) with_forecast(before, data.reach.shape, TakeTac<V>{data.last_tac});
  with_forecast<V>(data, data.reach.shape, CarryForward<V, Trace>{data});
}

template <class V>
struct Ask {
  Question question;
  V& value;
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& forecast) const {
    value = forecast.answer(question, value);
  }
};

template <class V>
SHOAL_INLINE V ask_forecast(const Occasion<V>& at, Shape shape, Question question, V value) {
  value = select(is_present(at.estimate(kForecastSsb)[at.ahead]), value, missing<V>());
  with_forecast(at, shape, Ask<V>{question, value});
  return value;
}

// Runs some of a rule's formulas, and answers those that ask the forecast.
template <class V>
SHOAL_INLINE void run_program(const Occasion<V>& at, Reach reach, Program program) {
  const FormulaMachine<V> machine(at.memory, at.year, at.ahead);
  const Rows<V> record = at.memory.record;
  while ((program = machine.run(at.code, program)).count > 0 && reach.cycle) {
    const Instruction& asking = at.code[program.first];
    record.set(asking.result, ask_forecast(at, reach.shape, static_cast<Question>(asking.skip),
                                           record[asking.a.row]));
    program = {program.first + 1, program.count - 1};
  }
}

template <class V, class Trace>
SHOAL_INLINE void run_formulas(const ProcedureData<V, Trace>& data, Program program) {
  run_program<V>(data, data.reach, program);
  data.trace.note_formulas(data.memory.record, program);
}

}  // namespace shoal::kernel

// One decision for one management unit: the assessment, its forecast, the controls, the harvest
// control rule and its TAC constraints.
#pragma once

#include "kernels/procedure/procedure.hpp"

namespace shoal::kernel {

template <class V, class Trace>
struct AskAssessment {
  ProcedureData<V, Trace>& data;
  SHOAL_INLINE void operator()(const NoAssessment& /*none*/) const {}
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& assessment) const {
    Estimates<V>& found = data.estimates = assessment.assess(data);
    if (std::is_same_v<Kind, Shortcut> || !data.reach.cycle) return;
    const V bias = data.bias();
    found.ssb = bias * found.ssb, found.biomass = bias * found.biomass;
    found.depletion = bias * found.depletion, found.status = bias * found.status;
  }
};

template <class V, class Trace>
struct AskTac {
  const ProcedureData<V, Trace>& data;
  V& tac;
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& rule) const {
    if constexpr (!std::is_base_of_v<SetsF, Kind>) tac = rule.advise(data);
  }
};

template <class V, class Trace>
struct AskInstruction {
  const ProcedureData<V, Trace>& data;
  FishingInstruction<V>& instruction;
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& rule) const {
    if constexpr (std::is_base_of_v<SetsF, Kind>) instruction = rule.instruction(data);
  }
};

template <class V, class Trace>
SHOAL_INLINE void record_estimates(const ProcedureData<V, Trace>& data) {
  const Estimates<V>& found = data.estimates;
  const V ssb0 = found.ssb / found.depletion, ssb_msy = found.ssb / found.status;
  if (any(is_present(found.biomass))) {
    data.note("estimated FMSY", found.f_msy), data.note("estimated MSY", found.msy),
        data.note("estimated biomass", found.biomass);
    data.note("estimated SSB", found.ssb), data.note("estimated SSB0", ssb0),
        data.note("estimated SSB_MSY", ssb_msy);
  }
  if (data.unit.estimates == kNoRow) return;
  const Rows<V> rows = data.memory.record.from(data.unit.estimates + data.year);
  const int years = data.model.years;
  rows.set(kEstimatedSsb * years, found.ssb), rows.set(kEstimatedBiomass * years, found.biomass);
  rows.set(kEstimatedSsb0 * years, ssb0), rows.set(kEstimatedSsbMsy * years, ssb_msy);
  rows.set(kEstimatedFMsy * years, found.f_msy), rows.set(kEstimatedMsy * years, found.msy),
      rows.set(kEstimatedM * years, found.m);
}

// At the start of every year: controls hold until they are changed, and nothing is yet estimated. A
// decision that sets each year's TAC has forecast them all.
template <class V>
SHOAL_INLINE void carry_over(const Model& model, const UnitModel& unit, const Memory<V>& memory,
                             int year, bool yearly_tacs) {
  for (int i = 0; i < unit.control_count; ++i) {
    const int row = unit.controls + i * model.years + year;
    memory.record.set(row, memory.record[row - 1]);
  }
  const int estimates =
      yearly_tacs && year >= model.first_decision ? kForecastSsb : unit.estimate_count;
  for (int i = 0; i < estimates; ++i)
    memory.record.set(unit.estimates + i * model.years + year, missing<V>());
}

// Returns where one could not be computed, and so stays as it was.
template <class V, class Trace>
SHOAL_INLINE Mask<V> set_controls(const UnitRule& procedure, const ProcedureData<V, Trace>& data) {
  const Rows<V> record = data.memory.record;
  run_formulas(data, procedure.controls);

  Mask<V> failed = every_lane<V>(false);
  for (int i = 0; i < data.unit.control_count; ++i) {
    const int row = data.unit.controls + i * data.model.years + data.year;
    const V value = record[procedure.control_results + i];
    record.set(row, select(is_finite(value), value, record[row - 1]));
    failed = failed || !is_present(value);
  }
  return failed;
}

// Few procedures have these formulas, so they share one copy of the machine.
template <Shape kShape, class V>
SHOAL_APART void run_program_apart(Occasion<V> at, Program program) {
  run_program(at, {kShape, true}, program);
}

template <class V, class Trace>
SHOAL_INLINE void run_rare_formulas(const ProcedureData<V, Trace>& data, Program program) {
  if (!data.reach.cycle || program.count == 0) return;
  if (data.reach.shape == Shape::kGeneral) {
    run_program_apart<Shape::kGeneral, V>(data, program);
  } else {
    run_program_apart<Shape::kSimple, V>(data, program);
  }
  data.trace.note_formulas(data.memory.record, program);
}

// A rule that cannot be computed keeps the last TAC.
template <class V, class Trace>
SHOAL_INLINE V find_tac(const UnitRule& procedure, const ProcedureData<V, Trace>& data,
                        Mask<V> stuck) {
  V proposed = V(0);
  if (procedure.sets_tac) procedure.rule.visit(AskTac<V, Trace>{data, proposed});
  const Mask<V> computed = is_finite(proposed);
  count_event(data.model, data.memory, kKeptLastTac, stuck || !computed);
  if (!procedure.sets_tac) return missing<V>();
  data.note("rule's TAC", proposed);
  run_rare_formulas(data, procedure.conditions);
  const V tac =
      any(computed)
          ? select(computed, procedure.constraints.apply(data, max(V(0), proposed)), data.last_tac)
          : data.last_tac;
  data.trace.decided(proposed, tac);
  return data.note("TAC", tac);
}

// The share holds until the next decision. If it cannot be computed, nothing is moved.
template <class V, class Trace>
SHOAL_INLINE void set_transfer(const UnitRule& procedure, const ProcedureData<V, Trace>& data) {
  const V share = data.memory.record[procedure.transfer_result];
  count_event(data.model, data.memory, kKeptLastTac, !is_present(share));
  for (int year = data.year + data.ahead;
       year < data.year + procedure.interval && year < data.model.years; ++year)
    data.memory.record.set(data.unit.transfer + year, or_else(share, V(0)));
}

// Records the unit's TAC for the year, or for each year until the next decision.
template <class V, class Trace>
SHOAL_FUNCTION void decide(const Model& model, Reach reach, int u, const UnitRule& procedure,
                           const Instruction* code, const Memory<V>& memory, int year,
                           Trace& trace) {
  const UnitModel& unit = model.unit[u];
  ProcedureData<V, Trace> data{{model, unit, procedure, memory, code, year, procedure.data_lag},
                               trace,
                               reach,
                               memory.record[unit.tac + year - 1]};
  if (year == model.history_years && !unit.last_tac_given)
    data.last_tac = data.catch_before(year, procedure.start_catch_years);
  trace.begin(year, u);
  if (procedure.sets_tac) data.note("last TAC", data.last_tac);
  if (!procedure.assessment.is<NoAssessment>()) {
    procedure.assessment.visit(AskAssessment<V, Trace>{data});
    record_estimates(data);
  }
  do {
    if (reach.cycle && procedure.forecast.is_made) carry_forward(data);
    const Mask<V> stuck = procedure.controls.count > 0 && data.ahead == 0
                              ? set_controls(procedure, data)
                              : every_lane<V>(false);
    data.last_tac = find_tac(procedure, data, stuck);
    memory.record.set(unit.tac + year + data.ahead, data.last_tac);
    run_rare_formulas(data, procedure.afterwards);
    if (reach.cycle && procedure.transfer_result != kNoRow) set_transfer(procedure, data);
  } while (reach.cycle && procedure.yearly_tacs && ++data.ahead < procedure.interval &&
           year + data.ahead < model.years);
}

}  // namespace shoal::kernel

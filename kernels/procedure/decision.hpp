// One decision for one management unit: the assessment, the controls, the harvest control rule and
// its TAC constraints.
#pragma once

#include "kernels/procedure/procedure.hpp"

namespace shoal::kernel {

template <class V, class Trace>
struct AskAssessment {
  ProcedureData<V, Trace>& data;
  SHOAL_INLINE void operator()(const NoAssessment& /*none*/) const {}
  template <class Kind>
  SHOAL_INLINE void operator()(const Kind& assessment) const {
    data.estimates = assessment.assess(data);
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
      rows.set(kEstimatedM * years, found.m), rows.set(kEstimatedScale * years, found.scale);
}

// At the start of every year: controls hold until they are changed, and nothing is yet estimated.
template <class V>
SHOAL_INLINE void carry_over(const Model& model, const UnitModel& unit, const Memory<V>& memory,
                             int year) {
  for (int i = 0; i < unit.control_count; ++i) {
    const int row = unit.controls + i * model.years + year;
    memory.record.set(row, memory.record[row - 1]);
  }
  for (int i = 0; i < kEstimateRows && unit.estimates != kNoRow; ++i)
    memory.record.set(unit.estimates + i * model.years + year, missing<V>());
}

// Returns where one could not be computed, and so stays as it was.
template <class V, class Trace>
SHOAL_INLINE Mask<V> set_controls(const UnitRule& procedure, const ProcedureData<V, Trace>& data) {
  const Rows<V> record = data.memory.record;
  run_formulas(data, procedure.controls);
  if (!procedure.rule.is<FormulaRule>() || !procedure.sets_tac) data.trace.note_formula(record);
  Mask<V> failed = every_lane<V>(false);
  for (int i = 0; i < data.unit.control_count; ++i) {
    const int row = data.unit.controls + i * data.model.years + data.year;
    const V value = record[procedure.control_results + i];
    record.set(row, select(is_finite(value), value, record[row - 1]));
    failed = failed || !is_present(value);
  }
  return failed;
}

// Returns the unit's TAC. A rule that cannot be computed keeps the last one.
template <class V, class Trace>
SHOAL_FUNCTION V decide(const Model& model, Shape shape, int u, const UnitRule& procedure,
                        const Instruction* code, const Memory<V>& memory, int year, Trace& trace) {
  const UnitModel& unit = model.unit[u];
  ProcedureData<V, Trace> data{model, unit, memory, code,
                               trace, year, shape,  memory.record[unit.tac + year - 1]};
  if (year == model.history_years && !unit.last_tac_given)
    data.last_tac = data.catch_before(year, procedure.start_catch_years);
  trace.begin(year, u);
  if (procedure.sets_tac) data.note("last TAC", data.last_tac);
  if (!procedure.assessment.is<NoAssessment>()) {
    procedure.assessment.visit(AskAssessment<V, Trace>{data});
    record_estimates(data);
  }
  const Mask<V> stuck =
      procedure.controls.count > 0 ? set_controls(procedure, data) : every_lane<V>(false);
  V proposed = V(0);
  if (procedure.sets_tac) procedure.rule.visit(AskTac<V, Trace>{data, proposed});
  const Mask<V> computed = is_finite(proposed);
  count_event(model, memory, kKeptLastTac, stuck || !computed);
  if (!procedure.sets_tac) return missing<V>();
  data.note("rule's TAC", proposed);
  const V tac =
      any(computed)
          ? select(computed, procedure.constraints.apply(data, max(V(0), proposed)), data.last_tac)
          : data.last_tac;
  trace.decided(proposed, tac);
  return data.note("TAC", tac);
}

}  // namespace shoal::kernel

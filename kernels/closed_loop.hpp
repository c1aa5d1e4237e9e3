// The closed loop, written once for every lane type and every shape of population.
#pragma once

#include "kernels/operating_model/population.hpp"
#include "kernels/procedure/banking.hpp"
#include "kernels/procedure/decision.hpp"

namespace shoal::kernel {

// Sets this year's TAC for one unit, and returns what its fleets are to do.
template <class V, class Trace>
SHOAL_INLINE FishingInstruction<V> manage(const Model& model, Reach reach, int u,
                                          const UnitRule& procedure, const Instruction* code,
                                          const Memory<V>& memory, int year, bool deciding,
                                          Trace& trace) {
  if (year < model.first_decision) return {};  // the record already holds the committed TAC
  if (procedure.sets_f()) {
    trace.begin(year, u);
    const ProcedureData<V, Trace> data{
        {model, model.unit[u], procedure, memory, code, year, procedure.data_lag},
        trace,
        reach,
        V(0)};
    FishingInstruction<V> instruction;
    procedure.rule.visit(AskInstruction<V, Trace>{data, instruction});
    return instruction;
  }
  const int row = model.unit[u].tac + year;
  if (deciding) {
    decide(model, reach, u, procedure, code, memory, year, trace);
  } else if (!(reach.cycle && procedure.yearly_tacs)) {
    memory.record.set(row, memory.record[row - 1]);
  }
  if (!procedure.sets_tac) return {.kind = Command::kFishAtEffort, .has_tac = false};
  return {Command::kTakeTac, V(0), 0, procedure.sets_effort || procedure.closes_areas,
          procedure.sets_effort};
}

// Keeps the state at the start of the year, if a decision that is made later will start from it.
template <class V>
SHOAL_INLINE void keep_state(const Model& model, const UnitRule& procedure, const Memory<V>& memory,
                             int year) {
  const Perception& kept = model.perception;
  const int decision = year + procedure.data_lag - 1;
  if (kept.lookback > 0 && procedure.data_lag > 1 &&
      (decision - model.first_decision) % procedure.interval == 0)
    memory.scratch.from(kept.past_states + year % kept.lookback * model.state_rows)
        .copy(memory.scratch.from(0).view(), model.state_rows);
}

// Projects one procedure, which has a UnitRule for each unit. The record must hold `om`'s
// series on entry; a projection leaves it fit for the next.
template <Shape kShape, bool kCycle, class V, class Trace>
SHOAL_FUNCTION void project(const Model& model, const UnitRule* procedure, const Instruction* code,
                            const Memory<V>& memory, Trace& trace) {
  using Population = PopulationOf<V, kShape>;
  const int units = Population::kMaxUnits == 1 ? 1 : model.units;
  const Population population(model, memory);
  memory.scratch.from(0).copy(memory.om.from(model.start), model.state_rows);
  memory.record.from(model.events).fill(kEventCount, V(0));
  for (int u = 0; u < units; ++u)
    memory.scratch.from(model.unit[u].rule_memory).fill(kRuleMemoryRows, missing<V>());

  if (kShape == Shape::kGeneral) Controls<V>(model, memory, model.history_years).measure_areas();

  int next_decision = model.first_decision;
  for (int year = model.history_years; year < model.years; ++year) {
    const Rows<V> record = memory.record.from(year);
    const bool deciding = year == next_decision;
    if (deciding) next_decision += procedure[0].interval;
    record.set(model.decision, V(deciding ? 1 : 0));
    observe_indices(model, memory, year, 0);

    FishingInstruction<V> instructions[Population::kMaxUnits];
    for (int u = 0; u < units; ++u)
      carry_over(model, model.unit[u], memory, year, kCycle && procedure[u].yearly_tacs);
    for (int u = 0; u < units; ++u) {
      instructions[u] =
          manage(model, {kShape, kCycle}, u, procedure[u], code, memory, year, deciding, trace);
      if (kCycle && model.unit[u].banked != kNoRow) {
        trace.begin(year, u);
        bank_and_borrow(model, model.unit[u], memory, year, procedure[u].transfer_result != kNoRow,
                        trace);
      }
    }
    if (kCycle) keep_state(model, procedure[0], memory, year);
    population.advance(year, instructions);
    observe_indices(model, memory, year, model.seasons);

    V total_tac = V(0);
    for (int u = 0; u < units; ++u) {
      const UnitModel& unit = model.unit[u];
      const V caught = record[unit.counted];
      if (!instructions[u].has_tac)
        record.set(unit.tac, caught), record.set(unit.available, caught);
      record.set(unit.reported, caught * memory.om[unit.reporting.at(year)]);
      total_tac = total_tac + record[unit.tac];
    }
    record.set(model.total_tac, total_tac);
  }
}

}  // namespace shoal::kernel

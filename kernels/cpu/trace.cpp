#include "kernels/cpu/trace.hpp"

#include <algorithm>

#include "kernels/trajectories.hpp"

namespace shoal::kernel {
namespace {

template <class T>
class Recorder {
 public:
  Recorder(const Batch<T>& batch, const NamedRows& names)
      : code_(batch.code),
        names_(names),
        record_(static_cast<std::size_t>(batch.record_rows) * kRowWidth),
        scratch_(static_cast<std::size_t>(batch.model->scratch_rows) * kRowWidth, missing<T>()),
        memory_{{batch.om, batch.model->om_rows},
                {record_.data(), batch.record_rows},
                {scratch_.data(), batch.model->scratch_rows}} {
    memory_.record.copy(memory_.om, batch.model->series_rows);
  }

  const Memory<T>& memory() const { return memory_; }
  void begin(int year, int unit) { std::tie(year_, unit_, ahead_) = std::tuple(year, unit, 0); }
  void look_ahead(int years) { ahead_ = years; }
  void note(const char* name, T value) {
    const std::string when =
        ahead_ == 0 ? ""
                    : (ahead_ > 0 ? " in y + " : " in y - ") + std::to_string(std::abs(ahead_));
    traced_.steps.push_back({year_, unit_, name + when, static_cast<double>(value)});
  }
  void decided(T proposed, T tac) {
    traced_.decisions.push_back(
        {year_ + ahead_, unit_, static_cast<double>(proposed), static_cast<double>(tac)});
  }
  // The named values that the program worked out, in that order.
  void note_formulas(const Rows<T>& record, Program program) {
    for (int i = program.first; i < program.first + program.count; ++i) {
      for (const auto& [name, row] : names_[unit_]) {
        if (row == code_[i].result) note(name.c_str(), record[row]);
      }
    }
  }
  void forget_steps() { traced_ = {}; }

  DecisionTrace finish() {
    for (std::size_t i = 0; i < record_.size(); i += kRowWidth)
      traced_.record.push_back(static_cast<double>(record_[i]));
    return traced_;
  }

 private:
  const Instruction* code_;
  const NamedRows& names_;
  std::vector<T> record_, scratch_;
  Memory<T> memory_;
  DecisionTrace traced_;
  int year_ = 0, unit_ = 0, ahead_ = 0;
};

template <class T>
DecisionTrace trace(const Batch<T>& batch, const NamedRows& names) {
  Recorder<T> recorder(batch, names);
  const Model& model = *batch.model;
  const auto run = model.shape == Shape::kSimple    ? project<Shape::kSimple, true, T, Recorder<T>>
                   : model.shape == Shape::kGeneral ? project<Shape::kGeneral, true, T, Recorder<T>>
                                                    : project<Shape::kPooled, true, T, Recorder<T>>;
  run(model, batch.procedures, batch.code, recorder.memory(), recorder);
  FormulaMachine<T>(recorder.memory(), 0).run(batch.code, batch.metrics);
  return recorder.finish();
}

}  // namespace

DecisionTrace trace_trajectory(const Batch<float>& batch, const NamedRows& names) {
  return trace(batch, names);
}
DecisionTrace trace_trajectory(const Batch<double>& batch, const NamedRows& names) {
  return trace(batch, names);
}

DecisionTrace trace_decision(const Batch<double>& batch, const NamedRows& names, int year) {
  Recorder<double> recorder(batch, names);
  const Model& model = *batch.model;
  const Memory<double>& memory = recorder.memory();
  const UnitRule* procedure = batch.procedures;
  const bool remembers = std::any_of(procedure, procedure + model.units,
                                     [](const UnitRule& own) { return own.afterwards.count > 0; });
  if (model.perception.model != nullptr) {
    memory.scratch.from(0).copy(memory.om.from(model.start), model.state_rows);
    Controls<double>(model, memory, model.history_years).measure_areas();
  }
  for (int y = remembers ? model.first_decision : year; y <= year; ++y) {
    recorder.forget_steps();
    for (int u = 0; u < model.units; ++u) {
      const UnitModel& unit = model.unit[u];
      carry_over(model, unit, memory, y, false);
      if (y == year || (y - model.first_decision) % procedure->interval == 0)
        decide(model, {model.shape, true}, u, procedure[u], batch.code, memory, y, recorder);
      if (y < year) memory.record.from(unit.tac).copy(memory.om.from(unit.tac), model.years);
      recorder.begin(y, u);
      if (procedure[u].transfer_result != kNoRow)
        bank_and_borrow(model, unit, memory, y, true, recorder);
    }
  }
  return recorder.finish();
}

void evaluate_metrics(const Batch<float>& batch, int replicate, float* record) {
  const Memory<float> memory{
      {batch.om + lane_offset(replicate, batch.model->om_rows), batch.model->om_rows},
      {record, batch.record_rows},
      {nullptr, 0}};
  FormulaMachine<float>(memory, 0).run(batch.code, batch.metrics);
}

}  // namespace shoal::kernel

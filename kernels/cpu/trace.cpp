#include "kernels/cpu/trace.hpp"

#include <algorithm>

#include "kernels/trajectories.hpp"

namespace shoal::kernel {
namespace {

template <class T>
class Recorder {
 public:
  Recorder(const Batch<T>& batch, const NamedRows& names)
      : names_(names),
        record_(static_cast<std::size_t>(batch.record_rows) * kRowWidth),
        scratch_(static_cast<std::size_t>(batch.model->scratch_rows) * kRowWidth, missing<T>()),
        memory_{{batch.om, batch.model->om_rows},
                {record_.data(), batch.record_rows},
                {scratch_.data(), batch.model->scratch_rows}} {
    memory_.record.copy(memory_.om, batch.model->series_rows);
  }

  const Memory<T>& memory() const { return memory_; }
  void begin(int year, int unit) { std::tie(year_, unit_) = std::pair(year, unit); }
  void note(const char* name, T value) {
    traced_.steps.push_back({year_, unit_, name, static_cast<double>(value)});
  }
  void decided(T proposed, T tac) {
    traced_.decisions.push_back(
        {year_, unit_, static_cast<double>(proposed), static_cast<double>(tac)});
  }
  void note_formula(const Rows<T>& record) {
    std::map<int, std::string> in_order;
    for (const auto& [name, row] : names_[unit_]) in_order[row] = name;
    for (const auto& [row, name] : in_order) note(name.c_str(), record[row]);
  }

  DecisionTrace finish() {
    for (std::size_t i = 0; i < record_.size(); i += kRowWidth)
      traced_.record.push_back(static_cast<double>(record_[i]));
    return traced_;
  }

 private:
  const NamedRows& names_;
  std::vector<T> record_, scratch_;
  Memory<T> memory_;
  DecisionTrace traced_;
  int year_ = 0, unit_ = 0;
};

template <class T>
DecisionTrace trace(const Batch<T>& batch, const NamedRows& names) {
  Recorder<T> recorder(batch, names);
  const Model& model = *batch.model;
  const auto run = model.shape == Shape::kSimple    ? project<Shape::kSimple, T, Recorder<T>>
                   : model.shape == Shape::kGeneral ? project<Shape::kGeneral, T, Recorder<T>>
                                                    : project<Shape::kPooled, T, Recorder<T>>;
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
  for (int unit = 0; unit < batch.model->units; ++unit)
    decide(*batch.model, batch.model->shape, unit, batch.procedures[unit], batch.code,
           recorder.memory(), year, recorder);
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

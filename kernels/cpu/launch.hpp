// Walks a batch lane by lane. Each instruction set's source file instantiates this for its lanes.
#pragma once

#include "kernels/cpu/target.hpp"
#include "kernels/operating_model/population/equilibrium.hpp"
#include "kernels/trajectories.hpp"

namespace shoal::kernel {

template <Shape kShape, class V>
void run_shape(const Batch<Scalar<V>>& batch, Scalar<V>* record, Scalar<V>* scratch) {
  for (int replicate = 0; replicate < batch.replicates; replicate += LaneTraits<V>::kWidth)
    run_trajectories<kShape, true, V>(batch, replicate, 0, batch.procedure_count,
                                      {record, batch.record_rows},
                                      {scratch, batch.model->scratch_rows});
}

// The general shape has its own lane, since its rows do not fit in the nearest cache.
template <class V, class General = V>
void run_lanes(const Batch<Scalar<V>>& batch, Scalar<V>* record, Scalar<V>* scratch) {
  switch (batch.model->shape) {
    case Shape::kSimple:
      return run_shape<Shape::kSimple, V>(batch, record, scratch);
    case Shape::kGeneral:
      return run_shape<Shape::kGeneral, General>(batch, record, scratch);
    case Shape::kPooled:
      return run_shape<Shape::kPooled, V>(batch, record, scratch);
  }
}

// While the host makes `om`, the series are written there, and so it is the record too.
template <class V>
Memory<V> history_memory(const Model& model, double* om, double* scratch) {
  return {{om, model.om_rows}, {om, model.om_rows}, {scratch, model.scratch_rows}};
}

template <class V>
void repeat_history_lanes(const Model& model, double* om, double* scratch, int lanes, Years years,
                          Command command) {
  for (int lane = 0; lane < lanes; lane += LaneTraits<V>::kWidth) {
    const Memory<V> memory = history_memory<V>(model, om + lane, scratch + lane);
    if (model.shape == Shape::kPooled) {
      repeat_history<Shape::kPooled>(model, memory, years, command);
    } else {
      repeat_history<Shape::kGeneral>(model, memory, years, command);
    }
  }
}

template <class V>
void per_recruit_lanes(const Model& model, double* om, double* scratch, int lanes, int stock,
                       int year) {
  for (int lane = 0; lane < lanes; lane += LaneTraits<V>::kWidth) {
    const PerRecruit<V> equilibrium(model, history_memory<V>(model, om + lane, scratch + lane),
                                    model.stock[stock], year);
    equilibrium.find_numbers();
    equilibrium.total_one_year();
  }
}

template <class Single, class Double, class General = Single>
CpuTarget make_target(const char* name) {
  return {name,
          LaneTraits<Single>::kWidth,
          run_lanes<Single, General>,
          run_lanes<Double>,
          repeat_history_lanes<Double>,
          per_recruit_lanes<Double>};
}

}  // namespace shoal::kernel

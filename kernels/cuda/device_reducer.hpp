// Summarises on the device, so that no replicate's values leave it.
#pragma once

#include "kernels/cuda/device_memory.hpp"
#include "kernels/cuda/reduction.hpp"

namespace shoal::kernel {

template <class System>
class DeviceReducer {
 public:
  // All its memory is taken here, before any trajectory is run.
  DeviceReducer(System& system, TransferQueue<System>& transfers, DeviceBuffer<System>& buffer,
                const SummaryJob& job)
      : system_(system), transfers_(transfers), job_(job) {
    all_.shape = job.shape;
    all_.models = static_cast<int>(job.weights.size());
    const double largest =
        1.0 * all_.rows() * job.shape.replicates * std::max<int>(job.shape.columns, kEventCount);
    if (largest > INT32_MAX / 2) throw OutOfDeviceMemory();
    pack(buffer, transfers, [&](Packer<System>& packer) {
      put_job(packer);
      take_arrays(packer);
    });
  }

  // Tells the next batch where its events and columns go.
  void direct(const Batch<float>& batch, Output& events, Output& columns) {
    const int replicates = job_.shape.replicates;
    const int first =
        placed_ / replicates * job_.shape.procedures * replicates + placed_ % replicates;
    events.values = all_.events + first * kEventCount;
    columns.values = all_.values + first * job_.shape.columns;
    events.stride = columns.stride = replicates;
    placed_ += batch.replicates;
  }

  Reduced reduce() {
    const int cells = all_.cells(), terms = cells * job_.shape.clusters;
    system_.sum_segments(space_, {all_.events, job_.shape.replicates}, all_.rows() * kEventCount,
                         totals_);
    if (all_.own.items() > 0) {
      system_.for_each(all_.own.items(), FillKeys{all_});
      system_.sort_segments(space_, all_.own);
    }
    if (all_.pools.items() > 0) system_.sort_segments(space_, all_.pools);
    system_.for_each(all_.models * cells, EstimateModels{all_});
    system_.for_each(terms, AddInfluences{all_});
    system_.for_each(cells, EstimateSet{all_});

    Reduced reduced;
    transfers_.download(reduced.by_model, all_.by_model, all_.models * cells);
    transfers_.download(reduced.set, all_.set, cells);
    transfers_.download(reduced.influence, all_.influence, job_.keeps_influence ? terms : 0);
    transfers_.download(reduced.events, totals_, all_.rows() * kEventCount);
    transfers_.finish();
    return reduced;
  }

 private:
  void put_job(Packer<System>& packer) {
    std::vector<int> quantile_rules, places;
    for (const MetricRule& rule : job_.rules) {
      if (rule.sorted >= 0) quantile_rules.push_back(rule.column);
    }
    in_set_ = 0;
    for (const double weight : job_.weights) places.push_back(weight > 0 ? in_set_++ : kNone);
    all_.rules = packer.put(job_.rules);
    all_.quantile_rules = packer.put(quantile_rules);
    all_.weights = packer.put(job_.weights);
    all_.places = packer.put(places);
  }

  static Segments take_segments(Packer<System>& packer, int count, int length) {
    const std::size_t items = static_cast<std::size_t>(count) * length;
    return {count,
            length,
            packer.template take<float>(items),
            packer.template take<float>(items),
            packer.template take<int>(items),
            packer.template take<int>(items)};
  }

  void take_arrays(Packer<System>& packer) {
    const SummaryShape& shape = job_.shape;
    const std::size_t rows = all_.rows(), cells = all_.cells();
    all_.values = packer.template take<float>(rows * shape.replicates * shape.columns);
    all_.events = packer.template take<float>(rows * shape.replicates * kEventCount);
    all_.own = take_segments(packer, all_.rows() * shape.quantiles, shape.replicates);
    all_.pools = take_segments(packer, shape.procedures * shape.pools, in_set_ * shape.replicates);
    all_.terms = packer.template take<double>(all_.models * cells * shape.clusters);
    all_.by_model = packer.template take<ModelCell>(all_.models * cells);
    all_.influence = packer.template take<double>(cells * shape.clusters);
    all_.set = packer.template take<SetCell>(cells);
    totals_ = packer.template take<std::int64_t>(rows * kEventCount);
    const std::size_t bytes =
        std::max({system_.space_to_sort(all_.own), system_.space_to_sort(all_.pools),
                  system_.space_to_sum(all_.rows() * kEventCount)});
    space_ = {packer.template take<char>(bytes), bytes};
  }

  System& system_;
  TransferQueue<System>& transfers_;
  const SummaryJob& job_;
  Reduction all_;
  std::int64_t* totals_ = nullptr;
  typename System::Space space_{};  // CUB's
  int in_set_ = 0;
  int placed_ = 0;  // replicates, over all the models
};

}  // namespace shoal::kernel

#include "host/projection/summariser.hpp"

#include "kernels/summary/host_reducer.hpp"

namespace shoal {
namespace {

constexpr int kWarp = 32;

// All by [procedure][replicate][...].
struct ModelValues {
  std::vector<float> events, columns;
  std::vector<bool> kept;
};

// The models' replicates, range by range. A block is one range of one model.
class ReplicateBlocks {
 public:
  ReplicateBlocks(Projector& projector, const Procedures& procedures, const SummaryRequest& request)
      : projector_(projector),
        study_(projector.study()),
        procedures_(procedures),
        request_(request),
        plan_(study_, metrics_only()) {}

  Summary on_host(const SummaryTask& task) const {
    kernel::HostReducer reducer(task.job);
    std::vector<int> kept;
    std::vector<std::int64_t> events;
    const int together = request_.threads == 1 && projector_.engine().gpus() == nullptr
                             ? 1
                             : divide_up(4 * request_.threads, plan_.ranges());
    for (std::span<const int> left = task.models; !left.empty();) {
      const std::span<const int> models = left.first(std::min<std::size_t>(together, left.size()));
      for (const ModelValues& own : values_of(models)) {
        reducer.add_model(own.columns, own.kept);
        kept.push_back(static_cast<int>(std::count(own.kept.begin(), own.kept.end(), true)));
        const std::vector<std::int64_t> totals = total_events(own.events, study_.replicates);
        events.insert(events.end(), totals.begin(), totals.end());
      }
      left = left.subspan(models.size());
    }
    kernel::Reduced reduced = reducer.finish();
    reduced.events = std::move(events);
    return task.conclude(reduced, kept);
  }

  Summary on_card(const SummaryTask& task, Gpus& gpus) const {
    const int count = count_of(task.models) * plan_.ranges();
    const double trajectories =
        1.0 * procedures_.size() * study_.replicates * count_of(task.models);
    const double launches = std::floor(trajectories / projector_.engine().launch_size());
    const int each = divide_up(count, static_cast<int>(std::clamp<double>(launches, 1, count)));
    std::vector<int> kept(task.models.size());
    std::vector<BatchRequest> requests;
    std::vector<kernel::Batch<float>> batches;
    int first = 0;
    const auto next = [&] {
      requests.assign(std::min(each, count - first), {});
      parallel_for(request_.threads, requests.size(), [&](std::size_t i) {
        requests[i] =
            request_for(task.models, first + static_cast<int>(i), {0, procedures_.size()});
      });
      batches.clear();
      for (const BatchRequest& request : requests) {
        batches.push_back(request.batch(request.om->singles.data()));
        kept[first++ / plan_.ranges()] += kept_in(request);
      }
      return kernel::Batches(batches);
    };
    kernel::Reduced reduced;
    gpus.with_stream([&](kernel::Device& device) { reduced = device.summarise(task.job, next); });
    return task.conclude(reduced, kept);
  }

  // With few blocks, the threads share out the procedures too.
  std::vector<ModelValues> values_of(std::span<const int> models) const {
    const int count = static_cast<int>(models.size()) * plan_.ranges(), all = procedures_.size();
    const int each =
        request_.threads == 1 ? all : divide_up(all, divide_up(2 * request_.threads, count));
    const std::size_t trajectories = static_cast<std::size_t>(all) * study_.replicates;
    std::vector<ModelValues> values(models.size());
    for (ModelValues& own : values) {
      own.events.resize(trajectories * kernel::kEventCount);
      own.columns.resize(trajectories * study_.metrics.columns());
    }
    parallel_for(request_.threads, static_cast<std::size_t>(count) * divide_up(all, each),
                 [&](std::size_t task) {
                   const int block = static_cast<int>(task % count),
                             first = static_cast<int>(task / count) * each;
                   project(models, block, {first, std::min(each, all - first)},
                           values[block / plan_.ranges()]);
                 });
    for (ModelValues& own : values) {
      for (std::size_t r = 0; r < static_cast<std::size_t>(study_.replicates); ++r)
        own.kept.push_back(!std::isnan(own.events[r * kernel::kEventCount]));
    }
    return values;
  }

 private:
  static int kept_in(const BatchRequest& request) {
    const auto first = request.om->status.begin();
    return static_cast<int>(std::count(first, first + request.replicates, FitStatus::kKept));
  }

  BatchRequest request_for(std::span<const int> models, int block, ProcedureGroup group) const {
    request_.between_steps();
    const Replicates range = plan_.range(block % plan_.ranges());
    BatchRequest request =
        projector_.request({models[block / plan_.ranges()],
                            {request_.first_replicate + range.first, range.count},
                            group},
                           procedures_);
    request.outputs = {{request.model->layout.model.events, kernel::kEventCount, range.count},
                       {request.model->metrics.first_row, study_.metrics.columns(), range.count}};
    return request;
  }

  void project(std::span<const int> models, int block, ProcedureGroup group,
               ModelValues& into) const {
    BatchRequest request = request_for(models, block, group);
    const std::size_t first = static_cast<std::size_t>(group.first) * study_.replicates +
                              plan_.range(block % plan_.ranges()).first;
    request.outputs[0].values = into.events.data() + first * kernel::kEventCount;
    request.outputs[1].values = into.columns.data() + first * study_.metrics.columns();
    for (kernel::Output& output : request.outputs) output.stride = study_.replicates;
    projector_.run({&request, 1});
  }

  Projector& projector_;
  const Study& study_;
  const Procedures& procedures_;
  const SummaryRequest& request_;
  Plan plan_;
};

Summary in_halves(Projector& projector, const Procedures& procedures,
                  const SummaryRequest& request) {
  const int all = procedures.size();
  const int half = all > 2 * kWarp ? all / 2 / kWarp * kWarp : all / 2;
  const Study& study = projector.study();
  Summary whole(count_of(study.models), all, count_of(study.metrics.metrics));
  for (const ProcedureGroup group : {ProcedureGroup{0, half}, {half, all - half}}) {
    whole.take(project_summary(projector, procedures.only(group.members()), request), 0,
               group.count, group.first);
  }
  return whole;
}

}  // namespace

// A card that is short of memory takes fewer procedures, and at last leaves the summary to the
// host.
Summary project_summary(Projector& projector, const Procedures& procedures,
                        const SummaryRequest& request) {
  SummaryTask task(projector.study(), procedures.size(), request.set, request.coverage);
  task.job.keeps_influence = request.keeps_influence;
  const ReplicateBlocks blocks(projector, procedures, request);
  if (Gpus* gpus = projector.engine().gpus(); gpus != nullptr && !task.models.empty()) {
    try {
      return blocks.on_card(task, *gpus);
    } catch (const kernel::OutOfDeviceMemory&) {
      if (procedures.size() > 1) return in_halves(projector, procedures, request);
    }
  }
  return blocks.on_host(task);
}

std::vector<float> project_columns(Projector& projector, const Procedures& procedures, int model,
                                   int threads) {
  const SummaryRequest request{.set = {}, .threads = threads};
  return std::move(
      ReplicateBlocks(projector, procedures, request).values_of({&model, 1})[0].columns);
}

}  // namespace shoal

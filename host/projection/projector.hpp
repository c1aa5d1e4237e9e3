// Projects pieces of a sweep on a back end.
#pragma once

#include <future>
#include <list>

#include "host/operating_model/state/observed_data.hpp"
#include "host/procedure/rule_set.hpp"
#include "host/projection/engine.hpp"
#include "host/projection/fits.hpp"
#include "host/projection/plan.hpp"

namespace shoal {

// All by [procedure][replicate][...].
struct Outcome {
  std::vector<float> events;
  std::vector<float> columns;              // of the metrics: see MetricSet
  std::vector<std::vector<float>> series;  // for the projected years
  std::vector<std::int64_t> event_totals;  // [procedure][event]
  std::shared_ptr<const OmRows> om;        // that a plan's piece ran on

  // Bit for bit, so that missing values compare equal.
  bool same_as(const Outcome& other) const;
};

// A batch with no outputs yet. It points into its arguments.
template <class T>
kernel::Batch<T> batch_of(const OperatingModel& model, const RuleSet& rules, const T* om,
                          int replicates) {
  return {&model.layout.model,
          om,
          replicates,
          rules.rules(),
          rules.procedures(),
          rules.code().instructions.data(),
          count_of(rules.code().instructions),
          {0, count_of(model.metrics.code.instructions)},
          rules.code().record_rows};
}

// [procedure][event], from each trajectory's counts.
std::vector<std::int64_t> total_events(const std::vector<float>& events, int replicates);

RuleSet rules_for(const OperatingModel& model, const Procedures& procedures, ProcedureGroup group);

// A batch, and what it points into.
struct BatchRequest {
  const OperatingModel* model = nullptr;
  int replicates = 0;
  std::shared_ptr<const OmRows> om;
  std::shared_ptr<const RuleSet> rules;
  std::vector<kernel::Output> outputs;

  template <class T>
  kernel::Batch<T> batch(const T* rows) const {
    kernel::Batch<T> made = batch_of(*model, *rules, rows, replicates);
    made.outputs = outputs.data();
    made.output_count = count_of(outputs);
    made.om_id = om->id;
    return made;
  }
};

// The memory that every model's rows take.
double om_bytes_of(const Study& study, bool in_double);

OmRows make_om_rows(const Study& study, const FitSource& fits, int model, Replicates replicates,
                    bool in_double);

// Its members may be called from several threads at once.
class Projector {
 public:
  // It keeps the latest OMs' rows, up to `om_bytes` of them and at least one for each thread.
  Projector(const Study& study, FitSource fits, Engine& engine, double om_bytes = 0);

  const Study& study() const { return study_; }
  Engine& engine() const { return engine_; }
  const FitSource& fits() const { return fits_; }

  std::shared_ptr<const OmRows> om(int model, Replicates replicates);
  // Series are kept for the piece's first `stored` replicates. A model that lacks one gives it as
  // missing.
  Outcome project(const Piece& piece, const Procedures& procedures, const Names& series = {},
                  int stored = 0);
  // Pieces of a plan, in as few launches as may be.
  std::vector<Outcome> project(std::span<const Piece> pieces, const Plan& plan, int threads);
  // All that one of the study's procedures comes to see, in the history and its projection.
  ObservedData observe(int model, Replicates replicates, int procedure);
  // A request for a piece, with no outputs yet.
  BatchRequest request(const Piece& piece, const Procedures& procedures);
  void run(std::span<const BatchRequest> requests) const;
  bool holds_every_om() const {
    return om_bytes_of(study_, engine_.double_precision()) <= om_bytes_;
  }

 private:
  struct Kept {
    int model;
    Replicates replicates;
    double bytes;
    std::shared_future<std::shared_ptr<const OmRows>> om;
  };

  const Study& study_;
  FitSource fits_;
  Engine& engine_;
  double om_bytes_;
  std::mutex mutex_;
  std::list<Kept> cached_;  // the latest first
};

}  // namespace shoal

// A run's pieces and summaries: taken from their checkpoints, or else made now and saved.
#pragma once

#include "host/run/assemble.hpp"
#include "host/run/work_folder.hpp"

namespace shoal {

// Several threads may call it at once. `threads_per_task` is how many threads a call may use.
class SweepWork {
 public:
  SweepWork(Projector& projector, const Plan& plan, const Schema& schema,
            const Checkpoints& checkpoints, Monitor& monitor, bool saving)
      : projector_(projector),
        study_(projector.study()),
        plan_(plan),
        schema_(schema),
        checkpoints_(checkpoints),
        monitor_(monitor),
        saving_(saving) {}

  // These two report their progress.
  std::vector<EncodedPiece> pieces(Bundle numbers, int threads_per_task, WriterThread& writer);
  std::vector<Summary> projected_summaries(Bundle groups, int threads_per_task,
                                           WriterThread& writer);
  // From the group's saved pieces.
  void summarise_pieces(int group, const std::vector<std::vector<bool>>& kept,
                        WriterThread& writer);
  std::optional<Summary> saved_summary(int group);

  std::optional<std::string> finished(const std::string& name);
  void save(WriterThread& writer, const std::string& name, std::string bytes) const;
  // From now on, a checkpoint is this run's own work and not an earlier one's.
  void count_saved_as_fresh() { saved_is_ = Monitor::Work::kFresh; }
  bool has_projected() const { return projected_; }

 private:
  std::vector<EncodedPiece> compute(Bundle numbers, int threads_per_task, WriterThread& writer);

  Projector& projector_;
  const Study& study_;
  const Plan& plan_;
  const Schema& schema_;
  const Checkpoints& checkpoints_;
  Monitor& monitor_;
  bool saving_;
  Monitor::Work saved_is_ = Monitor::Work::kResumed;
  std::atomic<bool> projected_ = false;
};

}  // namespace shoal

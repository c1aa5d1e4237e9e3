// Projections held in memory, for commands that write no results file.
#pragma once

#include "host/projection/monitor.hpp"
#include "host/projection/projector.hpp"
#include "host/projection/summary.hpp"

namespace shoal {

class InMemoryRun {
 public:
  // It reuses `options.conditioned` if that is given. The study must outlive it.
  InMemoryRun(const Study& study, const RunOptions& options);

  Engine& engine() { return engine_; }
  Projector& projector() { return projector_; }
  Monitor& monitor() { return monitor_; }

  // Throws InputError if a model keeps no draw.
  void condition(const std::vector<int>& models, int first_replicate = 0);
  // Summarises some procedures over a set, on the study's number of replicates from this one on.
  Summary score(const Procedures& procedures, const ModelSet& set, int first_replicate = 0);
  // What the results of these models rest on, as notes.
  Names warnings(const std::vector<int>& models);
  // The first replicate of a second sample, which shares no draw with the study's.
  int fresh_replicate() const;

 private:
  const Study& study_;
  Monitor monitor_;
  Engine engine_;
  Projector projector_;
};

}  // namespace shoal

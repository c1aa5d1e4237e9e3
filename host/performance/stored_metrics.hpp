// Each replicate's metrics in a results file. Where it holds only summaries, they are projected
// again from its fits.
#pragma once

#include "host/projection/projector.hpp"
#include "host/results/reader.hpp"

namespace shoal {

class StoredMetrics {
 public:
  StoredMetrics(const ResultsFile& results, Engine& engine);

  // [procedure][replicate][column]
  std::vector<float> columns(int model, ProcedureGroup group) const;
  // Null if the file holds the values.
  Projector* projector() const { return projector_.get(); }
  // What values that are projected again rest on, if they may differ from the run's own.
  Names notes() const;

 private:
  const ResultsFile& results_;
  std::unique_ptr<Engine> in_double_;
  std::unique_ptr<Projector> projector_;
};

}  // namespace shoal

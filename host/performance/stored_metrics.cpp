#include "host/performance/stored_metrics.hpp"

#include "host/common/embedded.hpp"
#include "host/platform/machine.hpp"
#include "host/projection/summariser.hpp"

namespace shoal {

StoredMetrics::StoredMetrics(const ResultsFile& results, Engine& engine) : results_(results) {
  if (!results.summary_only()) return;
  if (results.provenance().double_precision)
    in_double_ = std::make_unique<Engine>(EngineOptions{"cpu", engine.threads(), true});
  projector_ = std::make_unique<Projector>(results.study(), results.fits(),
                                           in_double_ ? *in_double_ : engine,
                                           std::min(2e9, available_memory() / 3));
}

std::vector<float> StoredMetrics::columns(int model, ProcedureGroup group) const {
  const Study& study = results_.study();
  return projector_ ? project_columns(*projector_, study.procedures.only(group.members()), model, 1)
                    : read_columns(results_.file(), study, model, group);
}

Names StoredMetrics::notes() const {
  if (!projector_ || results_.file().text("/", "numerics") == numerics_digest()) return {};
  return {
      "Another version of Shoal made this file, which holds only summaries. Ties, comparisons, "
      "robustness tests and subsets are projected again by this version's arithmetic."};
}

}  // namespace shoal

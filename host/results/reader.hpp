// Reads a results file. Members throw InputError if it turns out to be damaged.
#pragma once

#include "host/projection/fits.hpp"
#include "host/projection/retrospective.hpp"
#include "host/projection/summary.hpp"
#include "host/results/schema.hpp"

namespace shoal {

// One model's metric columns for some procedures. It also serves a file that is being written.
std::vector<float> read_columns(const h5::File& file, const Study& study, int model,
                                ProcedureGroup group);

// Whether each of a model's first replicates was kept.
std::vector<bool> read_kept(const h5::File& file, int model, int replicates);

// The stored fits that this study's models need. Throws InputError, saying what has changed, unless
// the file has them all. Draws beyond the study's own are conditioned afresh.
FitSource stored_fits(const std::shared_ptr<const h5::File>& file, const Study& study);
// Any retrospectives that the file has of those fits, under this study's names.
std::vector<Retrospective> stored_retrospectives(const h5::File& file, const Study& study);

class ResultsFile {
 public:
  explicit ResultsFile(const std::filesystem::path& path);

  const h5::File& file() const { return *file_; }
  const Study& study() const { return study_; }
  const Provenance& provenance() const { return provenance_; }
  FitSource fits() const;
  bool summary_only() const { return provenance_.storage.summary_only; }

  // Throws InputError for a file that holds only a conditioning, or no metrics.
  void require_projections() const;
  void require_metrics() const;
  // The groups of procedures that are stored together, and so are quickest read together.
  std::vector<ProcedureGroup> groups() const;
  Summary summary(ProcedureGroup group) const;
  // By model.
  std::vector<WarningCounts> warnings() const;
  // False for a file from before warnings and missing values were counted.
  bool is_checked() const { return !provenance_.identity.empty(); }
  // [procedure][event], summed over the replicates.
  std::vector<std::int64_t> event_totals(int model) const;

  const Names& projected_series() const { return projected_; }
  int stored_replicates() const;
  // The name under which a model's series is stored in a group such as "history", if it is.
  std::optional<std::string> stored_name(const std::string& group, int model,
                                         const std::string& series) const;
  // [procedure][replicate][year]
  std::vector<float> projection(const std::string& series, int model, ProcedureGroup group,
                                Replicates replicates) const;
  // [replicate][...] of any array that has (om, replicate) as its first dimensions.
  std::vector<float> by_replicate(const std::string& path, int model, Replicates replicates) const;

 private:
  std::shared_ptr<const h5::File> file_;
  Provenance provenance_;
  Study study_;
  Names projected_;
};

}  // namespace shoal

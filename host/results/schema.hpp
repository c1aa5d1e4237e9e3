// The names in a results file. docs/results-file.md is the reference.
#pragma once

#include "host/projection/plan.hpp"
#include "host/results/hdf5.hpp"

namespace shoal {

inline constexpr int kFormatVersion = 1;

struct Schema {
  explicit Schema(const Study& study);

  Names history, reference;  // series
  Names parameters, derived_quantities;
};

const Names& event_names();
std::string yearly_path(const Metric& metric);
std::string fits_path(int conditioning);

// What makes a run, besides its input files.
struct Provenance {
  StudyOptions study;
  StorageOptions storage;
  bool double_precision = false;
  bool conditioning_only = false;
  // Everything that the values depend on. Files from before notes and counts of missing values were
  // kept have none.
  std::string identity;
};

// Root attributes and /study, which results files and shards' parts both have.
void write_provenance(h5::File& file, const Study& study, const Provenance& provenance);
// These throw InputError for a foreign, newer or damaged file.
Provenance read_provenance(const h5::File& file);
Study read_study(const h5::File& file);

}  // namespace shoal

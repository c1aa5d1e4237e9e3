// A study, read and checked: its operating models, procedures and metrics.
#pragma once

#include "host/operating_model/layout/layout.hpp"
#include "host/procedure/procedures.hpp"
#include "host/procedure/unit_procedure.hpp"
#include "host/study/grid.hpp"
#include "host/study/metrics/metrics.hpp"
#include "shoal/options.hpp"

namespace shoal {

struct OperatingModel {
  std::string name;
  Names levels;  // one for each factor
  double weight = 1;
  bool robustness = false;
  std::string test;
  ModelSpec spec;
  Layout layout;
  MetricCode metrics;
  int conditioning = 0;   // in Study::conditionings
  std::string overlay{};  // the [robustness] entry that is laid over it, if any
  Names notes{};          // those of the study's that its own keys gave rise to
  // The study's own, which its rules keep whatever metrics are used later.
  std::shared_ptr<const Definitions> definitions = std::make_shared<const Definitions>();

  // Both throw InputError. The second adds its formulas to code that starts with the metrics'.
  UnitProcedures read_procedure(const Node& entry) const;
  UnitProcedures read_procedure(const Node& entry, Code& code) const;
};

// A history that one or more operating models share.
struct Conditioning {
  std::string signature;
  int model = 0;  // the first that uses it
};

struct Study {
  Inputs inputs{"", {}};
  StudyOptions options;
  std::string name;
  std::string unit;  // of catch and biomass, for the report
  std::uint64_t seed = 1;
  int replicates = 0;
  int futures_per_draw = 1;
  Names factors;
  GridWording wording;
  Text description;
  std::vector<OperatingModel> models;
  std::vector<Conditioning> conditionings;
  Procedures procedures;
  MetricSet metrics;
  int metric_sets_edition = kMetricSetsEdition;
  Names notes;

  const Timeline& time() const { return models.front().spec.time; }
  int draws() const { return divide_up(replicates, futures_per_draw); }
  // Throws InputError, naming the nearest, if there is none.
  int find_model(const std::string& wanted) const;
  // Without those that only the other models gave rise to.
  Names notes_for(const std::vector<bool>& chosen) const;
  // Compiles other metrics for every model. Throws InputError.
  void use_metrics(MetricSet set);
};

// Throws one InputError that lists every problem found.
Study load_study(Inputs inputs, const StudyOptions& options = {});
// The same, for the options that a results file holds. Its settings mean just what they did when it
// was written, so none is laid over more operating models.
Study load_stored_study(Inputs inputs, const StudyOptions& options,
                        int metric_sets_edition = kMetricSetsEdition);

}  // namespace shoal

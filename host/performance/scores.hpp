// The metric values in a results file, for a choice of its models and procedures, under its own
// metrics or new ones.
#pragma once

#include "host/performance/stored_metrics.hpp"
#include "shoal/requests.hpp"

namespace shoal {

// Each throws InputError for a name that the study lacks, or if nothing is left.
std::vector<bool> chosen_models(const Study& study, const Selection& selection);
std::vector<int> chosen_procedures(const Study& study, const Selection& selection);

class Scores {
 public:
  // `new_metrics` is a TOML file of metrics or the name of a shipped set, or empty for the file's
  // own.
  Scores(const ResultsFile& results, const Selection& selection, const std::string& new_metrics,
         Engine& engine);

  const ResultsFile& results() const { return results_; }
  // With the metrics in use, and only as many replicates as they can be computed for.
  const Study& study() const { return rescored_ ? *rescored_ : results_.study(); }
  const std::vector<int>& procedures() const { return procedures_; }
  bool has_model(int model) const { return models_[model]; }
  const std::vector<bool>& models() const { return models_; }
  std::vector<bool> kept(int model) const {
    return read_kept(results_.file(), model, study().replicates);
  }
  // On how new metrics were read.
  const Names& notes() const { return notes_; }
  ModelSet chosen(const std::function<bool(const OperatingModel&)>& belongs) const;
  ModelSet reference() const;

  // Visits every stored group that has a chosen procedure, in order, with its summary over the set.
  void for_each_group(const ModelSet& set,
                      const std::function<void(ProcedureGroup, const Summary&)>& visit) const;
  // For a few procedures, with their influences.
  Summary summarise_few(const std::vector<int>& procedures, const ModelSet& set) const;
  std::vector<float> columns_of_few(int model, const std::vector<int>& procedures) const;

 private:
  std::vector<float> columns(int model, ProcedureGroup group) const;
  std::vector<float> recompute(int model, ProcedureGroup group) const;
  void use_new_metrics(const std::string& source);

  const ResultsFile& results_;
  Engine& engine_;
  StoredMetrics stored_;
  std::vector<bool> models_;
  std::vector<int> procedures_;
  std::optional<Study> rescored_;
  Names notes_;
  mutable std::optional<Projector> cached_;
};

// The reference set's results for the chosen procedures, and their order of merit.
struct Ranking {
  // `rank_by` may be empty.
  Ranking(const Scores& scores, const ModelSet& set, const std::string& rank_by);

  int metrics = 0, ranked_on = 0;
  std::vector<int> order;             // procedures, best first
  std::vector<Estimate> mean, worst;  // [procedure][metric]
  std::vector<double> unexplained;    // likewise: see Summary
  std::vector<double> best;           // likewise: the model's value at the other end from `worst`
  std::vector<char> satisfactory, is_reference;
  int satisfactory_count = 0;  // of the candidates

  const Estimate& mean_of(int procedure, int metric) const {
    return mean[static_cast<std::size_t>(procedure) * metrics + metric];
  }
  const Estimate& worst_of(int procedure, int metric) const {
    return worst[static_cast<std::size_t>(procedure) * metrics + metric];
  }
  double unexplained_of(int procedure, int metric) const {
    return unexplained[static_cast<std::size_t>(procedure) * metrics + metric];
  }
  int candidates() const {
    return static_cast<int>(
        std::ranges::count_if(order, [&](int p) { return is_reference[p] == 0; }));
  }
  // Whether no other candidate is at least as good on all these metrics, and better on one.
  bool is_non_dominated(const Study& study, int procedure, const std::vector<int>& on) const;
};

// Throws InputError if there is none.
int find_metric(const Study& study, const std::string& name);

}  // namespace shoal

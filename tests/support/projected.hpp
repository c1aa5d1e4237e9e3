// A study's trajectories, projected in memory.
#pragma once

#include "host/run/in_memory_run.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {

// Every procedure on every replicate of one model. Years are calendar years.
class Projected {
 public:
  explicit Projected(Study study, int model = 0, const EngineOptions& engine = {"cpu", 2});

  const Study& study() const { return study_; }
  const OmRows& om() const { return *om_; }
  const Outcome& outcome() const { return outcome_; }
  // Any series, in the history or the projection.
  double operator()(const std::string& series, int year, int procedure = 0,
                    int replicate = 0) const;
  std::vector<double> across_replicates(const std::string& series, int year,
                                        int procedure = 0) const;
  double metric(int metric, int procedure = 0, int replicate = 0) const;
  int events(kernel::Event event, int procedure = 0, int replicate = 0) const;
  double derived_quantity(const std::string& name, int replicate = 0) const;
  double parameter(const std::string& name, int replicate = 0) const;

 private:
  Study study_;
  int model_;
  Names series_;
  std::shared_ptr<const OmRows> om_;
  Outcome outcome_;
};

// Fails the test unless every back end gives the scalar one's bits, on one thread and on three.
void expect_identical_backends(const Study& study);

}  // namespace shoal::test

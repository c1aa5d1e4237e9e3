// Catch advice: the procedures applied to the real data, by the kernel's own rule code.
#pragma once

#include "host/results/reader.hpp"
#include "host/sweep/engine.hpp"
#include "kernels/cpu/trace.hpp"

namespace shoal {

struct AdviceRequest {
  std::optional<int> year;  // of the TAC; by default the first that the latest data allow
  Names last_tacs;          // TONNES, or AREA=TONNES
  std::filesystem::path new_catch, new_indices;
  bool off_cycle = false;  // decide even in a year between a procedure's decisions
};

// The first reference model. Advice takes its fleets, indices and timetable.
const OperatingModel& advising_model(const Study& study);

// That model's data, with the new tables laid over them.
struct RealData {
  Data data;
  Names notes;
};
RealData real_data(const Study& study, const AdviceRequest& request);

struct Advice {
  int year = 0;
  Names notes;
  struct OfProcedure {
    std::string name;
    std::vector<kernel::RuleStep> steps;
    int next_decision = 0;  // if this year has none, so that the last TAC stands
    bool sets_tac = true;

    // The last step of this name in a unit, or missing.
    double step(int unit, const std::string& step_name) const;
  };
  std::vector<OfProcedure> procedures;
  Names units;
};

// Throws InputError.
Advice advise(const Study& study, const RealData& real, const AdviceRequest& request);
std::string describe_advice(const Study& study, const Advice& advice);
std::string advice_as_csv(const Advice& advice);

// One real observation against what was projected for it.
struct Circumstance {
  std::string procedure, index;
  int year = 0;
  double observed = 0, low = 0, median = 0, high = 0, share_below = 0;
  bool exceptional() const { return observed < low || observed > high; }
};

// For every observation that the results did not have. `level` is the chance that all of one
// index's observations fall within their intervals if the projections are right.
std::vector<Circumstance> check_circumstances(const ResultsFile& results,
                                              const ModelSpec& observed_by, const Data& data,
                                              const Names& procedures, double level,
                                              Engine& engine);
std::string describe_circumstances(const std::vector<Circumstance>& checks, double level);

}  // namespace shoal

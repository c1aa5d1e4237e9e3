// Catch advice: the procedures applied to the real data, by the kernel's own rule code.
#pragma once

#include "host/projection/engine.hpp"
#include "host/results/reader.hpp"
#include "shoal/findings.hpp"
#include "shoal/requests.hpp"

namespace shoal {

// The first reference model. Advice takes its fleets, indices and timetable.
const OperatingModel& advising_model(const Study& study);

// That model's data, with the new tables laid over them.
struct RealData {
  Data data;
  Names notes;
};
RealData real_data(const Study& study, const AdviceRequest& request);

// Throws InputError.
Advice advise(const Study& study, const RealData& real, const AdviceRequest& request);
std::string describe_advice(const Study& study, const Advice& advice);
// For every observation that the results did not have. `level` is the chance that all of one
// index's observations fall within their intervals if the projections are right.
std::vector<Circumstance> check_circumstances(const ResultsFile& results,
                                              const ModelSpec& observed_by, const Data& data,
                                              const Names& procedures, double level,
                                              Engine& engine);
std::string describe_circumstances(const std::vector<Circumstance>& checks, double level);

}  // namespace shoal

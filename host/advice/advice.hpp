// Catch advice: the procedures applied to the real data, by the kernel's own rule code.
#pragma once

#include "host/advice/real_observations.hpp"
#include "host/projection/engine.hpp"
#include "host/results/reader.hpp"
#include "shoal/findings.hpp"
#include "shoal/requests.hpp"

namespace shoal {

// Throws InputError.
Advice advise(const Study& study, const RealObservations& real, const AdviceRequest& request,
              const RunOptions& options = {});
std::string describe_advice(const Study& study, const Advice& advice);
// For every observation that the results did not have, and every catch of a projected year. `level`
// is the chance that all of one series' observations fall within their intervals if the projections
// are right.
std::vector<Circumstance> check_circumstances(const ResultsFile& results,
                                              const RealObservations& real, const Names& procedures,
                                              double level, Engine& engine, Names& notes);
std::string describe_circumstances(const std::vector<Circumstance>& checks, double level);
// As SVG. Empty if there are none.
std::string draw_circumstances(const std::vector<Circumstance>& checks);

}  // namespace shoal

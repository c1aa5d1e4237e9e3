// What the report shows of the Monte Carlo error.
#include "host/report/data.hpp"

namespace shoal::report {

// The first view's values, had the run stopped at fewer replicates.
Json convergence(const Context& context) {
  constexpr int kSteps = 16;
  Study fewer = context.study();
  const int replicates = std::min(fewer.replicates, 5000), procedures = count_of(context.detailed);
  const std::size_t width = fewer.metrics.columns(), each = width * fewer.replicates;
  const ModelSet& set = context.views[0].set;
  std::map<int, std::vector<float>> columns;
  for (const int model : set.models)
    columns[model] = context.scores.columns_of_few(model, context.detailed);
  Json counts = Json::array(), values = Json::array();
  for (int step = 1; step <= std::min(kSteps, replicates); ++step) {
    fewer.replicates = replicates * step / std::min(kSteps, replicates);
    const ColumnSource first_ones = [&](int model) {
      std::vector<float> part;
      for (int p = 0; p < procedures; ++p)
        part.insert(part.end(), &columns[model][p * each],
                    &columns[model][p * each] + width * fewer.replicates);
      std::vector<bool> kept = context.scores.kept(model);
      kept.resize(fewer.replicates);
      return ModelColumns{part, kept};
    };
    const Summary summary = summarise(fewer, first_ones, procedures, set, Coverage::kSetOnly);
    counts.push_back(fewer.replicates);
    for (int p = 0; p < procedures; ++p) {
      for (int m = 0; m < summary.metrics; ++m)
        values[p][m].push_back(rounded(summary.mean[summary.cell(p, m)].value));
    }
  }
  return {{"replicates", counts}, {"values", values}};
}

}  // namespace shoal::report

#include "host/analysis/selftest.hpp"

#include <chrono>
#include <cstring>

#include "host/analysis/trial.hpp"
#include "host/common/embedded.hpp"
#include "host/run/assemble.hpp"

namespace shoal {
namespace {

struct Results {
  std::vector<Outcome> outcomes;
  std::vector<Estimate> summary;
};

Results project_all(const Study& study, const FitSource& fits, const EngineOptions& options) {
  Engine engine(options);
  Projector projector(study, fits, engine);
  const Names series = series_of_kind(study, {Series::Kind::kDynamic});
  Results results{std::vector<Outcome>(study.models.size()), {}};
  parallel_for(engine.threads(), study.models.size(), [&](std::size_t m) {
    results.outcomes[m] = projector.project(
        {static_cast<int>(m), {0, study.replicates}, {0, study.procedures.size()}},
        study.procedures, series, study.replicates);
  });
  const Summary summary = summarise(
      study,
      [&](int m) {
        return ModelColumns{results.outcomes[m].columns,
                            kept_replicates(study, fits, m, 0, study.replicates)};
      },
      study.procedures.size(), ModelSet::reference(study), Coverage::kEveryModel, engine);
  results.summary = summary.by_model;
  results.summary.insert(results.summary.end(), summary.mean.begin(), summary.mean.end());
  return results;
}

bool identical(const Results& a, const Results& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return std::equal(a.outcomes.begin(), a.outcomes.end(), b.outcomes.begin(),
                    [](const Outcome& x, const Outcome& y) { return x.same_as(y); }) &&
         std::equal(a.summary.begin(), a.summary.end(), b.summary.begin(),
                    [&](const Estimate& x, const Estimate& y) {
                      return same(x.value, y.value) && same(x.se, y.se);
                    });
}

}  // namespace

std::vector<Study> selftest_studies() {
  constexpr std::string_view kFolder = "selftest/";
  Inputs::Files files;
  for (const auto& [name, text] : embedded_files()) {
    if (name.starts_with(kFolder)) files[std::string(name.substr(kFolder.size()))] = text;
  }
  std::vector<Study> studies;
  for (const auto& [name, text] : files) {
    if (name.ends_with(".toml")) studies.push_back(load_study({name, files}));
  }
  if (studies.empty()) throw std::logic_error("this program was built without its test studies.");
  return studies;
}

std::vector<BackendCheck> compare_backends(const Study& study, const Names& backends, int threads) {
  if (study.procedures.size() == 0) throw InputError("the study has no procedures to project.");
  const FitSource fits =
      remembering([&](DrawSet draw_set) { return condition_draws(study, draw_set); });
  const Results expected = project_all(study, fits, {"scalar", threads});
  std::vector<BackendCheck> checks;
  for (const std::string& backend : backends)
    checks.push_back({backend, identical(expected, project_all(study, fits, {backend, threads}))});
  return checks;
}

double measure_throughput(const Study& study, const RunOptions& options, double seconds) {
  if (study.procedures.size() == 0) throw InputError("the study has no procedures to project.");
  Trial trial(study, options);
  const Plan plan(study, metrics_only());
  const Replicates range = plan.range(0);
  trial.projector().om(0, range);
  // Pieces are as large as a big sweep's, with the study's procedures spread evenly through them.
  const int count = std::max(1, static_cast<int>(plan.largest_group));
  const Procedures procedures = study.procedures.sample(count);
  const auto project = [&](std::size_t /*task*/) {
    trial.projector().project({0, range, {0, count}}, procedures);
  };
  parallel_for(trial.engine().threads(), trial.engine().threads(),
               project);  // warms the caches, and starts a GPU

  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  std::atomic<std::size_t> pieces = 0;
  run_tasks(
      trial.engine().threads(),
      [&] { return pieces == 0 || elapsed() < seconds ? std::optional(pieces++) : std::nullopt; },
      project);
  return static_cast<double>(pieces) * count * range.count * study.time().future_years() /
         elapsed();
}

}  // namespace shoal

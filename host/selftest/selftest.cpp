#include "host/selftest/selftest.hpp"

#include "host/common/embedded.hpp"
#include "host/common/text_table.hpp"
#include "host/projection/summariser.hpp"
#include "host/run/assemble.hpp"

namespace shoal {
namespace {

struct Projections {
  std::vector<Outcome> outcomes;
  std::vector<Estimate> summary;
  std::vector<std::int64_t> events;
};

Projections project_all(const Study& study, const FitSource& fits, const EngineOptions& options) {
  Engine engine(options);
  Projector projector(study, fits, engine, 1e9);
  const Names series = series_of_kind(study, {Series::Kind::kDynamic});
  Projections results{std::vector<Outcome>(study.models.size()), {}, {}};
  parallel_for(engine.threads(), study.models.size(), [&](std::size_t m) {
    results.outcomes[m] = projector.project(
        {static_cast<int>(m), {0, study.replicates}, {0, study.procedures.size()}},
        study.procedures, series, study.replicates);
  });
  const Summary summary =
      project_summary(projector, study.procedures,
                      {.set = ModelSet::reference(study), .threads = engine.threads()});
  results.events = summary.events;
  results.summary = summary.by_model;
  results.summary.insert(results.summary.end(), summary.mean.begin(), summary.mean.end());
  return results;
}

bool identical(const Projections& a, const Projections& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return a.events == b.events &&
         std::equal(a.outcomes.begin(), a.outcomes.end(), b.outcomes.begin(),
                    [](const Outcome& x, const Outcome& y) { return x.same_as(y); }) &&
         std::equal(a.summary.begin(), a.summary.end(), b.summary.begin(),
                    [&](const Estimate& x, const Estimate& y) {
                      return same(x.value, y.value) && same(x.se, y.se);
                    });
}

}  // namespace

std::vector<Study> selftest_studies() {
  const Files files = embedded_folder("selftest/");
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
  const Projections expected = project_all(study, fits, {"scalar", threads});
  std::vector<BackendCheck> checks;
  for (const std::string& backend : backends)
    checks.push_back(
        {study.name, backend, identical(expected, project_all(study, fits, {backend, threads}))});
  return checks;
}

SelfTest test_backends(std::span<const Study> studies, const RunOptions& options) {
  Names backends = present_backends();
  backends.erase(backends.begin());  // the scalar one is the standard
  std::vector<Names> rows{{"Against the scalar back end"}};
  rows[0].insert(rows[0].end(), backends.begin(), backends.end());
  SelfTest test;
  for (const Study& study : studies) {
    stop_if_set(options.stop);
    rows.push_back({study.name});
    for (const BackendCheck& check : compare_backends(study, backends, options.engine.threads)) {
      rows.back().emplace_back(check.identical ? "identical" : "DIFFERENT");
      test.checks.push_back(check);
    }
  }
  test.text = line_up(rows);
  if (position(backends, "cuda") < 0) test.text += "cuda was not tested: " + why_no_gpu() + ".\n";
  test.text += test.passed() ? "Every back end gives the same bits.\n"
                             : "A back end differs from the scalar one. Do not use its results.\n";
  return test;
}

}  // namespace shoal

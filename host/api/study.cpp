#include "shoal/study.hpp"

#include "host/advice/advice.hpp"
#include "host/common/embedded.hpp"
#include "host/run/resources.hpp"
#include "host/run/run.hpp"
#include "host/selftest/selftest.hpp"
#include "host/selftest/throughput.hpp"
#include "host/tuning/eqsim.hpp"
#include "host/tuning/tune.hpp"
#include "shoal/shoal.hpp"

namespace shoal {

std::string version() { return std::string(program_version()); }

void StorageOptions::keep(const std::string& what) {
  const Names valid{"trajectories", "metrics", "summary"};
  if (position(valid, what) < 0)
    throw InputError("--store: there is no choice " + quote(what) + ". " + suggest(what, valid));
  trajectories = what == "trajectories";
  summary_only = what == "summary";
  if (!trajectories && (!series.empty() || replicates))
    throw InputError(
        "--series and --store-replicates choose trajectories, so they cannot go with --store " +
        what + ".");
}

LoadedStudy::LoadedStudy(Study study) : study_(std::make_shared<const Study>(std::move(study))) {}

LoadedStudy::LoadedStudy(const std::filesystem::path& file, const StudyOptions& options)
    : study_(std::make_shared<const Study>(load_study(Inputs::from_disk(file), options))) {}

LoadedStudy LoadedStudy::from_memory(const StudyFiles& files, const StudyOptions& options) {
  return LoadedStudy(
      load_study(Inputs::from_memory(files.study, files.files, files.folder), options));
}

std::string LoadedStudy::name() const { return study_->name; }
Names LoadedStudy::oms() const { return names_of(study_->models); }
Names LoadedStudy::mps() const { return study_->procedures.names(); }
Names LoadedStudy::metrics() const { return names_of(study_->metrics.metrics); }
Names LoadedStudy::notes() const { return study_->notes; }

StudyFiles LoadedStudy::files() const {
  return {study_->inputs.files(), study_->inputs.study_name()};
}

std::vector<std::filesystem::path> LoadedStudy::paths() const { return study_->inputs.paths(); }

RunEstimate LoadedStudy::check(const RunOptions& options) const {
  return estimate_run(*study_, options);
}

void LoadedStudy::condition(const std::filesystem::path& output, const RunOptions& options) const {
  condition_study(*study_, output, options);
}

void LoadedStudy::run(const std::filesystem::path& output, const RunOptions& options) const {
  run_study(*study_, output, options);
}

Tuning LoadedStudy::tune(const TuneRequest& request, const RunOptions& options) const {
  return shoal::tune(*study_, request, options);
}

Advice LoadedStudy::advise(const AdviceRequest& request, const RunOptions& options) const {
  const RealObservations real(*study_, request);
  Advice advice = shoal::advise(*study_, real, request, options);
  if (!request.results.empty()) {
    Engine engine(options.engine, {}, options.stop);
    advice.circumstances =
        check_circumstances(ResultsFile(request.results), real, study_->options.mps, request.level,
                            engine, advice.notes);
    advice.figure = draw_circumstances(advice.circumstances);
  }
  advice.text = describe_advice(*study_, advice);
  if (!request.results.empty())
    advice.text += describe_circumstances(advice.circumstances, request.level);
  return advice;
}

ReferencePoints LoadedStudy::reference_points(const ReferencePointRequest& request,
                                              const RunOptions& options) const {
  return simulate_reference_points(*study_, request, options);
}

SelfTest LoadedStudy::selftest(const RunOptions& options) const {
  return test_backends({study_.get(), 1}, options);
}

Speed LoadedStudy::speed(double seconds, const RunOptions& options) const {
  return compare_speeds(*study_, options, seconds);
}

SelfTest selftest(const RunOptions& options) { return test_backends(selftest_studies(), options); }

Files starter_study() { return embedded_folder("starter/"); }

}  // namespace shoal

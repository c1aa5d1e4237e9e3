// The commands that compute: they start from a study, or from the parts of a run.
#include <fmt/core.h>

#include <iostream>

#include "host/analysis/notes.hpp"
#include "host/analysis/retrospective.hpp"
#include "host/analysis/selftest.hpp"
#include "host/analysis/throughput.hpp"
#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/cli/mpi_ranks.hpp"
#include "host/common/text_table.hpp"
#include "host/run/resources.hpp"
#include "host/run/run.hpp"
#include "host/sweep/machine.hpp"

namespace shoal::cli {
namespace {

void settle_options(Arguments& arguments, Console& console) {
  if (arguments.quiet) console.silence();
  arguments.run.engine.double_precision = arguments.precision == "double";
  StorageOptions& storage = arguments.run.storage;
  storage.trajectories = arguments.store == "trajectories";
  storage.summary_only = arguments.store == "summary";
  if (!storage.trajectories && (!storage.series.empty() || storage.replicates))
    throw InputError(
        "--series and --store-replicates choose trajectories, so they cannot go with --store " +
        arguments.store + ".");
  if (arguments.shard.empty()) return;
  const Names numbers = split(arguments.shard, '/');
  const double part = to_number(numbers.front()).value_or(0),
               parts = to_number(numbers.back()).value_or(0);
  if (numbers.size() != 2 || part != std::floor(part) || parts != std::floor(parts) || part < 1 ||
      part > parts || parts > 1e6) {
    throw InputError(
        fmt::format("--shard {}: write it as I/N, with I from 1 to N.", quote(arguments.shard)));
  }
  std::tie(arguments.run.shard, arguments.run.shards) =
      std::pair(static_cast<int>(part), static_cast<int>(parts));
}

Study load(Arguments& arguments, Console& console) {
  settle_options(arguments, console);
  Study study = load_study(Inputs::from_disk(arguments.input), arguments.study);
  if (arguments.retrospective > 0 && arguments.run.shards > 0)
    throw InputError("--retrospective needs every draw, so it cannot go with --shard.");
  if (arguments.retrospective > 0) check_retrospective(study, arguments.retrospective);
  for (const std::string& note : study.notes) console.note("note: " + note);
  return study;
}

std::string describe_feeding(const Throughput& gpu, const Throughput& cpu) {
  return fmt::format(
      "Host's processor time for each procedure: {:.1f} microseconds, {:.1f}% of the CPU back "
      "end's\nThreads in a launch, on average: {}\nDevice allocations: {}\nGlobal loads: only a "
      "profiler can count them on a card. docs/performance.md gives the command.\n",
      1e6 * gpu.host_seconds, 100 * gpu.host_seconds / cpu.host_seconds,
      with_commas(gpu.threads_per_launch), gpu.allocations);
}

int print_results(Arguments& arguments, Console& console) {
  console.note((arguments.run.update ? "Up to date: " : "Wrote ") + arguments.output + ".");
  if (arguments.run.shards > 0) return 0;
  const ResultsFile results(arguments.output);
  // A summary's table projects its few procedures again. That seldom repays starting a card.
  const bool is_large = results.summary_only() && !results.provenance().double_precision &&
                        count_of(results.study().models) * 1.0 * results.study().replicates > 1e4;
  Engine engine({is_large ? arguments.run.engine.backend : "cpu", arguments.run.engine.threads});
  if (results.study().procedures.size() == 0) {
    std::cout << describe_conditioning(results) << std::flush;
  } else if (!results.study().metrics.metrics.empty()) {
    write_table(results, {}, engine, std::cout);
  } else {
    std::cout << describe_notes(
        notes_on_models(results, std::vector(results.study().models.size(), true)));
  }
  if (arguments.retrospective > 0)
    std::cout << describe(
        retrospectives(results.study(), results.fits(), arguments.retrospective, arguments.run));
  return 0;
}

template <class Go>
int run_in_processes(Arguments& arguments, const Go& go) {
  Console console;
  arguments.processes = join_ranks();
  Processes& processes = *arguments.processes;
  if (!processes.is_leader()) console.silence();
  if (const std::string help = launch_help(processes); !help.empty() && arguments.shard.empty())
    std::cerr << "note: " + help + '\n';
  console.attach(arguments.run);
  std::optional<Study> study;
  processes.together([&] { study = load(arguments, console); });
  go(*study, arguments.output, arguments.run, processes);
  study.reset();
  return processes.is_leader() ? print_results(arguments, console) : 0;
}

}  // namespace

int run(Arguments& arguments) { return run_in_processes(arguments, run_study); }
int condition(Arguments& arguments) { return run_in_processes(arguments, condition_study); }

int merge(Arguments& arguments) {
  Console console;
  settle_options(arguments, console);
  console.attach(arguments.run);
  merge_parts({arguments.parts.begin(), arguments.parts.end()}, arguments.output, arguments.run);
  return print_results(arguments, console);
}

int check(Arguments& arguments) {
  Console console;
  const Study study = load(arguments, console);
  const Plan plan(study, arguments.run.storage);
  const Resources resources(study, plan);
  Engine engine(arguments.run.engine);
  std::cout
      << fmt::format(
             "{}\nThe study is valid.\nSize:    {}\nMemory:  about {}, of {} available\nDisk:    "
             "about {}, and as much again for checkpoints while it runs\n",
             study.name, describe_size(study, plan), as_bytes(resources.memory(engine.threads())),
             as_bytes(available_memory()), as_bytes(resources.file_bytes))
      << std::flush;
  const ExpectedSeconds seconds = expected_seconds(study, plan, engine);
  std::cout << fmt::format(
      "Time:    about {} to condition and {} to project, from a timed sample\n{}\n",
      as_duration(seconds.conditioning), as_duration(seconds.projecting), engine.description());
  return 0;
}

int tune(Arguments& arguments) {
  Console console;
  const Study study = load(arguments, console);
  console.attach(arguments.run);
  const Tuning tuning = shoal::tune(study, arguments.tune, arguments.run);
  std::cout << describe_tuning(study, tuning);
  return std::all_of(tuning.results.begin(), tuning.results.end(),
                     [](const Tuned& tuned) { return tuned.met; })
             ? 0
             : 1;
}

int advise(Arguments& arguments) {
  Console console;
  const Study study = load(arguments, console);
  const RealData real = real_data(study, arguments.advice);
  const Advice advice = shoal::advise(study, real, arguments.advice);
  for (const std::string& note : advice.notes) {
    if (arguments.table.csv) console.note("note: " + note);
  }
  std::string text = arguments.table.csv ? advice_as_csv(advice) : describe_advice(study, advice);
  if (!arguments.results.empty()) {
    Engine engine(arguments.run.engine);
    text += describe_circumstances(
        check_circumstances(ResultsFile(arguments.results), advising_model(study).spec, real.data,
                            arguments.study.mps, arguments.level, engine),
        arguments.level);
  }
  std::cout << text;
  return 0;
}

int selftest(Arguments& arguments) {
  Console console;
  Names backends = present_backends();
  backends.erase(backends.begin());  // the scalar one is the standard
  if (!arguments.input.empty() && !arguments.study.replicates) arguments.study.replicates = 19;
  const std::vector<Study> studies =
      arguments.input.empty() ? selftest_studies() : std::vector{load(arguments, console)};
  std::vector<Names> rows{{"Against the scalar back end"}};
  rows[0].insert(rows[0].end(), backends.begin(), backends.end());
  bool passed = true;
  for (const Study& study : studies) {
    rows.push_back({study.name});
    for (const BackendCheck& result :
         compare_backends(study, backends, arguments.run.engine.threads)) {
      rows.back().emplace_back(result.identical ? "identical" : "DIFFERENT");
      passed = passed && result.identical;
    }
  }
  std::cout << line_up(rows);
  if (position(backends, "cuda") < 0) std::cout << "cuda was not tested: " << why_no_gpu() << ".\n";
  std::cout << (passed ? "Every back end gives the same bits.\n"
                       : "A back end differs from the scalar one. Do not use its results.\n");
  return passed ? 0 : 1;
}

int speed(Arguments& arguments) {
  Console console;
  const Study study = load(arguments, console);
  const std::string asked = arguments.run.engine.backend;
  const std::string no_gpu = asked == "auto" ? why_no_gpu() : "";
  const bool is_gpu = asked == "cuda" || asked == "emulated";
  const Names backends = asked == "auto" ? (no_gpu.empty() ? Names{"cpu", "cuda"} : Names{"cpu"})
                         : is_gpu        ? Names{"cpu", asked}
                                         : Names{asked};
  std::vector<Names> rows{{"Back end", "Threads", "Trajectory-years a second", "Ratio"}};
  std::vector<Throughput> found;
  for (const std::string& backend : backends) {
    arguments.run.engine.backend = backend;
    const Throughput& own =
        found.emplace_back(measure_throughput(study, arguments.run, arguments.seconds));
    rows.push_back({own.backend, std::to_string(own.threads), with_commas(own.trajectory_years),
                    fmt::format("{:.2f}", own.trajectory_years / found[0].trajectory_years)});
  }
  std::cout << study.name << '\n' << line_up(rows);
  if (found.size() > 1) std::cout << '\n' << describe_feeding(found[1], found[0]);
  if (!no_gpu.empty()) std::cout << "There is no usable GPU: " << no_gpu << ".\n";
  return 0;
}

}  // namespace shoal::cli

// The commands that compute: they start from a study, or from the parts of a run.
#include <iostream>
#include <sstream>

#include "commands.hpp"
#include "console.hpp"
#include "mpi_ranks.hpp"

namespace shoal::cli {
namespace {

void read_shard(const std::string& text, RunOptions& options) {
  std::istringstream words(text);
  char slash = 0;
  words >> options.shard >> slash >> options.shards;
  if (!words || !words.eof() || slash != '/' || options.shard < 1 ||
      options.shard > options.shards || options.shards > 1'000'000)
    throw InputError("--shard " + quote(text) + ": write it as I/N, with I from 1 to N.");
}

void settle_options(Arguments& arguments, Console& console) {
  if (arguments.quiet) console.silence();
  arguments.run.engine.double_precision = arguments.precision == "double";
  arguments.run.storage.keep(arguments.store);
  if (!arguments.shard.empty()) read_shard(arguments.shard, arguments.run);
}

LoadedStudy load(Arguments& arguments, Console& console) {
  settle_options(arguments, console);
  LoadedStudy study(arguments.input, arguments.study);
  for (const std::string& note : study.notes()) console.note("note: " + note);
  return study;
}

int print_results(Arguments& arguments, Console& console) {
  console.note((arguments.run.update ? "Up to date: " : "Wrote ") + arguments.output + ".");
  if (arguments.run.shards == 0) std::cout << Results(arguments.output).summary(arguments.run);
  return 0;
}

int run_in_processes(Arguments& arguments, decltype(&LoadedStudy::run) go) {
  Console console;
  arguments.processes = join_ranks();
  Processes& processes = *(arguments.run.processes = arguments.processes.get());
  if (!processes.is_leader()) console.silence();
  if (const std::string help = launch_help(processes); !help.empty() && arguments.shard.empty())
    std::cerr << "note: " + help + '\n';
  console.attach(arguments.run);
  std::optional<LoadedStudy> study;
  processes.together([&] { study = load(arguments, console); });
  std::invoke(go, *study, arguments.output, arguments.run);
  study.reset();
  return processes.is_leader() ? print_results(arguments, console) : 0;
}

}  // namespace

int run(Arguments& arguments) { return run_in_processes(arguments, &LoadedStudy::run); }
int condition(Arguments& arguments) { return run_in_processes(arguments, &LoadedStudy::condition); }

int merge(Arguments& arguments) {
  Console console;
  settle_options(arguments, console);
  console.attach(arguments.run);
  merge_parts({arguments.parts.begin(), arguments.parts.end()}, arguments.output, arguments.run);
  return print_results(arguments, console);
}

int check(Arguments& arguments) {
  Console console;
  const LoadedStudy study = load(arguments, console);
  std::cout << study.check(arguments.run).text;
  return 0;
}

int tune(Arguments& arguments) {
  Console console;
  const LoadedStudy study = load(arguments, console);
  console.attach(arguments.run);
  const Tuning tuning = study.tune(arguments.tune, arguments.run);
  std::cout << tuning.text;
  arguments.save(tuning.frames(), study.paths());
  return tuning.met() ? 0 : 1;
}

int advise(Arguments& arguments) {
  Console console;
  const LoadedStudy study = load(arguments, console);
  const Advice advice = study.advise(arguments.advice, arguments.run);
  for (const std::string& note : advice.notes) {
    if (arguments.table.csv) console.note("note: " + note);
  }
  const Frames frames = advice.frames();
  std::cout << (arguments.table.csv ? frames.at("steps").csv() : advice.text);
  std::vector<std::filesystem::path> inputs = study.paths();
  inputs.insert(inputs.end(), {arguments.advice.new_catch, arguments.advice.new_indices});
  for (const std::string& stated : arguments.advice.new_data)
    inputs.emplace_back(stated.substr(stated.find('=') + 1));
  arguments.save(frames, inputs);
  arguments.save(advice.figure, inputs);
  return 0;
}

int reference_points(Arguments& arguments) {
  Console console;
  const LoadedStudy study = load(arguments, console);
  console.attach(arguments.run);
  const ReferencePoints points = study.reference_points(arguments.points, arguments.run);
  std::cout << points.text;
  arguments.save(points.frames(), study.paths());
  arguments.save(points.figure, study.paths());
  return 0;
}

int selftest(Arguments& arguments) {
  Console console;
  if (!arguments.study.replicates) arguments.study.replicates = 19;
  const SelfTest test = arguments.input.empty() ? shoal::selftest(arguments.run)
                                                : load(arguments, console).selftest(arguments.run);
  std::cout << test.text;
  return test.passed() ? 0 : 1;
}

int speed(Arguments& arguments) {
  Console console;
  const LoadedStudy study = load(arguments, console);
  std::cout << study.speed(arguments.seconds, arguments.run).text;
  return 0;
}

}  // namespace shoal::cli

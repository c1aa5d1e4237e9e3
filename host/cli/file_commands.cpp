// The commands that read a results file, and those that write a study.
#include <fmt/core.h>

#include <iostream>

#include "host/analysis/replay.hpp"
#include "host/cli/commands.hpp"
#include "host/common/embedded.hpp"
#include "host/import/import.hpp"
#include "host/report/report.hpp"
#include "host/run/durable.hpp"

namespace shoal::cli {
namespace {

namespace fs = std::filesystem;

Selection selection_of(const Arguments& arguments) {
  return {arguments.study.oms, arguments.study.mps, arguments.table.selection.where};
}

void write_to_output(const Arguments& arguments, const std::function<void(std::ostream&)>& write) {
  check_output(arguments.output, arguments.run.force);
  if (std::error_code error; fs::equivalent(arguments.input, arguments.output, error))
    throw InputError("the output would replace the results file. Choose another name.");
  write_output(arguments.output, arguments.run.force, write);
  if (!arguments.quiet) std::cerr << "Wrote " << arguments.output << ".\n";
}

void write_study(const fs::path& folder, const Inputs::Files& files, bool force) {
  write_folder(folder, files, force);
  std::cout << fmt::format("Wrote a study. Run it with:\n  shoal run {} -o {}\n",
                           (folder / "study.toml").string(), (folder / "results.h5").string());
}

}  // namespace

int table(Arguments& arguments) {
  const ResultsFile results(arguments.input);
  Engine engine({"cpu", arguments.run.engine.threads});
  arguments.table.selection = selection_of(arguments);
  Names notes = results.study().notes;
  if (results.study().procedures.size() == 0 && !arguments.table.csv) {
    std::cout << describe_conditioning(results);
  } else {
    for (std::string& note : write_table(results, arguments.table, engine, std::cout))
      notes.push_back(std::move(note));
  }
  for (const std::string& note : notes) {
    if (!arguments.quiet) std::cerr << "note: " + note + '\n';
  }
  return 0;
}

int report(Arguments& arguments) {
  const ResultsFile results(arguments.input);
  Engine engine({"cpu", arguments.run.engine.threads});
  write_to_output(arguments, [&](std::ostream& out) {
    out << make_report(results, {arguments.study.mps, arguments.table.rank_by}, engine);
  });
  return 0;
}

int export_results(Arguments& arguments) {
  const ResultsFile results(arguments.input);
  arguments.exporting.selection = selection_of(arguments);
  if (arguments.output.empty()) {
    export_csv(results, arguments.exporting, std::cout);
  } else {
    write_to_output(arguments,
                    [&](std::ostream& out) { export_csv(results, arguments.exporting, out); });
  }
  return 0;
}

int replay(Arguments& arguments) {
  const ResultsFile results(arguments.input);
  results.require_projections();
  const Study& study = results.study();
  const auto one = [](const Names& given, int choices, const char* flag) {
    if (given.size() > 1 || (given.empty() && choices > 1))
      throw InputError(fmt::format("name one with {}.", flag));
    return !given.empty();
  };
  const int model = one(arguments.study.oms, count_of(study.models), "--om")
                        ? study.find_model(arguments.study.oms[0])
                        : 0;
  const int procedure = one(arguments.study.mps, study.procedures.size(), "--mp")
                            ? study.procedures.find(arguments.study.mps[0])
                            : 0;
  std::cout << describe_replay(results, {model, procedure, arguments.replicate - 1});
  return 0;
}

int init(Arguments& arguments) {
  constexpr std::string_view kFolder = "starter/";
  Inputs::Files files;
  for (const auto& [name, text] : embedded_files()) {
    if (name.starts_with(kFolder)) files[std::string(name.substr(kFolder.size()))] = text;
  }
  write_study(arguments.input, files, arguments.run.force);
  return 0;
}

int import_study(Arguments& arguments) {
  const Imported imported =
      import_assessments({arguments.parts.begin(), arguments.parts.end()}, arguments.importing);
  std::cout << describe_import(imported);
  write_study(arguments.output, imported.files, arguments.run.force);
  return 0;
}

}  // namespace shoal::cli

// The commands that read a results file, and those that write a study.
#include <iostream>

#include "commands.hpp"

namespace shoal::cli {
namespace {

Selection selection_of(const Arguments& arguments) {
  return {arguments.study.oms, arguments.study.mps, arguments.table.selection.where};
}

int wrote_output(const Arguments& arguments) {
  if (!arguments.quiet) std::cerr << "Wrote " << arguments.output << ".\n";
  return 0;
}

void write_study(const std::filesystem::path& folder, const Files& files, bool force,
                 const std::vector<std::filesystem::path>& inputs = {}) {
  write_folder(folder, files, force, inputs);
  std::cout << "Wrote a study. Run it with:\n  shoal run " << (folder / "study.toml").string()
            << " -o " << (folder / "results.h5").string() << '\n';
}

std::string only_one(const Names& given, const std::string& flag) {
  if (given.size() > 1) throw InputError("name one with " + flag + ".");
  return given.empty() ? "" : given[0];
}

}  // namespace

int table(Arguments& arguments) {
  arguments.table.selection = selection_of(arguments);
  for (const std::string& note :
       Results(arguments.input).write_table(std::cout, arguments.table, arguments.run)) {
    if (!arguments.quiet) std::cerr << "note: " + note + '\n';
  }
  return 0;
}

int report(Arguments& arguments) {
  Results(arguments.input).write_report(arguments.output, arguments.report, arguments.run);
  return wrote_output(arguments);
}

int export_results(Arguments& arguments) {
  const Results results(arguments.input);
  arguments.exporting.selection = selection_of(arguments);
  if (!arguments.topic.empty()) {
    std::cout << results.about(arguments.topic).csv();
  } else if (arguments.output.empty()) {
    results.export_csv(std::cout, arguments.exporting);
  } else {
    results.write_csv(arguments.output, arguments.exporting, arguments.run);
    return wrote_output(arguments);
  }
  return 0;
}

int replay(Arguments& arguments) {
  std::cout << Results(arguments.input)
                   .replay(only_one(arguments.study.oms, "--om"),
                           only_one(arguments.study.mps, "--mp"), arguments.replicate - 1);
  return 0;
}

int init(Arguments& arguments) {
  write_study(arguments.input, starter_study(), arguments.run.force);
  return 0;
}

int import_study(Arguments& arguments) {
  const Imported imported =
      import_assessments({arguments.parts.begin(), arguments.parts.end()}, arguments.importing);
  std::cout << imported.text;
  write_study(arguments.output, imported.files, arguments.run.force, imported.inputs);
  arguments.save(imported.frames(), imported.inputs);
  return 0;
}

}  // namespace shoal::cli

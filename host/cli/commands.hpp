// What each command does once its flags are read. Each returns the exit status.
#pragma once

#include <shoal/shoal.hpp>

namespace shoal::cli {

struct Arguments {
  std::string input, output;
  Names parts;
  StudyOptions study;
  RunOptions run;
  std::string store = "trajectories", precision = "single", shard;
  bool quiet = false;
  std::string tables;            // a folder for a command's figures, as CSV
  std::filesystem::path figure;  // for its picture, as SVG
  std::string topic;

  TableOptions table;
  ExportOptions exporting;
  ImportOptions importing;
  ReportOptions report;
  TuneRequest tune;
  AdviceRequest advice;
  ReferencePointRequest points;
  int replicate = 1;
  double seconds = 2;

  // Lives until the program ends, so that a rank's message is out before the job is.
  std::unique_ptr<Processes> processes;

  // Does nothing unless --tables was given.
  void save(const Frames& frames, const std::vector<std::filesystem::path>& inputs) const {
    Files files;
    for (const auto& [name, frame] : frames) files[name + ".csv"] = frame.csv();
    if (!tables.empty()) write_folder(tables, files, run.force, inputs);
  }
  // Likewise for --figure.
  void save(const std::string& svg, const std::vector<std::filesystem::path>& inputs) const {
    if (!figure.empty() && !svg.empty())
      write_folder(std::filesystem::absolute(figure).parent_path(),
                   {{figure.filename().string(), svg}}, run.force, inputs);
  }
};

// study_commands.cpp
int run(Arguments& arguments);
int condition(Arguments& arguments);
int merge(Arguments& arguments);
int check(Arguments& arguments);
int tune(Arguments& arguments);
int advise(Arguments& arguments);
int reference_points(Arguments& arguments);
int selftest(Arguments& arguments);
int speed(Arguments& arguments);

// file_commands.cpp
int table(Arguments& arguments);
int report(Arguments& arguments);
int export_results(Arguments& arguments);
int replay(Arguments& arguments);
int init(Arguments& arguments);
int import_study(Arguments& arguments);

}  // namespace shoal::cli

// What each command does once its flags are read. Each returns the exit status.
#pragma once

#include "host/analysis/advice.hpp"
#include "host/analysis/export.hpp"
#include "host/analysis/performance_table.hpp"
#include "host/analysis/tune.hpp"
#include "host/run/processes.hpp"

namespace shoal::cli {

struct Arguments {
  std::string input, output;
  Names parts;
  StudyOptions study;
  RunOptions run;
  std::string store = "trajectories", precision = "single", shard;
  bool quiet = false;
  int retrospective = 0;  // years

  TableOptions table;
  ExportOptions exporting;
  ImportOptions importing;
  TuneRequest tune;
  AdviceRequest advice;
  std::string results;  // that `advise` checks new observations against
  double level = 0.95;
  int replicate = 1;
  double seconds = 2;

  // Lives until the program ends, so that a rank's message is out before the job is.
  std::unique_ptr<Processes> processes;
};

// study_commands.cpp
int run(Arguments& arguments);
int condition(Arguments& arguments);
int merge(Arguments& arguments);
int check(Arguments& arguments);
int tune(Arguments& arguments);
int advise(Arguments& arguments);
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

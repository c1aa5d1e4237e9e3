// Progress and notes, on standard error: a bar on a terminal, and plain lines in a log.
#pragma once

#include <shoal/options.hpp>

namespace shoal::cli {

class Console {
 public:
  Console();
  ~Console() { clear_bar(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void silence() { silent_ = true; }
  void note(const std::string& text);
  void progress(const Progress& progress);
  // Routes a run's progress and notes here, and lets SIGINT, SIGTERM and SIGUSR1 stop it cleanly.
  void attach(RunOptions& options);

 private:
  void clear_bar();

  bool terminal_, silent_ = false, bar_showing_ = false;
  double shown_at_ = 0;  // seconds into the stage
};

}  // namespace shoal::cli

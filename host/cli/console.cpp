#include "console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>

namespace shoal::cli {
namespace {

std::atomic<bool> stop_requested = false;

// A second Ctrl-C ends the program at once, which loses only the pieces in hand.
void request_stop(int signal_number) {
  if (stop_requested.exchange(true) && signal_number == SIGINT) _exit(1);
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 100;
}

}  // namespace

Console::Console() : terminal_(isatty(STDERR_FILENO) != 0) {}

void Console::clear_bar() {
  if (bar_showing_) std::cerr << "\r\033[K";
  bar_showing_ = false;
}

void Console::note(const std::string& text) {
  if (silent_) return;
  clear_bar();
  std::cerr << text + '\n';
}

void Console::progress(const Progress& progress) {
  if (progress.done == 0) shown_at_ = 0;
  if (progress.done >= progress.total) return note(progress.stage + ": " + describe(progress));
  // A log gets fewer lines as a run goes on.
  const double gap = terminal_ ? 0.1 : std::clamp(progress.seconds / 5, 5.0, 300.0);
  if (silent_ || progress.done == progress.resumed || progress.seconds - shown_at_ < gap) return;
  shown_at_ = progress.seconds;
  if (!terminal_) return note(progress.stage + ": " + describe(progress));
  constexpr int kBarWidth = 20;
  std::string bar(static_cast<std::size_t>(progress.done / progress.total * kBarWidth), '#');
  bar.resize(kBarWidth, ' ');
  const std::string line = progress.stage + " [" + bar + "] " + describe(progress);
  std::cerr << "\r\033[K" + line.substr(0, terminal_width() - 1);
  bar_showing_ = true;
}

void Console::attach(RunOptions& options) {
  options.on_note = [this](const std::string& text) { note(text); };
  options.on_progress = [this](const Progress& now) { progress(now); };
  options.stop = &stop_requested;
  struct sigaction action {};
  action.sa_handler = request_stop;
  action.sa_flags = SA_RESTART;
  for (const int signal_number : {SIGINT, SIGTERM, SIGUSR1})
    sigaction(signal_number, &action, nullptr);
}

}  // namespace shoal::cli

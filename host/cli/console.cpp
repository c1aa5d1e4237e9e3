#include "host/cli/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "host/common/text.hpp"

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

std::string as_rate(double per_second) {
  if (per_second >= 1e6) return fmt::format("{:.1f}M/s", per_second / 1e6);
  return per_second >= 1e4 ? fmt::format("{:.0f}k/s", per_second / 1e3)
                           : fmt::format("{:.0f}/s", per_second);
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
  const Clock::time_point now = Clock::now();
  if (progress.done == 0) started_ = shown_ = now;
  const double seconds = std::chrono::duration<double>(now - started_).count();
  const double rate = (progress.done - progress.resumed) / std::max(seconds, 1e-6);
  if (progress.done >= progress.total) {
    note(fmt::format("{}: {} {} in {} ({}){}", progress.stage, with_commas(progress.total),
                     progress.unit, as_duration(seconds), as_rate(rate),
                     progress.resumed > 0
                         ? fmt::format(", {} of them resumed", with_commas(progress.resumed))
                         : ""));
    return;
  }
  // A log gets fewer lines as a run goes on.
  const double gap = terminal_ ? 0.1 : std::clamp(seconds / 5, 5.0, 300.0);
  if (silent_ || rate == 0 || std::chrono::duration<double>(now - shown_).count() < gap) return;
  shown_ = now;
  const double share = progress.done / progress.total;
  const std::string status = fmt::format("{:3.0f}% of {} {}, {}, {} left", 100 * share,
                                         with_commas(progress.total), progress.unit, as_rate(rate),
                                         as_duration((progress.total - progress.done) / rate));
  if (!terminal_) return note(fmt::format("{}: {}", progress.stage, trim(status)));
  constexpr int kBarWidth = 20;
  const std::string line =
      fmt::format("{} [{:<{}}] {}", progress.stage,
                  std::string(static_cast<std::size_t>(share * kBarWidth), '#'), kBarWidth, status);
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

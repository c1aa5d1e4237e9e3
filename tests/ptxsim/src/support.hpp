// Short names, settings from the environment, and the one way to fail.
#pragma once

#include <unistd.h>

#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace ptxsim {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

inline constexpr int kFaultStatus = 86;
inline constexpr u8 kPoison = 0xFF;  // a NaN as a float, and -1 as an integer

[[gnu::format(printf, 1, 2)]] inline std::string format(const char* pattern, ...) {
  char text[4096];
  va_list values;
  va_start(values, pattern);
  std::vsnprintf(text, sizeof text, pattern, values);
  va_end(values);
  return text;
}

// Ends the process, so that the program under test cannot catch or ignore the fault.
[[noreturn]] inline void fail(const std::string& message) {
  std::fprintf(stderr, "\nptxsim: %s\n", message.c_str());
  _exit(kFaultStatus);
}

inline std::string text_setting(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? "" : text;
}

inline u64 number_setting(const char* name, u64 otherwise) {
  const std::string text = text_setting(name);
  if (text.empty()) return otherwise;
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != 0 || !(value >= 0)) fail(format("%s must be a number, not %s", name, text.c_str()));
  return static_cast<u64>(value);
}

// README.md explains each.
struct Settings {
  int devices = number_setting("PTXSIM_DEVICES", 1);
  u64 memory = number_setting("PTXSIM_MEMORY", 40e9);
  u64 fail_allocation = number_setting("PTXSIM_FAIL_ALLOCATION", 0);
  u64 fail_launch = number_setting("PTXSIM_FAIL_LAUNCH", 0);
  u64 fail_kernel = number_setting("PTXSIM_FAIL_KERNEL", 0);
  bool eager = number_setting("PTXSIM_EAGER", 0);
  bool reverse = number_setting("PTXSIM_REVERSE", 0);
  bool allow_inexact = number_setting("PTXSIM_ALLOW_INEXACT", 0);
  bool skip_kernels = number_setting("PTXSIM_SKIP_KERNELS", 0);
  u64 l1_share = number_setting("PTXSIM_L1_SHARE", 12 << 10);
  u64 l2_share = number_setting("PTXSIM_L2_SHARE", 24 << 10);
  std::string omit = text_setting("PTXSIM_OMIT");
  std::string report = text_setting("PTXSIM_REPORT");
  std::string dump = text_setting("PTXSIM_DUMP");

  static bool is_busy(int device) {
    return number_setting(format("PTXSIM_BUSY_%d", device).c_str(), 0) != 0;
  }
  static int capability(int device) {
    return number_setting(format("PTXSIM_CAPABILITY_%d", device).c_str(),
                          number_setting("PTXSIM_CAPABILITY", 80));
  }
};

// State that must outlive the static destructors of the program under test.
template <class T>
T& the() {
  static T* const instance = new T;
  return *instance;
}

inline const Settings& settings() { return the<Settings>(); }

}  // namespace ptxsim

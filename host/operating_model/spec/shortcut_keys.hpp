// The keys of the shortcut's errors, which a procedure may state and an operating model replace.
#pragma once

#include <array>

#include "host/input/section.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {

struct ShortcutKeys {
  struct Error {
    std::optional<double> bias, log_sd;
  };

  std::array<Error, kernel::kNoises> errors;  // the stock's own bias is not among them
  std::optional<double> autocorrelation, age_correlation;
  std::vector<double> age_log_sd;
  std::optional<int> regime_delay;
  std::optional<bool> sees_recruits;

  // Takes every key that the other states.
  void replace_with(const ShortcutKeys& other);
};

// The keys of the errors after the stock's own, in the order of kernel::Noise.
const Names& shortcut_error_names();
ShortcutKeys read_shortcut_keys(Section& section);
// One number, or a list of them. Empty if the key is absent.
std::vector<double> number_or_list(Section& section, std::string_view key, Range range);

}  // namespace shoal

#include "host/operating_model/spec/shortcut_keys.hpp"

#include "host/common/size_caps.hpp"

namespace shoal {

void ShortcutKeys::replace_with(const ShortcutKeys& other) {
  const auto take = [](auto& own, const auto& theirs) { own = theirs ? theirs : own; };
  for (int noise = 0; noise < kernel::kNoises; ++noise) {
    take(errors[noise].bias, other.errors[noise].bias);
    take(errors[noise].log_sd, other.errors[noise].log_sd);
  }
  take(autocorrelation, other.autocorrelation), take(age_correlation, other.age_correlation);
  take(regime_delay, other.regime_delay), take(sees_recruits, other.sees_recruits);
  if (!other.age_log_sd.empty()) age_log_sd = other.age_log_sd;
}

const Names& shortcut_error_names() {
  static const Names names{"f", "biomass_points", "f_points"};
  return names;
}

std::vector<double> number_or_list(Section& section, std::string_view key, Range range) {
  const Node* stated = section.find(key);
  if (stated == nullptr || stated->is(Node::Kind::kArray)) return section.numbers(key, range);
  return {section.number(key, range).value_or(range.low)};
}

ShortcutKeys read_shortcut_keys(Section& section) {
  ShortcutKeys keys;
  keys.errors[kernel::kStatusNoise].log_sd = section.number("log_sd", {0, 3});
  keys.autocorrelation = section.number("autocorrelation", {-0.99, 0.99});
  for (int noise = 1; noise < kernel::kNoises; ++noise) {
    Section own = section.child(shortcut_error_names()[noise - 1]);
    keys.errors[noise] = {own.number("bias", {0.01, 100}), own.number("log_sd", {0, 3})};
  }
  Section ages = section.child("ages");
  keys.age_log_sd = number_or_list(ages, "log_sd", {0, 3});
  keys.age_correlation = ages.number("correlation", {-1, 1});
  keys.regime_delay = section.whole("regime_delay", 0, size_caps::kYears);
  if (section.has("sees_recruits")) keys.sees_recruits = section.flag("sees_recruits", true);
  return keys;
}

}  // namespace shoal

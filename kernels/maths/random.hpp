// Counter-based random numbers. A draw depends only on what it is, never on what was drawn before,
// so all models and procedures share their draws and a study can grow without changing them.
#pragma once

#include <Random123/philox.h>

#include <cstdint>

namespace shoal::kernel {

struct DrawKey {
  std::uint64_t seed = 0;
  std::uint64_t name = 0;  // a hash of the name of what is drawn
  std::uint32_t replicate = 0;
  std::int32_t step = 0;  // a calendar year, or a count within one draw
};

// Uniform on the open interval (0, 1).
inline double uniform(const DrawKey& key) {
  const auto low = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
  const r123::Philox4x32::ctr_type counter{
      {key.replicate, static_cast<std::uint32_t>(key.step), low(key.name), low(key.name >> 32)}};
  const auto bits = r123::Philox4x32()(counter, {{low(key.seed), low(key.seed >> 32)}});
  const std::uint64_t top = ((static_cast<std::uint64_t>(bits[0]) << 32) | bits[1]) >> 12;
  return (static_cast<double>(top) + 0.5) * 0x1p-52;
}

}  // namespace shoal::kernel

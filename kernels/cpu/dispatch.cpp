#include "kernels/cpu/target.hpp"

namespace shoal::kernel {

const std::vector<CpuTarget>& cpu_targets() {
  static const std::vector<CpuTarget> targets = [] {
    std::vector<CpuTarget> found;
#if defined(SHOAL_NO_SIMD)
    // The quick build has only the scalar back end.
#elif defined(__x86_64__)
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512cd")) {
      found.push_back(avx512_target());
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      found.push_back(avx2_target());
#elif defined(__aarch64__)
    found.push_back(neon_target());
#endif
    found.push_back(scalar_target());
    return found;
  }();
  return targets;
}

}  // namespace shoal::kernel

#include "kernels/cpu/launch.hpp"
#include "kernels/cpu/paired_lane.hpp"
#include "kernels/cpu/vector_lane.hpp"

namespace shoal::kernel {

CpuTarget avx2_target() {
  using Arch = xsimd::fma3<xsimd::avx2>;
  return make_target<Vector<float, Arch>, Vector<double, Arch>, Paired<Vector<float, Arch>>>(
      "avx2");
}

}  // namespace shoal::kernel

#include "kernels/cpu/launch.hpp"
#include "kernels/cpu/vector_lane.hpp"

namespace shoal::kernel {

CpuTarget avx512_target() {
  using Arch = xsimd::avx512f;
  return make_target<Vector<float, Arch>, Vector<double, Arch>>("avx512");
}

}  // namespace shoal::kernel

#include "kernels/cpu/launch.hpp"
#include "kernels/cpu/vector_lane.hpp"

namespace shoal::kernel {

CpuTarget neon_target() {
  using Arch = xsimd::neon64;
  return make_target<Vector<float, Arch>, Vector<double, Arch>>("neon");
}

}  // namespace shoal::kernel

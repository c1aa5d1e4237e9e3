#include "kernels/cpu/launch.hpp"

namespace shoal::kernel {

CpuTarget scalar_target() { return make_target<float, double>("scalar"); }

}  // namespace shoal::kernel

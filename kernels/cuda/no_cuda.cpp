// Takes the place of cuda_system.cu in a build with no CUDA toolkit.
#include "kernels/backend.hpp"

namespace shoal::kernel {

Platform cuda_platform() { return {0, "this program was built without the CUDA toolkit"}; }

}  // namespace shoal::kernel

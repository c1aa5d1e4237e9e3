// Takes the place of cuda_system.cu in a build with no CUDA toolkit.
#include "kernels/backend.hpp"

namespace shoal::kernel {

DeviceList cuda_devices() { return {{}, "this program was built without the CUDA toolkit"}; }

std::unique_ptr<Backend> make_cuda_backend(int /*device*/) {
  throw DeviceError(cuda_devices().problem);
}

}  // namespace shoal::kernel

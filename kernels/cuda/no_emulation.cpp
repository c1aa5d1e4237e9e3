// Takes the place of emulated_system.cpp in a build with SHOAL_EMULATED off.
#include "kernels/backend.hpp"

namespace shoal::kernel {

Platform emulated_platform() { return {0, "this program was built without the emulated back end"}; }

}  // namespace shoal::kernel

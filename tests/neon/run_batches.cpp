// Built for Arm: runs what save_batches.cpp wrote on NEON, and compares every bit.
#include <cstring>

#include "kernels/cpu/target.hpp"
#include "tests/neon/batches.hpp"

namespace shoal::kernel {
namespace {

template <class T>
std::size_t differences(const PortableBatch<T>& batch, void (*launch)(const Batch<T>&, T*, T*)) {
  const std::vector<float> values = batch.run(launch, batch.expected_width());
  std::size_t count = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    count +=
        same_bits<std::uint32_t>(values[i]) != same_bits<std::uint32_t>(batch.expected[i]) ? 1 : 0;
  return count;
}

}  // namespace
}  // namespace shoal::kernel

int main() {
  using namespace shoal::kernel;
  PortableBatch<float> singles;
  PortableBatch<double> doubles;
  std::size_t compared = 0, different = 0;
  while (singles.read(std::cin) && doubles.read(std::cin)) {
    compared += singles.expected.size() + doubles.expected.size();
    different += differences(singles, neon_target().run_single) +
                 differences(doubles, neon_target().run_double);
  }
  std::cout << "NEON: " << different << " of " << compared
            << " values differ from the scalar back end's.\n";
  return compared > 0 && different == 0 ? 0 : 1;
}

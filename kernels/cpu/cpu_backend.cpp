#include "kernels/cpu/aligned.hpp"
#include "kernels/cpu/target.hpp"

namespace shoal::kernel {
namespace {

template <class T>
void run_with(void (*launch)(const Batch<T>&, T*, T*), const Batch<T>& batch) {
  AlignedVector<T> record(static_cast<std::size_t>(batch.record_rows) * kRowWidth);
  AlignedVector<T> scratch(static_cast<std::size_t>(batch.model->scratch_rows) * kRowWidth);
  launch(batch, record.data(), scratch.data());
}

}  // namespace

void run_batch(const CpuTarget& target, const Batch<float>& batch) {
  run_with(target.run_single, batch);
}
void run_batch(const CpuTarget& target, const Batch<double>& batch) {
  run_with(target.run_double, batch);
}

}  // namespace shoal::kernel

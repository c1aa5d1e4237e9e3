#include <algorithm>
#include <utility>

#include "kernels/backend.hpp"
#include "kernels/cpu/aligned.hpp"
#include "kernels/cpu/target.hpp"

namespace shoal::kernel {
namespace {

class CpuBackend final : public Backend {
 public:
  explicit CpuBackend(const CpuTarget& target) : target_(target) {}

  std::vector<std::int64_t> run(const Batch<float>& batch, std::uint64_t /*om_id*/) override {
    return run_with(target_.run_single, batch);
  }
  std::vector<std::int64_t> run(const Batch<double>& batch) override {
    return run_with(target_.run_double, batch);
  }

  void sort_segments(std::vector<float>& keys, std::vector<int>& tags, int length) override {
    std::vector<std::pair<float, int>> pairs(length);
    for (std::size_t first = 0; first < keys.size(); first += length) {
      for (int i = 0; i < length; ++i) pairs[i] = {keys[first + i], tags[first + i]};
      std::stable_sort(pairs.begin(), pairs.end(),
                       [](const auto& a, const auto& b) { return a.first < b.first; });
      for (int i = 0; i < length; ++i) std::tie(keys[first + i], tags[first + i]) = pairs[i];
    }
  }

 private:
  template <class T>
  static std::vector<std::int64_t> run_with(void (*launch)(const Batch<T>&, T*, T*),
                                            const Batch<T>& batch) {
    AlignedVector<T> record(static_cast<std::size_t>(batch.record_rows) * kRowWidth);
    AlignedVector<T> scratch(static_cast<std::size_t>(batch.model->scratch_rows) * kRowWidth);
    launch(batch, record.data(), scratch.data());

    std::vector<std::int64_t> totals(static_cast<std::size_t>(batch.procedure_count) * kEventCount);
    const float* count = batch.outputs[0].values;
    for (int p = 0; p < batch.procedure_count; ++p) {
      for (int replicate = 0; replicate < batch.replicates; ++replicate) {
        for (int event = 0; event < kEventCount; ++event, ++count) {
          if (*count > 0) totals[p * kEventCount + event] += static_cast<std::int64_t>(*count);
        }
      }
    }
    return totals;
  }

  CpuTarget target_;
};

}  // namespace

std::unique_ptr<Backend> make_cpu_backend(const CpuTarget& target) {
  return std::make_unique<CpuBackend>(target);
}

}  // namespace shoal::kernel

// Summarises on the host, one model at a time, so that only one's values need be held.
#pragma once

#include "kernels/summary/job.hpp"

namespace shoal::kernel {

class HostReducer {
 public:
  explicit HostReducer(const SummaryJob& job);

  // The job's models, in order. The values are [procedure][replicate][column].
  void add_model(const std::vector<float>& values, const std::vector<bool>& kept);
  Reduced finish();

 private:
  const SummaryJob& job_;
  int models_ = 0;
  Reduced reduced_;
  std::vector<std::vector<std::uint64_t>> pools_;  // [procedure][pool]: tagged keys, in order
  std::vector<float> keys_;
  std::vector<int> tags_;
};

}  // namespace shoal::kernel

#include "kernels/summary/host_reducer.hpp"

#include <algorithm>

#include "kernels/summary/statistics.hpp"

namespace shoal::kernel {
namespace {

constexpr std::uint32_t kSign = 0x80000000U;

// A whole number that sorts by the key and then by the tag, as a stable sort by key would.
std::uint64_t tagged(float key, int tag) {
  const auto bits = same_bits<std::uint32_t>(key);
  return std::uint64_t{(bits & kSign) != 0 ? ~bits : bits | kSign} << 32 |
         static_cast<std::uint32_t>(tag);
}

Sorted untag(const std::vector<std::uint64_t>& entries, std::vector<float>& keys,
             std::vector<int>& tags) {
  keys.resize(entries.size());
  tags.resize(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto bits = static_cast<std::uint32_t>(entries[i] >> 32);
    keys[i] = same_bits<float>((bits & kSign) != 0 ? bits & ~kSign : ~bits);
    tags[i] = static_cast<int>(entries[i] & ~kSign);
  }
  return {keys.data(), tags.data(), static_cast<int>(entries.size())};
}

}  // namespace

HostReducer::HostReducer(const SummaryJob& job)
    : job_(job), pools_(static_cast<std::size_t>(job.shape.procedures) * job.shape.pools) {
  reduced_.influence.resize(static_cast<std::size_t>(job.shape.procedures) * job.shape.metrics *
                            job.shape.clusters);
}

void HostReducer::add_model(const std::vector<float>& values, const std::vector<bool>& kept) {
  const SummaryShape& shape = job_.shape;
  const double weight = job_.weights[models_];
  std::vector<float> flags(shape.replicates);
  for (int r = 0; r < shape.replicates; ++r) flags[r] = kept[r] ? 0 : NAN;
  std::vector<double> terms(shape.clusters);
  std::vector<std::uint64_t> entries;
  double* influence = reduced_.influence.data();
  for (std::ptrdiff_t p = 0; p < shape.procedures; ++p) {
    const Replicated own{values.data() + p * shape.replicates * shape.columns, flags.data(), 1};
    for (const MetricRule& rule : job_.rules) {
      entries.resize(rule.sorted >= 0 ? shape.replicates : 0);
      for (int r = 0; r < std::ssize(entries); ++r)
        entries[r] =
            tagged(Sample(shape, rule, own, rule.column).key(r), models_ * shape.replicates + r);
      std::sort(entries.begin(), entries.end());
      reduced_.by_model.push_back(CellStatistics(shape, rule, own, terms.data())
                                      .estimate(untag(entries, keys_, tags_), weight));
      for (int c = 0; c < shape.clusters && weight > 0; ++c) influence[c] += weight * terms[c];
      influence += shape.clusters;
      if (rule.pool < 0 || weight == 0) continue;
      std::vector<std::uint64_t>& pool = pools_[p * shape.pools + rule.pool];
      pool.insert(pool.end(), entries.begin(), entries.end());
    }
  }
  ++models_;
}

Reduced HostReducer::finish() {
  const SummaryShape& shape = job_.shape;
  const std::ptrdiff_t cells = static_cast<std::ptrdiff_t>(shape.procedures) * shape.metrics;
  for (std::ptrdiff_t cell = 0; cell < cells && models_ > 0; ++cell) {
    const MetricRule& rule = job_.rules[cell % shape.metrics];
    std::vector<std::uint64_t> pool;
    if (rule.pool >= 0) pool.swap(pools_[cell / shape.metrics * shape.pools + rule.pool]);
    std::sort(pool.begin(), pool.end());
    reduced_.set.push_back(
        set_cell(shape, rule, {&reduced_.by_model[cell], cells, job_.weights.data(), models_},
                 untag(pool, keys_, tags_), &reduced_.influence[cell * shape.clusters]));
  }
  return std::move(reduced_);
}

}  // namespace shoal::kernel

#include "host/operating_model/spec/length_classes.hpp"

namespace shoal {
namespace {

constexpr int kMostClasses = 200;

const Samples& real_samples(const ModelSpec& spec, const LengthSampleSpec& sample) {
  return spec.data
      ->samples[sample.fleet >= 0 ? sample.fleet : count_of(spec.fleets) + sample.index];
}

double longest_fish(const ModelSpec& spec) {
  double longest = 1e-9;
  for (const StockSpec& stock : spec.stocks) {
    for (int sex = 0; sex < stock.sexes; ++sex) {
      const Growth& growth = stock.growth.value().of_sex(sex);
      const double linf =
          growth.table ? std::ranges::max(growth.table->values) : growth.linf.typical();
      longest = std::max(longest, linf * (1.1 + 3 * stock.length_cv));
    }
  }
  return longest;
}

}  // namespace

LengthClasses length_classes(const ModelSpec& spec, const LengthSampleSpec& sample) {
  const std::vector<double>& edges = real_samples(spec, sample).length_edges;
  const double longest = longest_fish(spec);
  LengthClasses classes{sample.above, sample.class_width.value_or(longest / 40)};
  for (int i = count_of(edges) - 1; i > 0 && !sample.class_width; --i) {
    if (0.5 * (edges[i - 1] + edges[i]) >= sample.above)
      classes = {edges[i - 1], edges[i] - edges[i - 1]};
  }
  const double range = longest - classes.first_edge;
  classes.width = std::max(classes.width, range / kMostClasses);
  classes.count = static_cast<int>(std::max(std::ceil(range / classes.width), 1.0));
  return classes;
}

std::map<int, double> real_mean_lengths(const ModelSpec& spec, const LengthSampleSpec& sample) {
  const Samples& real = real_samples(spec, sample);
  std::map<int, double> means;
  for (const auto& [year, seen] : real.mean_length) means[year] = seen.value;
  for (const auto& [year, composition] : real.lengths) {
    double fish = 0, lengths = 0;
    for (int i = 1; i < count_of(real.length_edges); ++i) {
      const double middle = 0.5 * (real.length_edges[i - 1] + real.length_edges[i]);
      fish += middle >= sample.above ? composition.shares[i] : 0;
      lengths += middle >= sample.above ? composition.shares[i] * middle : 0;
    }
    if (fish > 0) means[year] = lengths / fish;
  }
  std::erase_if(means, [&](const auto& entry) {
    return entry.first < spec.time.first_year || entry.first > spec.time.last_year();
  });
  return means;
}

}  // namespace shoal

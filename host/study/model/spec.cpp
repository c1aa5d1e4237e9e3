#include "host/study/model/spec.hpp"

namespace shoal {

const double* AgeTable::at(int draw, int time) const {
  const std::ptrdiff_t later = std::upper_bound(times.begin(), times.end(), time) - times.begin();
  return values.data() +
         ((draw % draws) * std::ssize(times) + std::max<std::ptrdiff_t>(later - 1, 0)) * ages;
}

double YearTable::at(int draw, int year) const {
  const auto found = values.find({draw % draws, year});
  return found == values.end() ? kMissing : found->second;
}

bool Curve::varies() const {
  return level.varies() || power.varies() || low.varies() || high.varies() || tail.varies() ||
         (table && table->times.size() > 1);
}

int ModelSpec::stock_of(const FleetSpec& fleet) const {
  for (int s = 0; s < count_of(stocks); ++s) {
    if (stocks[s].occurs_in(fleet.area)) return s;
  }
  return -1;
}

bool ModelSpec::follows(const IndexSpec& index, int stock) const {
  return (index.stock < 0 || index.stock == stock) &&
         (index.area < 0 || stocks[stock].occurs_in(index.area));
}

int ModelSpec::stock_of(const IndexSpec& index) const {
  for (int s = 0; s < count_of(stocks); ++s) {
    if (follows(index, s)) return s;
  }
  return -1;
}

}  // namespace shoal

// Values at age for each year and season in which they differ.
#pragma once

#include <span>
#include <vector>

#include "host/operating_model/spec/variation.hpp"

namespace shoal {

class AtAge {
 public:
  AtAge() = default;
  AtAge(int ages, Varies varies, const Timeline& time)
      : ages_(ages),
        first_year_(varies.by_year ? kernel::kMeanYear : 0),
        last_year_(std::min(varies.last_year, time.years)),
        seasons_(varies.by_season ? time.seasons : 1),
        values_(static_cast<std::size_t>(ages) * seasons_ * (last_year_ - first_year_ + 1)) {}

  // The years that it holds, kMeanYear among them if it varies by year.
  int first_year() const { return first_year_; }
  int last_year() const { return last_year_; }
  int seasons() const { return seasons_; }
  int times() const { return last_year_ + 1; }

  std::span<const double> operator[](kernel::When when) const {
    return {values_.data() + offset(when), static_cast<std::size_t>(ages_)};
  }
  std::span<const double> operator[](int year) const { return (*this)[kernel::When{year, 0}]; }
  std::span<double> edit(kernel::When when) {
    return {values_.data() + offset(when), static_cast<std::size_t>(ages_)};
  }

  // Calls `visit(when, values)` for each set that it holds.
  template <class Visit>
  void edit_each(const Visit& visit) {
    for (int year = first_year_; year <= last_year_; ++year) {
      for (int season = 0; season < seasons_; ++season)
        visit(kernel::When{year, season}, edit({year, season}));
    }
  }

 private:
  std::ptrdiff_t offset(kernel::When when) const {
    const int year = std::clamp(when.year, first_year_, last_year_) - first_year_;
    return static_cast<std::ptrdiff_t>(year * seasons_ + std::min(when.season, seasons_ - 1)) *
           ages_;
  }

  int ages_ = 0, first_year_ = 0, last_year_ = 0, seasons_ = 1;
  std::vector<double> values_;
};

}  // namespace shoal

// One replicate's biology and gear, with every distribution drawn and every curve evaluated.
#pragma once

#include <span>

#include "host/model/draws.hpp"
#include "host/model/ogives.hpp"

namespace shoal {

// Values at age for each year (or season), or one set for all.
class AtAge {
 public:
  AtAge() = default;
  AtAge(int ages, int times)
      : ages_(ages), times_(times), values_(static_cast<std::size_t>(ages) * times) {}

  int times() const { return times_; }
  std::span<const double> operator[](int time) const {
    return {values_.data() + offset(time), static_cast<std::size_t>(ages_)};
  }
  std::span<double> edit(int time) {
    return {values_.data() + offset(time), static_cast<std::size_t>(ages_)};
  }

 private:
  std::ptrdiff_t offset(int time) const {
    return static_cast<std::ptrdiff_t>(std::min(time, times_ - 1)) * ages_;
  }

  int ages_ = 0, times_ = 0;
  std::vector<double> values_;
};

// The stock-recruit curve for an R0 of 1. For another, divide beta by it.
struct RecruitCurve {
  kernel::RecruitmentCurve form = kernel::RecruitmentCurve::kBevertonHolt;
  double alpha = 0, beta = 0;

  // A.40. Negative where the stock cannot replace itself.
  double equilibrium(double ssb_per_recruit) const {
    const double replacement = alpha * ssb_per_recruit;
    return (form == kernel::RecruitmentCurve::kRicker ? std::log(replacement) : replacement - 1) /
           (beta * ssb_per_recruit);
  }
  bool operator==(const RecruitCurve&) const = default;
};

struct StockLife {
  std::vector<double> ages;
  AtAge length, weight, maturity, spawning_weight;
  AtAge mortality;             // for one step
  std::vector<AtAge> in_area;  // by season; empty where the stock does not occur
  Yearly longest;              // Linf, or the last length in a table
  Yearly steepness, r0_scale;
  kernel::RecruitmentCurve curve_form = kernel::RecruitmentCurve::kBevertonHolt;
  double sigma_r = 0;
  bool mortality_was_held = false;  // within its range
  double unfished_ssb_per_recruit = 0;
  std::optional<double> r0;  // if the study states it, or ssb0

  RecruitCurve curve(int year) const;
  double ssb0_per_r0(int year) const { return r0_scale[year] * unfished_ssb_per_recruit; }
};

// The shares of the fish met by a fleet that it lands, and that it kills (A.19, A.20).
struct Fate {
  AtAge landed, killed;
};

struct World {
  // `spec` must outlive it. Throws InputError for a draw that makes no sense.
  World(const ModelSpec& spec, const Draws& draws);

  const ModelSpec& spec;
  Draws draws;
  std::vector<StockLife> stocks;
  std::vector<std::vector<AtAge>> selectivity;  // [selectivity][stock], peaking at 1
  std::vector<std::vector<Fate>> fates;         // [fleet][stock]

  // Replaces the stated shape with an estimated one.
  void reshape(int id, int stock, const Ogive<double>& ogive);
  // What an ogive is a function of, and where its tail is given.
  std::span<const double> positions(const Curve& curve, int stock, int year) const;
  double top(const Curve& curve, int stock, int year) const;

  // What one fish adds to an index before its area, season and catchability are allowed for.
  std::vector<double> index_weights(const IndexSpec& index, int stock, int year) const;
  // The multiplier that the study puts on a year's recruits.
  double named_multiplier(int stock, int year) const;
  // M averaged over the mature fish, for a year.
  double adult_mortality(int stock, int year) const;

 private:
  void grow(int stock);
  void mature(int stock);
  void spread(int stock);
  void settle_unfished(int stock);
  AtAge evaluate(const Curve& curve, int stock) const;
  void scale_to_peak(int id, int stock);
  Fate fate(const FleetSpec& fleet, int stock) const;
  int times(bool varies) const { return varies ? draws.time.years + 1 : 1; }
};

}  // namespace shoal

// One replicate's biology and gear, with every distribution drawn and every curve evaluated.
#pragma once

#include <map>

#include "host/operating_model/state/at_age.hpp"
#include "host/operating_model/state/environment.hpp"
#include "host/operating_model/state/ogives.hpp"
#include "host/operating_model/state/sorting.hpp"
#include "host/operating_model/state/stock_recruit.hpp"

namespace shoal {

// One sex's fish that settled in one season.
struct MorphLife {
  Morph morph;
  AtAge length, weight, maturity, fecundity;
  AtAge mortality;             // for one step
  Yearly longest;              // Linf, or the last length in a table
  std::vector<AtAge> in_area;  // shares of the fish, or of the recruits if areas keep their fish
  AtAge recruit_share;         // one value: the morph's part of all the recruits
  std::map<std::pair<int, int>, AtAge> movement;  // from and to, staying included
};

struct StockLife {
  std::vector<double> ages;
  std::vector<MorphLife> morphs;
  DrawnCurve curve;
  double sigma_r = 0;

  double longest(int year) const {
    return std::max(morphs.front().longest[year], morphs.back().longest[year]);
  }
};

// What becomes of the fish that a fleet meets: they are landed, or discarded dead or alive.
struct Fate {
  AtAge landed, killed;  // shares
  AtAge landed_weight, discard_weight;
  AtAge ogive{};  // of a retention by length: its low, high and tail, and the Linf of that tail

  // What those are made of, which is kept only for procedures that change it.
  struct Parts {
    AtAge fish_kept, weight_kept;
    AtAge discarding;                     // the rate and the mortality
    AtAge landed_weight, discard_weight;  // before any sorting
  };
  Parts parts{};
};

struct DrawnModel {
  template <class T>
  using ByMorph = std::vector<std::vector<T>>;  // [stock][morph]

  // `spec` must outlive it. Throws InputError for a draw that makes no sense. Its stock-recruit
  // curves are anchored when a Simulator takes it.
  DrawnModel(const ModelSpec& spec, const Draws& draws);

  const ModelSpec& spec;
  Draws draws;
  std::vector<DrawnEnvironment> environment;
  std::vector<StockLife> stocks;
  std::vector<ByMorph<AtAge>> selectivity;
  std::vector<ByMorph<Fate>> fates;          // by fleet
  std::vector<ByMorph<AtAge>> index_weight;  // by index, where it has its own
  std::vector<double> estimated_q;           // by index, where it has a prior
  Names warnings;

  // Replaces the stated shape with an estimated one.
  void reshape(int id, int stock, const Curve& curve);
  void scale_mortality(int stock, double multiplier);
  // What an ogive is a function of, and where its tail is given. A curve by length that serves both
  // sexes is one curve, with its tail at the larger Linf.
  std::span<const double> positions(const Curve& curve, int stock, int morph,
                                    kernel::When when) const;
  double top(const Curve& curve, int stock, int morph, int year) const;
  // The share of an age's fish in each class of length that some edges divide. With a fleet, they
  // are the fish that it lands.
  std::vector<double> length_shares(std::optional<int> fleet, const kernel::Cell& cell,
                                    kernel::When when, int age,
                                    std::span<const double> edges) const;
  double mean_length(std::optional<int> fleet, const kernel::Cell& cell, kernel::When when,
                     int age) const;
  // Absent unless the fleet sorts its fish by length.
  std::optional<Sorting> sorting(int fleet, int stock, int morph, kernel::When when) const;
  // For the weights of the fleet's landings, and a mean length of 1.
  LengthSpread weight_spread(const FleetSpec& fleet, int stock, int morph) const;
  // What one fish adds to an index before its selectivity, area and catchability are allowed for.
  double index_weight_of(int index, int stock, int morph, kernel::When when, int age) const;
  // The multiplier that the study puts on a year's recruits.
  double named_multiplier(int stock, int year) const;
  // M averaged over the mature females, for a year.
  double adult_mortality(int stock, int year) const;

 private:
  // `fill(when, values)` may be asked for years before the first.
  template <class Fill>
  AtAge tabulate(int stock, int width, Varies varies, Resampled kind, const Fill& fill) const;
  AtAge evaluate(const Curve& curve, int stock, int morph, Varies varies, Resampled kind) const;
  const double* look_up(const AgeTable& table, Morph morph, kernel::When when) const;
  double years_old(int stock, Morph morph, int season, int age) const;
  void grow(int stock, int morph);
  void mature(int stock, int morph);
  void spread(int stock, int morph);
  void share_recruits(int stock, int morph);
  void find_movement(int stock, int morph);
  void scale_to_peak(int id, int stock);
  Fate fate(const FleetSpec& fleet, int stock, int morph) const;
  void sort_by_length(const FleetSpec& fleet, int stock, int morph, Fate& fate) const;
};

template <class Fill>
AtAge DrawnModel::tabulate(int stock, int width, Varies varies, Resampled kind,
                           const Fill& fill) const {
  const Timeline& time = draws.time;
  const std::optional<YearSpan>& source = Variation(spec, stock).source_years(kind);
  const std::uint64_t stream =
      !source ? 0
              : hash_of(kind == Resampled::kWithBiology ? "resampled biology"
                                                        : "resampled selectivity");
  AtAge result(width, varies, time);
  result.edit_each([&](kernel::When when, std::span<double> values) {
    if (source && when.year >= time.history_years)
      when.year =
          source->first - time.first_year +
          static_cast<int>(draws.uniform(stream, when.year) * (source->last - source->first + 1));
    if (when.year != kernel::kMeanYear) return fill(when, values);
    const YearSpan years =
        time.reference_years.value_or(YearSpan{time.first_year, time.first_year});
    std::vector<double> one(width);
    for (int year = years.first; year <= years.last; ++year) {
      fill(kernel::When{year - time.first_year, when.season}, std::span(one));
      for (int a = 0; a < width; ++a) values[a] += one[a] / (years.last - years.first + 1);
    }
  });
  return result;
}

}  // namespace shoal

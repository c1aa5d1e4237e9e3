// The one place that decides what differs by year and by season. The drawn model takes the sizes of
// its tables from here, and the layout those of its rows. Everything may differ by replicate.
#pragma once

#include "host/operating_model/spec/spec.hpp"

namespace shoal {

struct Varies {
  bool by_year = false;
  int last_year = 0;  // counted from the first; later years are like it
  bool by_season = false;

  Varies operator|(const Varies& other) const {
    return {by_year || other.by_year, std::max(last_year, other.last_year),
            by_season || other.by_season};
  }
};

// Which of a study's resampled years, if any, a quantity follows.
enum class Resampled { kNever, kWithBiology, kWithSelectivity };

// For one stock.
class Variation {
 public:
  Variation(const ModelSpec& spec, int stock)
      : spec_(spec), s_(stock), stock_(spec.stocks[stock]) {}

  static Varies always(const ModelSpec& spec) { return {true, spec.time.years, false}; }
  const std::optional<YearSpan>& source_years(Resampled kind) const;

  Varies length() const;
  Varies weight() const { return of(stock_.weight, Resampled::kWithBiology); }
  Varies mortality() const;
  Varies maturity() const;
  Varies fecundity() const;
  Varies share_in_areas() const;
  Varies recruit_shares() const;
  Varies movement() const;
  Varies recruit_curve() const;
  Varies selectivity(int id) const;
  Varies fate(const FleetSpec& fleet) const;
  // Of the lengths that a fleet keeps of one age.
  Varies sorting(const FleetSpec& fleet) const;
  // A fleet's or an index's own weights, by stock, or else `otherwise`.
  Varies weight_or(const std::vector<Curve>& own, Varies otherwise) const;
  Varies vulnerability(const FleetSpec& fleet) const;
  Varies index_weights(const IndexSpec& index) const;

  Varies of(const Parameter& parameter) const;
  Varies of(const Curve& curve, Resampled kind) const;

 private:
  Varies of(const AgeTable* table) const;
  Varies until(int calendar_year) const;
  Varies resampled(Varies varies, Resampled kind) const;

  const ModelSpec& spec_;
  int s_;
  const StockSpec& stock_;
};

}  // namespace shoal

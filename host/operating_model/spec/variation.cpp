#include "host/operating_model/spec/variation.hpp"

namespace shoal {

const std::optional<YearSpan>& Variation::source_years(Resampled kind) const {
  static const std::optional<YearSpan> none;
  return kind == Resampled::kWithBiology       ? spec_.resampled_biology
         : kind == Resampled::kWithSelectivity ? spec_.resampled_selectivity
                                               : none;
}

Varies Variation::until(int calendar_year) const {
  return {true, std::clamp(calendar_year - spec_.time.first_year, 0, spec_.time.years), false};
}

Varies Variation::resampled(Varies varies, Resampled kind) const {
  return varies.by_year && source_years(kind) ? varies | always(spec_) : varies;
}

Varies Variation::of(const Parameter& parameter) const {
  if (!parameter.trend.is_fixed_at(0) || !parameter.log_sd.is_fixed_at(0)) return always(spec_);
  return parameter.varies() ? until(parameter.knots.back().year) : Varies{};
}

Varies Variation::of(const AgeTable* table) const {
  if (table == nullptr) return {};
  const Varies by_season{false, 0, table->count(AgeTable::kSeason) > 1};
  return table->count(AgeTable::kYear) > 1
             ? by_season | until(table->levels[AgeTable::kYear].back())
             : by_season;
}

Varies Variation::of(const Curve& curve, Resampled kind) const {
  Varies varies = of(curve.level) | of(curve.power) | of(curve.low) | of(curve.high) |
                  of(curve.tail) | of(curve.table.get());
  if (!curve.blocks.empty()) varies = varies | until(curve.blocks.back());
  if (curve.uses_length()) varies = varies | length();
  if (curve.form == Curve::Form::kLorenzen) varies = varies | weight();
  return resampled(curve.male ? varies | of(*curve.male, kind) : varies, kind);
}

Varies Variation::length() const {
  Varies varies;
  for (int sex = 0; sex < stock_.sexes && stock_.growth; ++sex) {
    const Growth& growth = stock_.growth->of_sex(sex);
    varies = varies | (growth.table ? of(growth.table.get())
                                    : of(growth.linf) | of(growth.k) | of(growth.t0) |
                                          Varies{false, 0, stock_.ages_yearly});
  }
  return resampled(varies, Resampled::kWithBiology);
}

Varies Variation::mortality() const {
  const bool follows_environment =
      std::ranges::any_of(spec_.environment, [&](const EnvironmentSpec& series) {
        return series.acts_on(s_) && !series.on_m.is_fixed_at(0);
      });
  return of(stock_.m, Resampled::kWithBiology) | (follows_environment ? always(spec_) : Varies{});
}

Varies Variation::maturity() const {
  return stock_.has_maturity ? of(stock_.maturity, Resampled::kWithBiology)
                             : fecundity() | weight();
}

Varies Variation::fecundity() const {
  return stock_.fecundity ? of(*stock_.fecundity, Resampled::kWithBiology) : maturity() | weight();
}

Varies Variation::share_in_areas() const {
  Varies varies;
  for (const std::optional<Curve>& share : stock_.in_area)
    varies = share ? varies | of(*share, Resampled::kNever) : varies;
  return varies;
}

Varies Variation::recruit_shares() const {
  Varies varies = stock_.areas_keep_fish ? share_in_areas() : Varies{};
  for (const auto& season : stock_.settlement) varies = varies | of(season.second);
  return varies | of(stock_.female_share);
}

Varies Variation::movement() const {
  Varies varies;
  for (const auto& route : stock_.movement) varies = varies | of(route.second, Resampled::kNever);
  return varies;
}

Varies Variation::recruit_curve() const {
  if (stock_.pooled) return always(spec_);
  return of(stock_.recruitment.steepness) | of(stock_.recruitment.r0_scale);
}

Varies Variation::selectivity(int id) const {
  return id < 0 ? Varies{} : of(spec_.selectivities[id].by_stock[s_], Resampled::kWithSelectivity);
}

Varies Variation::fate(const FleetSpec& fleet) const {
  const Varies rates =
      resampled(of(fleet.discard_rate) | of(fleet.discard_mortality), Resampled::kWithSelectivity);
  return fleet.retention.empty() ? rates
                                 : rates | of(fleet.retention[s_], Resampled::kWithSelectivity);
}

Varies Variation::sorting(const FleetSpec& fleet) const {
  return spec_.sorts_by_length(fleet, s_) ? fate(fleet) : Varies{};
}

Varies Variation::weight_or(const std::vector<Curve>& own, Varies otherwise) const {
  return own.empty() ? otherwise : of(own[s_], Resampled::kWithBiology);
}

Varies Variation::vulnerability(const FleetSpec& fleet) const {
  return selectivity(fleet.selectivity) | fate(fleet) | weight_or(fleet.landed_weight, weight()) |
         weight_or(fleet.discard_weight, {});
}

Varies Variation::index_weights(const IndexSpec& index) const {
  using Measure = IndexSpec::Measure;
  if (stock_.pooled) return {};
  Varies varies = selectivity(index.selectivity);
  if (index.measures == Measure::kBiomass) varies = varies | weight_or(index.weight, weight());
  if (index.measures == Measure::kSsb || index.measures == Measure::kDepletion)
    varies = varies | fecundity();
  if (index.area >= 0 && !stock_.areas_keep_fish) varies = varies | share_in_areas();
  for (int s = 0; s < count_of(spec_.stocks) && index.measures == Measure::kDepletion; ++s)
    varies = varies | of(spec_.stocks[s].recruitment.r0_scale);
  return varies;
}

}  // namespace shoal

// The named series of a layout. Those that a projection writes come first.
#include <fmt/format.h>

#include "host/operating_model/layout/planner.hpp"

namespace shoal {

int Planner::name(const std::string& name, int row, Series::Kind kind) {
  layout_.series.push_back({name, row, kind});
  return row;
}

int Planner::series(const std::string& label, Series::Kind kind) {
  return name(label, rows(years_), kind);
}

// A lone stock's or unit's series go by the bare name too.
int Planner::own_series(const std::string& base, const std::string& owner, bool alone,
                        Series::Kind kind) {
  const int row = series(alone ? base : base + "." + owner, kind);
  if (alone && !owner.empty()) name(base + "." + owner, row, kind);
  return row;
}

int Planner::stock_series(const std::string& base, int s, Series::Kind kind) {
  return s < 0 ? series(base, kind)
               : own_series(base, spec_.stocks[s].name, model_.stocks == 1, kind);
}

int Planner::observed(int row, ObservedSeries::Kind kind, int owner, int age) {
  layout_.observed.push_back(
      {std::ranges::find(layout_.series, row, &Series::row)->name, row, kind, owner, age});
  return row;
}

void Planner::place_stock_series(int s) {
  const StockSpec& given = spec_.stocks[s];
  kernel::StockModel& stock = model_.stock[s];
  stock.series = {stock_series("ssb", s), stock_series("biomass", s), stock_series("recruits", s),
                  stock_series("catch", s), 0};
  stock.f = stock_series("f", s);
  if (spec_.needs.spr && !given.pooled) stock.spr = stock_series("spr", s);
  if (spec_.states_recruits(given)) stock.curve_recruits = rows(years_);
  stock.age_draws = given.age_draws;
  stock.aged_fish = static_cast<float>(given.aged_fish);
  if (given.age_draws == 0) return;
  stock.mean_age = observed(stock_series("mean_age", s), ObservedSeries::Kind::kMeanAge, s);
  stock.catch_at_age = om_;
  for (int a = 0; a < given.ages; ++a)
    observed(stock_series(fmt::format("catch_at_age_{}", given.first_age + a), s),
             ObservedSeries::Kind::kAgeCount, s, a);
}

void Planner::place_unit_series(int u) {
  const std::string& owner = spec_.units[u].name;
  kernel::UnitModel& unit = model_.unit[u];
  const bool alone = model_.units == 1;
  unit.available = unit.tac =
      observed(own_series("tac", owner, alone), ObservedSeries::Kind::kTac, u);
  unit.reported =
      observed(own_series("reported_catch", owner, alone), ObservedSeries::Kind::kCatch, u);
  if (spec_.needs.banking) {
    unit.available = own_series("available_tac", owner, alone);
    unit.banked = own_series("banked", owner, alone);
    unit.transfer = rows(years_);
  }
  unit.caught = alone ? model_.total.caught : rows(years_);
  unit.counted = spec_.tac_counts == kernel::kDeadWeight && model_.shape == kernel::Shape::kGeneral
                     ? rows(years_)
                     : unit.caught;
  if (!owner.empty()) name("area_catch." + owner, unit.caught);
  unit.last_tac_given = spec_.units[u].last_tac.has_value();
  if (u == 0) model_.total_tac = alone ? unit.tac : series("tac");
}

// Only the general population records these as it projects.
void Planner::place_details() {
  const bool general = model_.shape == kernel::Shape::kGeneral;
  for (int s = 0; s < model_.stocks; ++s)
    model_.stock[s].series.discards =
        stock_series("discards", s, general ? Series::Kind::kDynamic : Series::Kind::kHelper);
  model_.total.discards = model_.stocks == 1 ? model_.stock[0].series.discards : series("discards");
  for (int i = 0; i < model_.fleets; ++i) {
    kernel::FleetModel& fleet = model_.fleet[i];
    fleet.caught = rows(years_);
    fleet.f = rows(years_ * model_.seasons);
    name("fleet_catch." + spec_.fleets[i].name, general ? fleet.caught : model_.total.caught);
  }
}

void Planner::place_indices(bool simulated) {
  for (int i = 0; i < model_.indices; ++i) {
    if (spec_.indices[i].future.has_value() != simulated) continue;
    model_.index[i].simulated = simulated;
    // A missing value for the year before the first, so that a late index can be read a year ahead.
    if (simulated && (spec_.indices[i].last_season > 0 || spec_.indices[i].time > 0)) rows(1);
    const std::string label =
        (spec_.indices[i].hidden ? "twin/" : "index.") + spec_.indices[i].name;
    model_.index[i].series =
        observed(series(label, simulated ? Series::Kind::kDynamic : Series::Kind::kPastOnly),
                 ObservedSeries::Kind::kIndex, i);
    model_.index[i].data_lag = spec_.indices[i].data_lag.value_or(kernel::kNone);
  }
}

// An F or a generation time has no sum.
ReferenceRows Planner::place_references(int s) {
  const auto place = [&](const std::string& base) {
    return stock_series(base, s, Series::Kind::kReference);
  };
  ReferenceRows own{
      place("ssb0"),  place("dynamic_ssb0"), place("dynamic_ssb_msy"), place("unfished_ssb"),
      kernel::kNoRow, kernel::kNoRow,        kernel::kNoRow,           {}};
  if (spec_.needs.ssb_if_closed) own.ssb_if_closed = place("ssb_if_closed");
  if (s >= 0 && spec_.needs.perception) own.ssb_per_recruit = rows(years_);
  if (s >= 0 && spec_.needs.spr) model_.stock[s].unfished_spr = rows(years_);
  if (s >= 0) own.generation_time = place("generation_time");
  for (const FPoint point : spec_.points) {
    const std::string& name = point_names()[static_cast<int>(point)];
    PointRows& rows_of = own.points[point];
    if (point != FPoint::kCrash) {
      rows_of.ssb = place("ssb_" + name);
      rows_of.caught = place(point == FPoint::kMsy ? name : "catch_" + name);
    }
    if (s < 0) continue;
    rows_of.f = place("f_" + name);
    rows_of.multiple = rows(years_);
  }
  return own;
}

void Planner::place_series() {
  for (int s = 0; s < model_.stocks; ++s) place_stock_series(s);
  model_.total = model_.stocks == 1 ? model_.stock[0].series
                                    : kernel::StockSeries{series("ssb"), series("biomass"),
                                                          series("recruits"), series("catch"), 0};
  for (int u = 0; u < model_.units; ++u) place_unit_series(u);
  model_.decision = series("decision");
  place_indices(true);
  if (model_.shape == kernel::Shape::kGeneral) place_details();
  place_procedures_series();
  place_catch_numbers();
  model_.series_rows = model_.events = om_;
  place_indices(false);
  if (model_.shape != kernel::Shape::kGeneral) place_details();
  place_environment();
  layout_.year = series("year", Series::Kind::kHelper);
  for (const IndexSpec& index : spec_.indices)
    layout_.fitted.push_back(series("fitted." + index.name, Series::Kind::kPastOnly));
  if (model_.shape == kernel::Shape::kPooled) return;
  for (int s = 0; s < model_.stocks; ++s) layout_.reference.push_back(place_references(s));
  layout_.total = model_.stocks == 1 ? layout_.reference[0] : place_references(-1);
}

}  // namespace shoal

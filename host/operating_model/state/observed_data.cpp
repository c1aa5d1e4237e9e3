#include "host/operating_model/state/observed_data.hpp"

#include "host/operating_model/spec/length_classes.hpp"
#include "host/operating_model/state/age_samples.hpp"

namespace shoal {

namespace {

using Kind = ObservedSeries::Kind;

double real_catch(const ModelSpec& spec, int unit, int year) {
  double total = 0;
  for (int i = 0; i < count_of(spec.fleets); ++i) {
    if (spec.unit_of(spec.fleets[i]) != unit) continue;
    const auto found = spec.data->catches[i].find(year);
    if (found == spec.data->catches[i].end() || !spec.fleets[i].counts_as(spec.tac_counts))
      return kMissing;
    total += found->second.value;
  }
  return total;
}

// Of a series that is the same for every replicate.
void take_real(const ObservedSeries& series, const ModelSpec& spec, std::span<double> values) {
  const auto set = [&](int year, double value) {
    if (year >= spec.time.first_year && year <= spec.time.last_year())
      values[year - spec.time.first_year] = value;
  };
  if (series.kind == Kind::kCatch) {
    for (int year = spec.time.first_year; year <= spec.time.last_year(); ++year)
      set(year, real_catch(spec, series.owner, year));
  } else if (series.kind == Kind::kTac) {
    set(spec.time.history().last, spec.units[series.owner].last_tac.value_or(kMissing));
    for (const auto& [year, tac] : spec.units[series.owner].committed) set(year, tac);
  } else if (series.kind == Kind::kMeanLength) {
    for (const auto& [year, length] : real_mean_lengths(spec, spec.length_samples[series.owner]))
      set(year, length);
  } else if (series.kind == Kind::kIndex || series.kind == Kind::kEnvironment) {
    for (const auto& [year, seen] :
         (series.kind == Kind::kIndex ? spec.data->indices : spec.data->environment)[series.owner])
      set(year, seen.value);
  }
}

}  // namespace

ObservedData::ObservedData(const Layout& layout, int replicates)
    : layout_(&layout),
      replicates_(replicates),
      years_(layout.model.years),
      values_(layout.observed.size() * replicates * years_, kMissing) {}

ObservedData ObservedData::real(const Layout& layout, std::span<const DrawnModel> drawn) {
  ObservedData data(layout, count_of(drawn));
  for (const ObservedSeries& series : layout.observed) {
    take_real(series, drawn[0].spec, data.of(series.row));
    for (int r = 1; r < data.replicates_; ++r)
      std::ranges::copy(data.of(series.row), data.of(series.row, r).begin());
  }
  for (int r = 0; r < data.replicates_; ++r) add_real_ages(layout.model, drawn[r], data, r);
  return data;
}

ObservedData ObservedData::in_rows(const Layout& layout, const OmRows& om) {
  ObservedData data(layout, om.replicates.count);
  for (int r = 0; r < data.replicates_; ++r) {
    for (const ObservedSeries& series : layout.observed) {
      const std::span<double> values = data.of(series.row, r);
      for (int y = 0; y < data.years_ && om.status[r] == FitStatus::kKept; ++y)
        values[y] = om.at(series.row + y, r);
    }
  }
  return data;
}

std::size_t ObservedData::start_of(int row, int replicate) const {
  return (replicate * series().size() + (layout_->observed_at(row) - series().data())) * years_;
}

std::span<double> ObservedData::of(int row, int replicate) {
  return std::span(values_).subspan(start_of(row, replicate), years_);
}

std::span<const double> ObservedData::of(int row, int replicate) const {
  return std::span(values_).subspan(start_of(row, replicate), years_);
}

std::span<const double> ObservedData::of(std::string_view name, int replicate) const {
  const Series* found = layout_->find(name);
  if (found == nullptr || layout_->observed_at(found->row) == nullptr) return {};
  return of(found->row, replicate);
}

void ObservedData::fill_last_tacs(int replicate) {
  const kernel::Model& model = layout_->model;
  for (const kernel::UnitModel& unit : std::span(model.unit, model.units)) {
    double& tac = of(unit.tac, replicate)[model.history_years - 1];
    if (std::isnan(tac)) tac = of(unit.reported, replicate)[model.history_years - 1];
  }
}

void ObservedData::write(int replicate, Lane rows) const {
  const double* value = &values_[start_of(series()[0].row, replicate)];
  for (const ObservedSeries& one : series()) {
    for (int y = 0; y < years_; ++y) rows[one.row + y] = *value++;
  }
  const kernel::Model& model = layout_->model;
  for (int y = 0; y < years_ && (model.units > 1 || model.unit[0].available != model.unit[0].tac);
       ++y) {
    double total = 0;
    for (const kernel::UnitModel& unit : std::span(model.unit, model.units))
      total += rows[unit.available + y] = rows[unit.tac + y];
    rows[model.total_tac + y] = total;
  }
}

}  // namespace shoal

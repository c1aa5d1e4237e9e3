#include "host/conditioning/ad_model.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/operating_model/population/equilibrium.hpp"

namespace shoal::sra {
namespace {

// A prior this wide moves no shape that the data settle, and keeps the others finite.
constexpr double kShapeSd = 10;

}  // namespace

std::vector<Stocks> connected_stocks(const ModelSpec& spec) {
  std::vector<int> leader(spec.stocks.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto connect = [&](int first, const auto& is_with) {
    for (int s = 0; s < count_of(leader); ++s) {
      const int from = leader[s], to = leader[first];
      if (is_with(s)) std::ranges::replace(leader, from, to);
    }
  };
  for (const FleetSpec& fleet : spec.fleets)
    connect(spec.stock_of(fleet), [&](int s) { return spec.stocks[s].occurs_in(fleet.area); });
  for (const DataSet& set : data_sets(spec)) {
    const int index = set.series - count_of(spec.fleets);
    if (set.kind != DataSet::Kind::kPrior && index >= 0)
      connect(set.stock, [&](int s) { return spec.follows(spec.indices[index], s); });
  }
  std::vector<Stocks> groups(leader.size());
  for (int s = 0; s < count_of(leader); ++s) groups[leader[s]].push_back(s);
  std::erase(groups, Stocks());
  return groups;
}

void leave_out_estimates(DrawnModel& drawn) {
  for (const EstimatedShape& shape : estimated_shapes(drawn.spec)) {
    for (AtAge& curve : drawn.selectivity[shape.id][shape.stock])
      curve.edit_each(
          [](kernel::When /*when*/, std::span<double> values) { std::ranges::fill(values, 1); });
  }
}

AdModel::AdModel(const Subject& subject, Tape& tape)
    : drawn(subject.simulator.drawn(subject.lane)),
      spec(drawn.spec),
      stocks(subject.stocks),
      model(subject.simulator.history()),
      estimates(model.stocks),
      tape_(tape),
      om_(model.om_rows),
      scratch_(model.scratch_rows),
      shapes_(estimated_shapes(spec)) {
  const Lane rows = subject.simulator.om(subject.lane);
  for (int row = 0; row < model.om_rows; ++row) om_[row] = rows[row];
  make_ogives(subject.flat_tops);
  apply_selectivities();
  for (const int s : stocks) {
    om_[model.stock[s].least_numbers] = 0;
    om_[model.stock[s].recruitment.multiplier.at(model.history_years)] =
        1;  // for an index at the year's end
    estimates[s].ssb_per_recruit = drawn.stocks[s].curve.ssb_per_recruit();
    if (spec.stocks[s].m_log_sd)
      estimate_mortality(s, subject.simulator.unfished_years(subject.lane, s));
    if (spec.stocks[s].steepness_sd) estimate_steepness(s);
  }
}

// An estimated ogive's parameters are the low point and the log of the width, both in stated
// widths, and the logit of a dome's tail. A dome that is held flat keeps an idle one, so that it
// has as many.
Ogive<AdScalar> AdModel::make_ogive(const Curve& curve, bool is_flat) {
  const auto parameter = [&](double guess) {
    const AdScalar value = tape_.variable(guess);
    tape_.add_term(value - guess, {Term::Kind::kNormal, 1 / (kShapeSd * kShapeSd)});
    tape_.add_term(value - guess, {Term::Kind::kGuide, 1});
    return value;
  };
  const double low = drawn.draws.value(curve.low), tail = drawn.draws.value(curve.tail);
  const double unit = std::max(drawn.draws.value(curve.high) - low, 1e-3);
  Ogive<AdScalar> ogive{unit * parameter(low / unit), 0, tail};
  ogive.high = ogive.low + unit * exp(parameter(0));
  if (curve.estimated < 3) return ogive;
  const AdScalar logit = parameter(-std::log(1 / std::clamp(tail, 0.01, 0.9) - 1));
  ogive.tail = is_flat ? 1 : 1 / (1 + exp(-logit));
  return ogive;
}

// Stocks share the estimate of a curve that was stated once for them all.
void AdModel::make_ogives(const std::set<int>& flat_tops) {
  std::map<std::pair<std::string, int>, Ogive<AdScalar>> made;
  for (const EstimatedShape& shape : shapes_) {
    if (!has_stock(shape.stock)) continue;
    bool is_used = false;
    for (const FleetSpec& fleet : spec.fleets)
      is_used = is_used ||
                (fleet.selectivity == shape.id && spec.stocks[shape.stock].occurs_in(fleet.area));
    for (const IndexSpec& index : spec.indices)
      is_used = is_used || (index.selectivity == shape.id && spec.follows(index, shape.stock));
    if (!is_used) continue;
    const std::pair key{shape.curve(spec).low.name, shape.first_year};
    if (!made.contains(key))
      made.emplace(key, make_ogive(shape.curve(spec), flat_tops.contains(shape.place)));
    ogives.emplace(shape.place, made.at(key));
  }
}

// -1 if it is not estimated.
int AdModel::place_of(int id, int stock, int sex, int year) const {
  int place = -1;
  for (const EstimatedShape& shape : shapes_) {
    if (shape.id == id && shape.stock == stock && shape.sex <= sex &&
        shape.first_year <= spec.time.first_year + year)
      place = shape.place;
  }
  return place;
}

AdModel::Curves AdModel::estimated_curves(int id, int stock, int year) {
  const StockLife& life = drawn.stocks[stock];
  Curves curves;
  AdScalar peak = 0;
  for (int morph = 0; morph < count_of(life.morphs); ++morph) {
    const int sex = life.morphs[morph].morph.sex;
    const Curve& curve = spec.selectivities[id].by_stock[stock].of_sex(sex);
    for (int season = 0; season < drawn.selectivity[id][stock][morph].seasons(); ++season) {
      std::vector<AdScalar>& values =
          curves.emplace_back(ogive_values(curve.form, ogives.at(place_of(id, stock, sex, year)),
                                           drawn.positions(curve, stock, morph, {year, season}),
                                           drawn.top(curve, stock, morph, year)));
      for (int a = 0; a < count_of(values); ++a) {
        if (life.ages[a] <= curve.zero_through) values[a] = 0;
        peak = peak + positive_part(values[a] - peak);
      }
    }
  }
  const AdScalar scale = spec.selectivities[id].rescaled ? 1 / peak : 1;
  for (std::vector<AdScalar>& values : curves) {
    for (AdScalar& value : values) value = value * scale;
  }
  return curves;
}

AdScalar AdModel::selectivity(int id, const kernel::Cell& cell, kernel::When when, int age) {
  if (id < 0) return 1;
  const AtAge& stated = drawn.selectivity[id][cell.stock][cell.morph];
  if (place_of(id, cell.stock, 0, when.year) < 0) return stated[when][age];
  const bool by_length = spec.selectivities[id].by_stock[cell.stock].any_uses_length();
  const auto [found, fresh] = curves_.try_emplace(
      {place_of(id, cell.stock, 0, when.year), place_of(id, cell.stock, 1, when.year),
       by_length ? std::min(when.year, drawn.stocks[cell.stock].morphs[0].length.last_year()) : 0});
  if (fresh) found->second = estimated_curves(id, cell.stock, when.year);
  return found
      ->second[cell.morph * stated.seasons() + std::min(when.season, stated.seasons() - 1)][age];
}

template <class Factor>
void AdModel::multiply(kernel::ByYear rows, int ages, const Factor& factor) {
  if (!multiplied_.insert(rows.first).second) return;
  for (int year = 0; year <= std::min(rows.last, model.history_years); ++year) {
    for (int season = 0; season < (rows.season_stride == 0 ? 1 : model.seasons); ++season) {
      const kernel::When when{year, season};
      for (int a = 0; a < ages; ++a)
        om_[rows.at(when) + a] = om_[rows.at(when) + a] * factor(when, a);
    }
  }
}

void AdModel::select_fish(kernel::ByYear rows, int id, const kernel::Cell& cell) {
  if (has_stock(cell.stock) && place_of(id, cell.stock, 0, 0) >= 0)
    multiply(rows, model.stock[cell.stock].ages,
             [&](kernel::When when, int a) { return selectivity(id, cell, when, a); });
}

void AdModel::apply_selectivities() {
  for (int p = 0; p < model.patches.count; ++p) {
    const kernel::Patch& patch = model.patches[p];
    const kernel::Span gears = model.area[patch.area].gears;
    for (int g = gears.first; g < gears.end; ++g) {
      for (const kernel::ByYear& rows :
           model.vulnerabilities[patch.vulnerabilities + g - gears.first].taken)
        select_fish(rows, spec.fleets[model.gear[g].first_fleet].selectivity,
                    model.cells[patch.cell]);
    }
  }
  for (int i = 0; i < model.indices; ++i) {
    for (int p = model.index[i].parts.first; p < model.index[i].parts.end; ++p)
      select_fish(model.index_parts[p].weights, spec.indices[i].selectivity,
                  model.cells[model.index_parts[p].cell]);
  }
}

// One multiplier acts on M at every age, sex and year. The unfished state follows it.
void AdModel::estimate_mortality(int stock, YearSpan unfished) {
  const kernel::StockModel& rows = model.stock[stock];
  const AdScalar log_scale = tape_.variable(0), scale = estimates[stock].m_scale = exp(log_scale);
  tape_.add_term(log_scale, {Term::Kind::kNormal, std::pow(*spec.stocks[stock].m_log_sd, -2)});
  for (int c = rows.cells.first; c < rows.cells.end; ++c)
    multiply(model.cells[c].mortality, rows.ages,
             [&](kernel::When /*when*/, int /*age*/) { return scale; });
  AdScalar total = 0;
  for (int year = unfished.first; year <= unfished.last; ++year) {
    const kernel::PerRecruit<AdScalar> equilibrium(model, memory(), rows, year);
    equilibrium.find_numbers();
    equilibrium.total_one_year();
    total = total + equilibrium.ssb_per_recruit();
  }
  estimates[stock].ssb_per_recruit = total / (unfished.last - unfished.first + 1);
}

// The prior is normal on a scale that keeps steepness in its range, with the stated SD at its
// centre.
void AdModel::estimate_steepness(int stock) {
  const DrawnCurve& curve = drawn.stocks[stock].curve;
  const double above =
      std::clamp(curve.steepness(0), 0.201, curve.is_bounded() ? 0.999 : kInfinity) - 0.2;
  const double centre = std::log(curve.is_bounded() ? above / (0.8 - above) : above);
  const double slope = curve.is_bounded() ? above * (0.8 - above) / 0.8 : above;
  const AdScalar free = tape_.variable(centre);
  tape_.add_term(
      free - centre,
      {Term::Kind::kNormal, std::pow(std::min(*spec.stocks[stock].steepness_sd / slope, 3.0), -2)});
  estimates[stock].steepness = 0.2 + (curve.is_bounded() ? 0.8 / (1 + exp(-free)) : exp(free));
}

void AdModel::set_r0(int stock, const AdScalar& r0) {
  const DrawnCurve& curve = drawn.stocks[stock].curve;
  const kernel::ByYear rows = model.stock[stock].recruitment.rows;
  StockEstimates& own = estimates[stock];
  own.r0 = r0;
  for (int year = 0; year <= std::min(rows.last, model.history_years); ++year)
    std::ranges::copy(
        curve_rows<AdScalar>(curve.kind(), own.steepness.value_or(curve.steepness(year)),
                             r0 * curve.r0_scale(year), own.ssb_per_recruit, curve.power(),
                             curve.depensation()),
        &om_[rows.at(year)]);
}

AdScalar AdModel::ssb0(int stock, int year) const {
  return estimates[stock].r0 * estimates[stock].ssb_per_recruit *
         drawn.stocks[stock].curve.r0_scale(year);
}

}  // namespace shoal::sra
